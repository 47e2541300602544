import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { DialectError } from '../../src/dialects/dialect-error.ts'
import { parseJson } from '../../src/dialects/json/parse.ts'
import { printJson } from '../../src/dialects/json/print.ts'
import { compileJsonPath, type JsonPathOptions } from '../../src/dialects/json-path/json-path.ts'
import { holds } from '../support/property.ts'
import { jsonValue, nested, soupOf } from './json-values.ts'

const DOCUMENT = `{
  a: { x: 1, y: { x: 2, z: null } }, l: [{ k: 1, s: a }, { k: 2, m: [5, 6] }, 3, null],
  n: [3, 1, 2], s: text, e: [], nn: [[1, 2], [3]], o: { 2: b, 1: a }, "odd key": 1
}`

function read(expression: string, text = DOCUMENT, options?: JsonPathOptions): string | undefined {
  const found = compileJsonPath(expression, options).read(parseJson(text, 'smart'))
  return found === undefined ? undefined : printJson(found)
}

describe('paths', () => {
  test.each([
    ['a.y.x', '2'],
    ['@.a.y.z', 'null'],
    ["$.['odd key']", '1'],
    ['$.n[-1]', '2'],
    ['$.n[0])', '3'],
    ['$.n[3]', undefined],
    ['$.n.0', undefined],
    ['$.n.length', undefined],
    ['$.constructor', undefined],
    ['$.o.*', '["b","a"]'],
    ['$.s.*', '[]'],
    ['$.none[*]', undefined],
    ['$.l[*].k', '[1,2]'],
    ['$.n[ 2 , 0, 9 ]', '[2,3]'],
    ['$.n[1:]', '[1,2]'],
    ['$.n[:-1]', '[3,1]'],
    ['$.n[-2:]', '[1,2]'],
    ['$.n[1:-1]', '[]'],
    ['$.n[0:3:2]', '[3,1,2]'],
    ["$['s','none','e']", '{"s":"text","e":[]}'],
    ["$['a','none'].x", '[1]'],
    ['$..x', '[1,2]'],
    ['.x', '[1,2]'],
    ['$.nn..*', '[[1,2],[3],1,2,3]'],
    ["$..['x','z']", '[{"x":2,"z":null}]'],
    ['$..[0].k', '[1]'],
    ['$..[?(@.k)].s', '["a"]'],
    ['$.a[?(@.x == 1)].y.x', '[2]'],
    ['$.n[?(@ > $.a.x)]', '[3,2]'],
    ['$.l[?($.m)].k', '[2]'],
    ['$.l[?(@.k)][?(@.s)].k', '[1]'],
    ['$.s[?(@.k)]', undefined],
    ['$.n.length()', '3'],
    ['$.s.length()', 'null'],
    ['$.nn[*].size()', '[2,1]'],
    ['$..m.length()', '2'],
    ['$.n.sum(4)', '10.0'],
    ['$.n.avg()', '2.0'],
    ['$.n.stddev()', '0.8164965809277263'],
    ['$.e.sum()', undefined],
    ['$..x.max()', '2.0'],
    ['$.sum($.n.max(), $.n.min())', '4.0'],
    ['$.n.first()', '3'],
    ['$.n.last()', '2'],
    ['$.n.index(-2)', '1'],
    ['$.o.keys()', '["2","1"]'],
    ['$.n.append(4, "x")', '[3,1,2,4,"x"]'],
    ['$.concat($.s, "-", $.n, $.a.y)', '"text-312{x=2, z=null}"'],
    ['$.n.unknown()', undefined],
  ])('%s gives %s', (expression, expected) => {
    expect(read(expression)).toBe(expected)
  })

  test.each([
    ['$.none', 'null'],
    ['$.none.deeper', undefined],
    ['$.n[9]', undefined],
    ['$.l[*].s', '["a",null]'],
    ['$.a..z', '[null,null]'],
    ['$.l[?(@.s == null)].k', '[2]'],
  ])('with missingAsNull, %s gives %s', (expression, expected) => {
    expect(read(expression, DOCUMENT, { missingAsNull: true })).toBe(expected)
  })

  test.each([
    ['$.*.index(1)', '[[], [1, 2]]', '[2]'],
    ['$[0:].first()', '[[1], [], [3]]', '[1,3]'],
    ['$[*].*.index(1)', '[{a: [1, 2], b: [], c: [3, 4]}, {a: [5, 6]}]', '[2,6]'],
    ['$.*.index(1)', '{a: [], b: [1, 2]}', undefined],
    ['$.*.index(-2)', '[[], [1, 2, 3]]', undefined],
    ['$.*.first()', '[[1], 2]', undefined],
  ])('%s over %s, where some item is missing, gives %s', (expression, text, expected) => {
    expect(read(expression, text)).toBe(expected)
  })

  test('tells plain and definite paths from the rest', () => {
    expect(compileJsonPath("$.a['b'][-1]")).toMatchObject({ definite: true, plainSteps: ['a', 'b', -1] })
    expect(compileJsonPath('$.a.length()')).toMatchObject({ definite: true, plainSteps: undefined })
    expect(compileJsonPath('$.a[0,1]')).toMatchObject({ definite: false, plainSteps: undefined })
  })

  test('locates what it finds by parent and key', () => {
    const document = { list: [{ a: 1, b: 2 }, { a: 3 }] }
    const [first, second] = document.list
    expect(compileJsonPath('$.list[?(@.a > 1)]').locate(document)).toEqual([
      { parent: document.list, key: 1, value: second },
    ])
    expect(compileJsonPath("$.list[-2]['a','b']").locate(document)).toEqual([
      { parent: first, key: 'a', value: 1 },
      { parent: first, key: 'b', value: 2 },
    ])
  })
})

