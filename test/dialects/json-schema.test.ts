import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import fc from 'fast-check'
import { describe, expect, onTestFinished, test } from 'vitest'
import { attempt, DialectError } from '../../src/dialects/dialect-error.ts'
import { parseJson } from '../../src/dialects/json/parse.ts'
import { printJson } from '../../src/dialects/json/print.ts'
import { objectFrom } from '../../src/dialects/json/value.ts'
import { compileJsonSchema, type JsonSchemaVersion } from '../../src/dialects/json-schema.ts'
import { holds } from '../support/property.ts'
import { jsonValue, nested } from './json-values.ts'

const VERSIONS: JsonSchemaVersion[] = ['V4', 'V6', 'V7', 'V201909', 'V202012']

function problems(schema: string, text: string, version?: JsonSchemaVersion): string[] {
  return compileJsonSchema(parseJson(schema, 'smart'), version)(text)
}

describe('keywords', () => {
  test.each([
    ['{type: [string, "null"]}', 'null', '[]', '$ must be of type string or null, not array'],
    ['{items: {type: string, nullable: true}}', '[null]', '[1]', '$[0] must be of type string, not number'],
    ['{items: {enum: [1, a]}}', '[1.0, "a"]', '["1"]', '$[0] must be one of [1,"a"]'],
    ['{const: {a: 1}}', '{"a": 1}', '{}', '$ must be {"a":1}'],
    ['{items: {maximum: 9007199254740992}}', '[9007199254740992]', '[9007199254740993]', 'at most 9007199254740992'],
    ['{items: {exclusiveMinimum: 5}}', '[5.1]', '[5.0]', 'must be more than 5'],
    ['{items: {multipleOf: 0.01}}', '[19.99, 0.07]', '[0.075]', 'must be a multiple of 0.01'],
    ['{minLength: 2}', '"😀😀"', '"😀"', 'at least 2 characters, but has 1'],
    ['{pattern: "\\\\p{Alpha}\\\\-"}', '"1a-2"', '"1-2"', 'must match the pattern'],
    ['{prefixItems: [{type: string}], items: false}', '["a"]', '["a", 1]', '$[1] is not allowed'],
    ['{contains: {const: 1}, maxContains: 1}', '[1, 2]', '[1, 1]', 'at most 1 of the items'],
    ['{uniqueItems: true}', '[1, "1", -1]', '[{"a":1,"b":2}, 0, {"b":2,"a":1}]', '$[2] repeats an earlier item'],
    ['{required: [toString]}', '{"toString": 1}', '{}', '$.toString is required'],
    ['{properties: {a: {items: {maxItems: 0}}}}', '{"a": [[]]}', '{"a": [[], [1]]}', '$.a[1] must have at most 0'],
    ['{patternProperties: {^x: true}, additionalProperties: false}', '{"x1": 1}', '{"y": 1}', 'not a known member'],
    ['{propertyNames: {maxLength: 1}}', '{"a": 1}', '{"ab": 1}', '$.ab has a name that must have at most 1'],
    ['{dependentRequired: {a: [b]}}', '{"b": 1}', '{"a": 1}', '$.b is required'],
    ['{dependentSchemas: {a: {minProperties: 2}}}', '{"b": 1}', '{"a": 1}', 'at least 2 members'],
    ['{oneOf: [{required: [a]}, {required: [b]}]}', '{"a": 1}', '{"a": 1, "b": 1}', 'but matches 2'],
    ['{not: {required: [a]}}', '{}', '{"a": 1}', 'must not match'],
    ['{if: {required: [a]}, then: true, else: {required: [b]}}', '{"a": 1}', '{}', '$.b is required'],
    [
      '{unevaluatedProperties: false, anyOf: [{properties: {a: true}}, {properties: {b: true}, required: [c]}]}',
      '{"a": 1}',
      '{"a": 1, "b": 1}',
      '$.b is not allowed',
    ],
    ['{allOf: [{prefixItems: [true]}], unevaluatedItems: false}', '[1]', '[1, 2]', '$[1] is not allowed'],
  ])('%s takes %s but not %s', (schema, valid, invalid, message) => {
    expect(problems(schema, valid)).toEqual([])
    expect(problems(schema, invalid)).toEqual([expect.stringContaining(message)])
  })

  test.each([
    ['{items: {type: integer}}', '[1.0]', 'V4'],
    ['{items: {const: 1}}', '[2]', 'V6 V7 V201909 V202012'],
    ['{if: {}, then: {required: [a]}}', '{}', 'V7 V201909 V202012'],
    ['{prefixItems: [false]}', '[1]', 'V202012'],
    ['{items: [{}], additionalItems: false}', '[1, 2]', 'V4 V6 V7 V201909 V202012'],
    ['{$ref: "#/definitions/a", required: [a], definitions: {a: {}}}', '{}', 'V201909 V202012'],
    ['{items: {$recursiveRef: "#"}, maxItems: 1}', '[[1, 2]]', 'V201909'],
    ['{format: email}', '"nope"', 'V4 V6 V7'],
    ['{contentMediaType: application/json}', '"{"', 'V7'],
    ['{$schema: "http://json-schema.org/draft-04/schema#", const: 1}', '[]', ''],
  ])('%s refuses %s in: %s', (schema, text, refusing) => {
    expect(VERSIONS.filter((version) => problems(schema, text, version).length > 0).join(' ')).toBe(refusing)
  })

  test.each([
    ['date', '2020-02-29', '2021-02-29'],
    ['date-time', '2020-01-01 10:00:00Z', '2020-01-01T10:00:00'],
    ['duration', 'PT1H5S', 'PT'],
    ['email', 'é@example.com', 'a..b@example.com'],
    ['ipv4', '1.2.3.4', '01.2.3.4'],
    ['ipv6', '::1', 'fe80::1%eth0'],
    ['iri', 'http://a/é', 'é'],
    ['regex', 'a++', '['],
    ['uri', 'about:', '/a:'],
    ['uri-reference', '../a?b', 'a"b'],
  ])('the format %s takes %s but not %s', (format, valid, invalid) => {
    const validate = compileJsonSchema({ format }, 'V7')
    expect(validate(JSON.stringify(valid))).toEqual([])
    expect(validate(JSON.stringify(invalid))).toEqual([`$ must have the format ${format}`])
  })

  test('takes text that is not JSON, and a scalar that fails, as a string', () => {
    const validate = compileJsonSchema({ type: 'string', minLength: 4 })
    const texts = ['plain words', '12345', 'true', '123', 'abc', '[1, 2]']
    expect(texts.filter((text) => validate(text).length === 0)).toEqual(['plain words', '12345', 'true'])
  })
})

