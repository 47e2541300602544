import { describe, expect, test } from 'vitest'
import { RegexBudget } from '../../src/dialects/regex/budget.ts'
import { compileJavaRegex, RegexTimeoutError } from '../../src/dialects/regex/java-regex.ts'

const regex = (source: string) => compileJavaRegex(source, { dotAll: true })

describe('matching the whole text', () => {
  test.each([
    ['a|ab|abc', ['a', 'abc'], ['abcd', 'xa']],
    ['\\d{3}', ['123'], ['123\n', '١٢٣']],
    ['ab$\\s*', ['ab', 'ab\n', 'ab\r\n'], ['ab\n\n', 'ab ']],
    ['a\\r$\\n', [], ['a\r\n']],
    ['(?m).*^end$.*', ['a\r\nend\r\nb'], ['the end']],
    ['(?m)a\\n^', [], ['a\n']],
    ['(?d-s)a.b', ['a\rb'], ['a\nb']],
    ['.*\\bcat\\b.*', ['a cat.'], ['écat', 'cat_', 'cat\u0301']],
    ['a.b', ['a😀b', 'a\nb'], ['a😀😀b']],
    ['\\ud83d\\ude00+\\x{1F600}', ['😀😀😀'], ['😀']],
    ['(a(?i)b)c|d', ['aBc'], ['aBC', 'D']],
    ['a(?i)b|c', ['aB', 'C'], ['Ab']],
    ['(?i)é[^k]', ['éx'], ['Éx', 'éK']],
    ['(?iu)é[а-я]k', ['ÉЖ\u212a'], ['eжk']],
    ['(?i)\\p{Lower}\\p{Lu}', ['Aé'], ['1é']],
    ['(?x) a \\  [b c] # note\n d', ['a bd'], ['a  d']],
    ['(?U)\\w+\\d', ['żółw٣'], ['a-1']],
    ['\\Q.*\\E+[\\Q]-\\E]', ['.**]', '.*-'], ['.*.*]']],
    ['[]a][^]][\\w-.][a-]', [']b.-'], [']].-', ']b,-']],
    ['[a-z&&[^aeiou]][^a[b]][a&b]', ['xc&'], ['ec&', 'xb&']],
    ['\\p{Alpha}\\p{IsAlphabetic}\\pL\\P{L}', ['aé字1'], ['éé字1']],
    ['\\p{IsGreek}\\p{InCyrillic}\\p{sc=Latn}\\p{javaUpperCase}', ['αжaÉ'], ['жαaÉ']],
    ['a\\Rb\\h\\v', ['a\r\nb\u00a0\n'], ['a\n\nb \n']],
    ['\\0101\\cA\\e\\x41\\-', ['A\x01\x1bA-'], []],
    ['a{2}{3}]}', ['aa]}'], ['aaaaaa]}']],
    ['a*+a|b?+b', ['bb'], ['aaa', 'b']],
    ['(?>ab|a)bc', ['abbc'], ['abc']],
    ['(?>x+)(\\d)y*+(?<n>\\d)\\1\\k<n>', ['x1y212'], ['x1y221']],
    ['(a)?b\\1', ['aba'], ['b']],
    ['(a)\\11', ['aa1'], ['a\t']],
    ['(?i)(ab)\\1', ['abAB'], ['abBA']],
    ['(?:(a)|b)+\\1', ['aba'], ['ab']],
    ['(?:^|a){2}', ['', 'aa'], ['a']],
    ['.*(?<=id=)\\d+(?<!0)', ['x id=12'], ['id=10']],
    ['.*ab.+b.*', ['ababb', 'abxb'], ['abb']],
  ])('%s reads as in Java', (source, hits, misses) => {
    expect([...hits, ...misses].filter((text) => regex(source).matches(text))).toEqual(hits)
  })

  test('the dot stops at line ends and case counts, unless the options say otherwise', () => {
    expect(compileJavaRegex('a.').matches('a\u0085')).toBe(false)
    expect(compileJavaRegex('a').matches('A')).toBe(false)
    expect(compileJavaRegex('a.', { dotAll: true, ignoreCase: true }).matches('A\n')).toBe(true)
  })
})

describe('searching', () => {
  test.each([
    [
      '(?>\\w+)=(\\d)?',
      'a=1 b=',
      [
        ['a=1', '1'],
        ['b=', undefined],
      ],
    ],
    ['a*', 'ba😀', [[''], ['a'], [''], ['']]],
    ['(?:(a)|(b))+', 'ab', [['ab', 'a', 'b']]],
    [
      '(a*)*',
      'aa',
      [
        ['aa', ''],
        ['', ''],
      ],
    ],
    ['\\G\\d', '12a3', [['1'], ['2']]],
    ['x', 'abc', []],
  ])('%s in %j finds the groups that Java finds', (source, text, groups) => {
    expect(regex(source).findAll(text)).toEqual(groups)
    expect(regex(source).find(text)).toBe(groups.length > 0)
  })
})