describe('filters', () => {
  const VALUES = ['1', '1.0', '"1"', '"a"', '""', 'true', 'null', '[]', '[1]', '[1,"a"]', '{"a":1}', 'missing']

  test.each([
    ['@.v == 1', '1 1.0 "1"'],
    ["'1' == @.v", '1 "1"'],
    ['@.v === 1', '1 1.0'],
    ['@.v == null', 'null'],
    ['@.v == [1] || @.v == {a: 1}', '[1] {"a":1}'],
    ['!(@.v != true)', 'true'],
    ['@.v > 0.5 && @.v <= 1', '1 1.0'],
    ["@.v >= '1'", '"1" "a"'],
    ['!@.v', 'missing'],
    ['!@.v === true', 'true'],
    ['@.v.a', '{"a":1}'],
    ["@.v IN ['a', null]", '"a" null'],
    ['1 nin @.v', '[] {"a":1}'],
    ["@.v contains 'a'", '"a" [1,"a"]'],
    ['@.v subsetof [1]', '[] [1]'],
    ["@.v anyof ['a']", '[1,"a"]'],
    ["@.v noneof ['a']", '[] [1]'],
    ['@.v size 1', '"1" "a" [1]'],
    ['@.v empty true', '"" []'],
    ['@.v =~ /A|true|1\\.0/i', '1.0 "a" true [1,"a"]'],
    ['@.v.length() == 1', '[1] {"a":1}'],
    ['@.v[?(@ == 1)] empty false', '[1] [1,"a"]'],
    ['@.v == true || 1 in @.v', 'true [1] [1,"a"]'],
    ['1 in @.v || @.v == true', '[1] [1,"a"]'],
    ['!(1 in @.v)', '[] {"a":1}'],
  ])('%s holds for %s', (condition, expected) => {
    const passes = (value: string): boolean =>
      read(`$[?(${condition})]`, value === 'missing' ? '{}' : `{"v":${value}}`) !== '[]'
    expect(VALUES.filter(passes).join(' ')).toBe(expected)
  })

  test('compare big integers exactly', () => {
    expect(read('$[?(@ > 9007199254740992)]', '[9007199254740992,9007199254740993]')).toBe('[9007199254740993]')
  })

  test('take brackets and operators inside quotes as text', () => {
    expect(read("$[?(@ == 'it\\'s (a) && [b]')]", `["it's (a) && [b]"]`)).toBe(`["it's (a) && [b]"]`)
  })

  test('report a risky regex', () => {
    expect(compileJsonPath('$[?(@.a =~ /(a+)+b/ || @.b =~ /b+/)]').riskyPatterns).toEqual(['(a+)+b'])
  })
})

describe('bad input', () => {
  test.each([
    ['', 'it is empty'],
    ['$.a.', 'expected a name after the dot but found the end (at character 5)'],
    ['$a', 'expected `.` or `[` after $'],
    ['$.first name', 'needs brackets'],
    ['$[name]', 'expected an index, a quoted name'],
    ['$[:]', 'a slice needs a start or an end'],
    ['$[?@.a]', 'expected `(`'],
    ['$[?(@.a = 1)]', '`=` is not an operator; use ==, '],
    ['$[?(@.a == x)]', 'a number or quoted text but found "x"'],
    ["$[?(@.a == 'x)]", "this ' is never closed (at character 12)"],
    ['$[?(@.a == 1 and @.b)]', 'expected `&&`, `||` or `)`'],
    [`$[?${'('.repeat(100_000)}`, 'limit of 50 levels'],
    [`$[?(${'!'.repeat(100_000)}`, 'limit of 50 levels'],
    ['$.sum('.repeat(100_000), 'limit of 50 levels'],
  ])('malformed expression %# is refused with its reason', (expression, message) => {
    expect(() => compileJsonPath(expression)).toThrow(message)
  })

  test('the deepest document can be scanned', () => {
    expect(read('$..[?(@.a[0] == 1)]', nested(1000))).toBe('[{"a":[1]}]')
  })

  test('work that multiplies ends at the limit', () => {
    const list = Array.from({ length: 3000 }, (_, index) => index)
    expect(() => compileJsonPath('$[?(@.a anyof @.b)]').read({ a: list, b: list })).toThrow('limit of 3000000')
  })

  test('any text is either refused or runs, and locates only real places', () => {
    const pieces = ['$', '@', '.', '..', '.a', '*', '[', ']', '[0]', '[*]', "'b'", '[?(', ')]', '(', ')', ' == ', '1']
    holds(
      fc.property(soupOf(...pieces, ':', ',', '!', ' && ', '.sum()', '[?(@.a)]'), jsonValue, (text, document) => {
        try {
          const places = compileJsonPath(`$${text}`).locate(document)
          return places.every(({ parent, key, value }) => parent === undefined || parent[key] === value)
        } catch (error) {
          return error instanceof DialectError
        }
      }),
      2000,
    )
  })

  test('the short cut for plain paths finds what the full evaluation does', () => {
    const plain = soupOf('.a', '.b', "['2']", '.__proto__', '[0]', '[-1]')
    holds(
      fc.property(plain, jsonValue, (text, document) => {
        const path = compileJsonPath(`$${text}`)
        return path.read(document) === path.locate(document)[0]?.value
      }),
      1000,
    )
  })
})