describe('references', () => {
  test.each([
    ['a pointer', '{items: {$ref: "#/$defs/a~1b%20c"}, $defs: {"a/b c": {type: string}}}'],
    ['an anchor', '{items: {$ref: "#s"}, $defs: {a: {$anchor: s, type: string}}}'],
    ['an id', '{$id: "https://a.test/x/root", items: {$ref: s}, $defs: {default: {$id: /x/s, type: string}}}'],
    [
      'a dynamic anchor',
      `{$ref: list, $defs: {
        item: {$dynamicAnchor: item, type: string},
        list: {$id: list, items: {$dynamicRef: "#item"}, $defs: {item: {$dynamicAnchor: item}}}}}`,
    ],
  ])('follow %s', (_, schema) => {
    expect(problems(schema, '["a"]')).toEqual([])
    expect(problems(schema, '[1]')).toEqual(['$[0] must be of type string, not number'])
  })

  test('recur through the deepest document', () => {
    const schema = '{type: [object, array, string], items: {$ref: "#"}, additionalProperties: {$ref: "#"}}'
    expect(problems(schema, nested(1000, '"a"'))).toEqual([])
    expect(problems(schema, nested(1000))).toHaveLength(1)
  })

  test('are never fetched, and fail only the values that reach them', async () => {
    const paths: unknown[] = []
    const server = createServer((request, response) => response.end(String(paths.push(request.url))))
    await new Promise<void>((resolve) => server.listen(0, '127.0.0.1', resolve))
    onTestFinished(() => void server.close())
    const base = `http://127.0.0.1:${(server.address() as AddressInfo).port}`
    const validate = compileJsonSchema({ properties: { a: { not: { $ref: `${base}/schema` } } } })

    expect(validate('{}')).toEqual([])
    expect(validate('{"a": 1}')).toEqual([expect.stringContaining('is never fetched')])
    expect(validate.warnings).toEqual(validate('{"a": 1}'))
    await fetch(`${base}/last`)
    expect(paths).toEqual(['/last'])
  })

  test('that loop or multiply end at a limit', () => {
    expect(() => problems('{allOf: [{$ref: "#"}]}', '{}')).toThrow('refers to itself')
    const doubling = '{allOf: [{items: {$ref: "#"}}, {items: {$ref: "#"}}]}'
    expect(() => problems(doubling, '['.repeat(60) + ']'.repeat(60))).toThrow('more steps')
  })
})

test('a list of names or types may hold an object with a member called toString', () => {
  expect(problems('{required: [{toString: 1}], type: [object, {toString: 1}]}', '{}')).toHaveLength(1)
})

test('reports broken and risky patterns', () => {
  const validate = compileJsonSchema({ items: { pattern: '[' }, patternProperties: { '(a+)+$': {} } })
  expect(validate.warnings).toEqual([expect.stringContaining('pattern "[" cannot be used')])
  expect(validate.riskyPatterns).toEqual(['(a+)+$'])
})

test('no schema, however malformed, makes it throw anything but a DialectError', () => {
  const keyword = fc.constantFrom(
    ...`$ref $id id type enum const minimum multipleOf minLength pattern format items prefixItems contains required
      properties patternProperties additionalProperties dependencies anyOf not if unevaluatedItems`.split(/\s+/),
  )
  const schema = fc.array(fc.tuple(keyword, jsonValue), { maxLength: 3 }).map(objectFrom)
  holds(
    fc.property(schema, fc.constantFrom(...VERSIONS), jsonValue, (definition, version, value) => {
      const outcome = attempt(compileJsonSchema(definition, version), printJson(value))
      if (!(outcome instanceof DialectError)) expect(outcome.length).toBeLessThan(2)
    }),
    500,
  )
})
