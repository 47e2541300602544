import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compileJsonEquality, type JsonEqualityOptions, jsonEquals } from '../../src/dialects/json/equality.ts'
import { parseJson } from '../../src/dialects/json/parse.ts'
import { isJsonObject, type JsonValue } from '../../src/dialects/json/value.ts'
import { holds } from '../support/property.ts'
import { jsonValue, nested } from './json-values.ts'

const ORDER = { ignoreArrayOrder: true }
const EXTRAS = { ignoreExtraElements: true }
const BOTH = { ...ORDER, ...EXTRAS }
const placeholder = (name: string): string => `\${json-unit.${name}}`

/** The verdict, after checking that `differences` agrees with it. */
function matches(expected: JsonValue, actual: JsonValue, options?: JsonEqualityOptions): boolean {
  const equality = compileJsonEquality(expected, options)
  expect(equality.differences(actual).length === 0).toBe(equality.matches(actual))
  return equality.matches(actual)
}

describe('matching', () => {
  test.each([
    ['{"a":1,"b":2}', '{"b":2.0,"a":10e-1}', {}, true],
    ['9007199254740993', '9007199254740992', {}, false],
    ['0.1', '0.10000000000000000001', {}, false],
    ['1', '"1"', {}, false],
    ['{"a":null}', '{}', BOTH, false],
    ['{"__proto__":{}}', '{"a":1}', BOTH, false],
    ['[1,2]', '[2,1]', {}, false],
    ['[1,2,2]', '[2,1,2]', ORDER, true],
    ['[1,2,2]', '[1,1,2]', ORDER, false],
    ['[1,2]', '[1,2,3]', EXTRAS, true],
    ['[1,2]', '[0,1,2]', EXTRAS, false],
    ['[1,1]', '[1,2]', BOTH, false],
    ['{}', '[]', BOTH, false],
    ['[{"a":1},{"a":1,"b":2}]', '[{"a":1,"b":2},{"a":1,"c":3}]', BOTH, true],
  ])('%s against %s with %j is %s', (expected, actual, options, verdict) => {
    expect(matches(parseJson(expected), parseJson(actual), options)).toBe(verdict)
  })

  test.each([
    [placeholder('ignore'), [{ v: null }, { v: [1] }], [{}]],
    [placeholder('ignore-element'), [{}, { v: 1 }], [{ w: 1 }]],
    ['#{json-unit.ignore-element}', [{ v: '#{json-unit.ignore-element}' }], [{ v: 1 }, {}]],
    [placeholder('any-string'), [{ v: '' }], [{ v: 1 }, { v: null }]],
    ['#{json-unit.any-number}', [parseJson('{"v":1.0}')], [{ v: '1' }]],
    [placeholder('any-boolean'), [{ v: false }], [{ v: 'true' }]],
    [`${placeholder('regex')}\\d.\\d`, [{ v: '1-2' }], [{ v: '1\n2' }, { v: '1-23' }, { v: 123 }]],
    [placeholder('any-uuid'), [{ v: placeholder('any-uuid') }], [{ v: 'x' }]],
    [`${placeholder('ignore')}!`, [{ v: `${placeholder('ignore')}!` }], [{ v: 'x' }]],
  ])('the member %s takes what it stands for', (v, accepted, refused) => {
    expect([...accepted, ...refused].filter((actual) => matches({ v }, actual))).toEqual(accepted)
  })

  test('refuses a bad regex placeholder and reports a risky one', () => {
    expect(() => compileJsonEquality(`${placeholder('regex')}[`)).toThrow(/regular expression|regex/i)
    expect(compileJsonEquality([`${placeholder('regex')}(a+)+b`]).riskyPatterns).toEqual(['(a+)+b'])
  })

  test.each([{}, BOTH])('compares the deepest documents with %j', (options) => {
    expect(matches(parseJson(nested(1000)), parseJson(nested(1000, '1.0')), options)).toBe(true)
    expect(compileJsonEquality(parseJson(nested(1000)), options).matches(parseJson(nested(1000, '2')))).toBe(false)
  })

  test('without flags or placeholders, is plain equality', () => {
    holds(fc.property(jsonValue, jsonValue, (a, b) => matches(a, a) && matches(a, b) === jsonEquals(a, b)))
  })
})

describe('unordered arrays', () => {
  test('match exactly when some way of pairing the items does', () => {
    const item = fc.dictionary(fc.constantFrom('a', 'b', 'c'), fc.nat(1), { maxKeys: 2 })
    const wide = fc.record({ a: fc.nat(1), b: fc.nat(1), c: fc.nat(1) })
    const fits = (expected: JsonValue, actual: JsonValue): boolean =>
      isJsonObject(actual) && Object.entries(expected ?? {}).every(([key, value]) => actual[key] === value)
    // Hall's theorem: a pairing exists unless some set of expected items has fewer partners than members.
    const canPair = (expected: JsonValue[], actual: JsonValue[]): boolean =>
      Array.from({ length: 2 ** expected.length }, (_, bits) => expected.filter((__, i) => (bits >> i) & 1)).every(
        (some) => actual.filter((other) => some.some((one) => fits(one, other))).length >= some.length,
      )
    const sizes = fc.constantFrom(4, 10)
    const arrays = sizes.chain((size) =>
      fc.tuple(
        fc.array(item, { minLength: size, maxLength: size }),
        fc.array(wide, { minLength: size, maxLength: size + 1 }),
      ),
    )
    holds(fc.property(arrays, ([expected, actual]) => matches(expected, actual, BOTH) === canPair(expected, actual)))
  })

  test.each([ORDER, BOTH])('pair 2,000 objects with placeholders under %j', (options) => {
    const actual = Array.from({ length: 2000 }, (_, id) => ({ id, tags: ['a', `t${id}`] }))
    const expected = actual.map(({ id, tags }) =>
      id % 2 ? { id, tags } : { id: placeholder('any-number'), tags: placeholder('ignore') },
    )
    expect(matches(expected, actual.toReversed(), options)).toBe(true)
    expect(matches(expected, actual.with(1001, { id: -1, tags: [] }), options)).toBe(false)
  })
})

describe('differences', () => {
  test('name each place, with what was expected and what came', () => {
    const equality = compileJsonEquality({ a: [1, 2, 3], "it's": 1, o: {} })
    expect(equality.differences({ a: [1, 5], o: [], extra: null })).toEqual([
      { path: '$.a[1]', expected: 2, actual: 5 },
      { path: '$.a[2]', expected: 3 },
      { path: "$['it\\'s']", expected: 1 },
      { path: '$.o', expected: {}, actual: [] },
      { path: '$.extra', actual: null },
    ])
  })

  test('compare an unmatched item with the one most like it', () => {
    const equality = compileJsonEquality([{ sku: 'A', qty: 1 }, { sku: 'B' }], ORDER)
    expect(equality.differences([{ sku: 'B' }, { sku: 'Z' }, { sku: 'A', qty: 2 }])).toEqual([
      { path: '$[2].qty', expected: 1, actual: 2 },
      { path: '$[1]', actual: { sku: 'Z' } },
    ])
  })

  test.each([{}, ORDER])('stop at 20 with %j', (options) => {
    const actual = Array.from({ length: 100_000 }, (_, id) => ({ id }))
    expect(compileJsonEquality([], options).differences(actual)).toHaveLength(20)
  })
})
