import fc from 'fast-check'
import { buildSchema, executeSync, getNamedType, isAbstractType, isLeafType, isUnionType, parse } from 'graphql'
import { describe, expect, test } from 'vitest'
import { compileJavaRegex } from '../../src/dialects/regex/java-regex.ts'
import { seededRandom } from '../../src/model/seeded-random.ts'
import { Dice } from '../../src/plugins/graphql/data/dice.ts'
import { compilePattern } from '../../src/plugins/graphql/data/pattern.ts'
import { holds } from '../support/property.ts'
import { ask, SDL, schemaServer } from './support.ts'

const schema = buildSchema(SDL)

/** Valid selections on a type. A key names its type and field, so that any two that meet can merge. */
function selections(type, depth: number) {
  const directive = fc.constantFrom('', '', '@skip(if: true)', '@skip(if: false)', '@include(if: $flag)')
  const fields = Object.values(isUnionType(type) ? {} : type.getFields()).flatMap(({ name, type: fieldType, args }) => {
    const inner = getNamedType(fieldType)
    if (name === 'surelyUnused' || (depth === 0 && !isLeafType(inner))) return []
    const head = `${type}_${name}: ${name}${args.some((argument) => argument.name === 'id') ? '(id: 5)' : ''}`
    const body = isLeafType(inner) ? fc.constant('') : selections(inner, depth - 1)
    return fc.tuple(directive, body).map((rest) => `${head} ${rest.join(' ')}`)
  })
  const others = depth === 0 ? [] : isAbstractType(type) ? schema.getPossibleTypes(type) : type.getInterfaces()
  const fragments = others.map((other) =>
    fc.tuple(directive, selections(other, depth - 1)).map((rest) => `... on ${other} ${rest.join(' ')}`),
  )
  const choices = fc.oneof(fc.constant('__typename'), ...fields, ...fragments)
  return fc.array(choices, { maxLength: 4 }).map((chosen) => `{ __typename ${chosen.join(' ')} }`)
}

describe('generated data', () => {
  test("is what the library's own executor makes of it", async () => {
    const server = await schemaServer({}, { seed: 1 })
    await holds(
      fc.asyncProperty(selections(schema.getQueryType(), 3), fc.boolean(), async (selected, flag) => {
        const query = `query ($flag: Boolean!) { ...All @include(if: $flag) ...All } fragment All on Query ${selected}`
        const reply = await ask(server, { query, variables: { flag } })
        const replayed = executeSync({
          schema,
          document: parse(query),
          variableValues: { flag },
          rootValue: reply.json.data,
          fieldResolver: (source, _arguments, _context, { path }) => source[path.key],
        })
        expect(reply.text).toBe(JSON.stringify(replayed))
      }),
    )
  })
})

describe('a text that is made from a pattern', () => {
  test.each([
    '',
    '[A-Z]{2}-\\d{3,}',
    '(?i)ab|c*|.?',
    '[^\\x00-\\x7f]\\p{IsGreek}[😀-😎]',
    '[a-z&&[^aeiou]]++a',
    '^\\bword\\s\\w+$',
    '(?<c>[ab]{3})-\\k<c>',
    '(?=.*\\d)(?=.*[A-Z])\\w{8}',
    '\\Q(.\\E((a+)+)*',
  ])('matches /%s/', (source) => {
    const [generate, regex] = [compilePattern(source), compileJavaRegex(source)]
    const dice = new Dice(seededRandom(1))
    expect(Array.from({ length: 100 }, () => generate(dice)).filter((text) => !regex.matches(text))).toEqual([])
  })

  test.each([
    ['a{2000000000}', 'repeats too much'],
    ['((){60000}){60000}', 'repeats too much'],
    ['(((((((a*)*)*)*)*)*)*)*', 'repeats too much'],
    ['(a\\1\\1){50}', 'before that group ends'],
    ['(?=a)b', 'no text was found'],
    ['[^\\s\\S]', 'no characters'],
  ])('cannot be made from /%s/', (source, message) => {
    expect(() => compilePattern(source)).toThrow(message)
  })
})
