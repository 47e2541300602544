import fc from 'fast-check'
import { either, repeated, text, words } from './grammar.mjs'

// Few names and values, so that a schema and a document often speak of the same ones.
const name = words`"a" "b" "ab"`
const scalar = words`1 2 3 0 -1 1.5 "a" "ab" "" "😀" true null`
const arrayOf = (item) => text`[${repeated(item, 0, 3, ',')}]`
const objectOf = (member) => text`{${repeated(text`${name}:${member}`, 0, 3, ',')}}`
const shallow = either(scalar, arrayOf(scalar), objectOf(scalar))
const document = either(shallow, arrayOf(shallow), objectOf(shallow))

const type = words`"integer" "number" "string" "array" "object" "boolean" "null"`
const count = words`0 1 2`
const names = words`["a"] ["b"] ["a","b"] []`
const plainKeyword = either(
  text`"type":${either(type, text`["null",${type}]`)}`,
  text`"const":${shallow}`,
  text`"enum":[${repeated(shallow, 1, 3, ',')}]`,
  text`"${words`minimum maximum multipleOf`}":${words`1 2 1.5`}`,
  text`"${words`min max`}${words`Length Items Properties`}":${count}`,
  text`"pattern":${words`"a" "^a$" "b$" "^.$"`}`,
  text`"required":${names}`,
  text`"${words`dependencies dependentRequired`}":{${name}:${names}}`,
  // Deliberate: WireMock also applies `uniqueItems` to the members of an object.
  '"uniqueItems":true,"allOf":[{"type":"array"}]',
)

const schemaOf = (keyword, most) => text`{${repeated(keyword, 1, most, ',')}}`

/** A keyword, with its companions, that applies other schemas. */
function applying(schema) {
  const list = text`[${repeated(schema, 1, 3, ',')}]`
  const orFalse = either('false', schema)
  return either(
    text`"properties":${objectOf(schema)}`,
    text`"patternProperties":{${words`"^a" "b"`}:${schema}}`,
    text`"${words`additionalProperties unevaluatedProperties unevaluatedItems`}":${orFalse}`,
    text`"${words`items contains propertyNames not`}":${schema}`,
    text`"prefixItems":${list}`,
    // Deliberate: with a `maxContains` below the least count, WireMock also refuses values that are no arrays.
    text`"contains":${schema},${either(text`"minContains":${count}`, text`"maxContains":${words`2 3`}`)}`,
    text`"${words`allOf anyOf oneOf`}":${list}`,
    text`"if":${schema},"${words`then else`}":${schema}`,
    text`"${words`dependencies dependentSchemas`}":{${name}:${schema}}`,
  )
}

const plain = schemaOf(plainKeyword, 2)
const defined = schemaOf(either(plainKeyword, applying(plain)), 2)
const reference = '"$ref":"#/definitions/shared"'
const inner = either(plain, defined, schemaOf(either(reference, plainKeyword), 2))
const keywords = repeated(either(plainKeyword, applying(inner), applying(inner), applying(inner)), 1, 3, ',')

export const jsonSchemaCases = fc.record({
  stub: fc
    .record({
      matchesJsonSchema: text`{${keywords},"definitions":{"shared":${defined}}}`,
      schemaVersion: words`V202012 V201909 V7 V6 V4`,
    })
    .map((pattern) => ({ request: { bodyPatterns: [pattern] } })),
  bodies: fc.array(document, { minLength: 1, maxLength: 12, size: 'max' }),
})