test.each([
  ['/users/\\d+', '/users/'],
  ['^\\/a\\.b\\Q?\\E(c)d?', '/a.b?c'],
  ['/items?', '/item'],
  ['/api/a|/api/bc', '/api/'],
  ['/a|b', ''],
  ['(?i)/1a', '/1'],
])('every match of %s starts with %j', (source, prefix) => {
  expect(regex(source).literalPrefix).toBe(prefix)
})

test.each([
  ['a(b', '`(` is never closed', 2],
  ['a)', 'closes nothing', 2],
  ['[^]', '`[` is never closed', 1],
  ['/users/{id}', 'write `\\{`', 8],
  ['a**', 'nothing to repeat', 3],
  ['a{3,2}', 'maximum below its minimum', 2],
  ['[z-a]', 'ends before it starts', 2],
  ['a\\y', '`\\y` has no meaning', 2],
  ['\\p{Nope}', 'no character property `Nope`', 1],
  ['(?P<n>a)', 'a named group is', 3],
  ['(?<n>a)(?<n>b)', 'already named `n`', 8],
  ['\\k<n>', 'No earlier group', 1],
  ['(?<=(a|bc)+)', 'no clear maximum length', 1],
  ['a\\X', 'not supported', 2],
  ['\\N{SPACE}', 'not supported', 1],
  ['('.repeat(10_000), 'nested more than 250 deep', 252],
])('bad pattern %# is refused with its cause and place', (source, cause, place) => {
  expect(() => regex(source)).toThrow(cause)
  expect(() => regex(source)).toThrow(`at character ${place} `)
})

describe('patterns that run away in a plain backtracker', () => {
  const short = `${'a'.repeat(50)}b`
  const long = 'x'.repeat(5_000_000)

  test.each(['(a+)+$', '(a|aa)+', '(a*)*', '(?=(a+)+$).*', '(?>(a+)+$)', '(a+)+\\1', '(a?){50}a{50}', '(.*a){20}'])(
    '%s gets its answer',
    (source) => {
      expect(regex(source).matches(short)).toBe(false)
      expect(regex(source).matches(short.slice(0, -1))).toBe(true)
    },
  )

  test.each(['.*x.*y', '.*x.*x.*x.*y', '(?i).*?X+.*Y', '\\w*x\\w*y'])('%s gets its answer on 5 MB', (source) => {
    expect(regex(source).matches(`${long}yz`)).toBe(false)
    expect(regex(source).matches(`${long}y`)).toBe(true)
  })

  test('a search does not read a long run again from each start', () => {
    expect(regex('x+$').find(`${long}y`)).toBe(false)
    expect(regex('(x+)y\\d').findAll(`${long.slice(0, 500_000)}yxy1`)).toEqual([['xy1', 'x']])
  })

  test('a match that still needs too many steps is given up', () => {
    expect(() => regex('(a+)+(a+)+(a+)+\\1\\2\\3').matches(short)).toThrow(RegexTimeoutError)
  })

  test('a match on 1 MB is given up after 12 million steps', () => {
    const budget = new RegexBudget()
    expect(() => regex('(a|aa)+\\1[bc]').matches('a'.repeat(1_000_000), budget)).toThrow(RegexTimeoutError)
    expect(budget.excessSteps).toBe(12_000_000)
  })

  test.each([
    ['.*\\b(\\w+) \\1\\b.*', 'one word after another '.repeat(45_000), 'again again'],
    ['<(\\w+)>(\\w+ ?)*</\\1>', `<p>${'one word after another '.repeat(1000)}</`, 'p>'],
  ])('%s gets its answer on a long text, despite its back-reference', (source, text, ending) => {
    expect(regex(source).matches(`${text}</q>`)).toBe(false)
    expect(regex(source).matches(text + ending)).toBe(true)
  })

  test('counts within counts that take no text do not stall the check for risk', () => {
    expect(regex(`${'(?:'.repeat(12)}\\b${'){9,18}'.repeat(12)}`).risky).toBe(false)
  })

  test.each(['(a+)+$', '(\\w+\\s?)*', '(.*,)*x', '(a|aa)+', '(\\d{1,3})+', '(.*a){12}'])('%s is risky', (source) => {
    expect(regex(source).risky).toBe(true)
  })

  test.each([
    '.*foo.*bar.*',
    '(/[^/]+)*',
    '(foo|far)*',
    '(.|\\s)*',
    '(\\d{2})+',
    '(\\d{1,3}\\.){3}\\d{1,3}',
    '(?:[^"\\\\]++|\\\\.)*',
    '([a-z0-9]([a-z0-9-]*[a-z0-9])?\\.)+[a-z]+',
  ])('%s is not risky', (source) => {
    expect(regex(source).risky).toBe(false)
  })
})

test('a loop leaves a group unset that can only be empty', () => {
  expect(compileJavaRegex('()*\\1').find('a')).toBe(false)
  expect(compileJavaRegex('(a?)*\\1').find('b')).toBe(true)
})
