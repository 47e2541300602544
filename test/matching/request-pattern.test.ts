import { describe, expect, test } from 'vitest'
import { compileValuePattern } from '../../src/matching/compile-value-pattern.ts'
import { InvalidInputError } from '../../src/model/errors.ts'
import type { RequestPattern, ValuePattern } from '../../src/model/request-pattern.ts'
import { compile, requestOf, type Sent, services } from './support.ts'

// The conformance suite holds most of what patterns mean. These are the corners that it leaves out.

const multipart = (...bodies: string[]): Sent => ({
  headers: { 'content-type': 'multipart/mixed; boundary=B' },
  body: `${bodies.map((body) => `--B\r\nContent-Disposition: attachment; filename=${body}.txt\r\n\r\n${body}\r\n`).join('')}--B--`,
})
const type = (value: string): Sent => ({ headers: { 'content-type': value } })

test.each<[RequestPattern, Sent, Sent]>([
  [{ method: { oneOf: ['PUT', 'POST'] } }, { method: 'POST' }, { method: 'GET' }],
  [{ method: { noneOf: ['PUT', 'GET_OR_HEAD'] } }, { method: 'POST' }, { method: 'HEAD' }],
  [{ headers: { a: { includes: [] } } }, { headers: { a: '1' } }, {}],
  [{ headers: { a: { hasExactly: [{ doesNotContain: 'x' }] } } }, { headers: { a: '1' } }, {}],
  [
    { headers: { a: { equalTo: 'x', caseInsensitive: true } } },
    { headers: { a: ['y', 'X'] } },
    { headers: { a: 'y' } },
  ],
  [
    { headers: { 'Content-Type': { equalTo: 'text/xml; charset=utf-8' } } },
    type('text/xml; charset=utf-8'),
    type('text/xml'),
  ],
  [
    { headers: { 'Content-Type': { contains: 'charset=UTF-8' } } },
    type('TEXT/XML;charset=utf-8'),
    type('application/xml; charset=utf-8'),
  ],
  [{ cookies: { a: { or: [{ absent: true }, { equalTo: '1' }] } } }, { headers: { cookie: 'a=1' } }, {}],
  [
    { basicAuthCredentials: { username: 'a', password: 'b' }, headers: { Authorization: { equalTo: 'x' } } },
    { headers: { authorization: 'Basic YTpi' } },
    { headers: { authorization: 'x' } },
  ],
  [{ bodyPatterns: [{ binaryEqualTo: '' }] }, {}, { body: 'x' }],
  [{ multipartPatterns: [{ fileName: 'b.txt' }] }, multipart('a', 'b'), multipart('a')],
  [{ multipartPatterns: [{ bodyPatterns: [{ equalTo: '' }] }] }, multipart(''), multipart('a')],
  [{ multipartPatterns: [{ matchingType: 'ALL' }] }, multipart('a'), multipart()],
])('%j', async (pattern, matching, other) => {
  const compiled = await compile(pattern)

  expect([matching, other].map((sent) => compiled.matches(requestOf(sent), services))).toEqual([true, false])
})

const at = (inner: object): ValuePattern => ({ matchesJsonPath: { expression: '$.v', ...inner } })

test.each<[ValuePattern, (string | undefined)[], (string | undefined)[]]>([
  [{ equalToNumber: 1.5 }, ['1.50', '15e-1', ' +1.5'], ['1.51', 'x', '', undefined]],
  [{ equalToNumber: '9007199254740993' }, ['9007199254740993'], ['9007199254740992']],
  [{ greaterThanNumber: -1 }, ['0', '-0.5'], ['-1', '-2']],
  [{ greaterThanEqualNumber: 2 }, ['2', '10'], ['1.9']],
  [{ lessThanNumber: 2 }, ['1.9'], ['2', '10']],
  [{ lessThanEqualNumber: 2 }, ['2.0', '-3'], ['2.1']],
  [{ equalTo: 'ΟΔΟΣ İ', caseInsensitive: true }, ['οδος i', 'οδοσ I'], ['οδο i']],
  [{ after: 'now -1 days' }, ['2024-05-15'], ['2024-05-14']],
  [at({ equalTo: '[1,2]' }), ['{"v":[[1,2]]}'], ['{"v":[1,2]}']],
  [at({ equalTo: '{a=x/y, b=["x\\/y",1.5], c=null}' }), ['{"v":[null,{"a":"x/y","b":["x/y",1.50],"c":null}]}'], ['{}']],
  [at({ contains: '"a" : 1.5\n' }), ['{"v":{"a":1.50}}'], ['{"v":[{"a":1.5}]}']],
  [{ matchesXPath: { expression: '//a', absent: true } }, ['<b/>'], ['<a/>', 'words']],
  [at({ equalToJson: [] }), ['{"v":[]}'], ['{}']],
  [at({ absent: true }), ['words', '[1]', undefined], ['{', '<a/>']],
])('%j', async (pattern, matching, others) => {
  const { matchesText } = await compileValuePattern(pattern)

  expect([...matching, ...others].filter((text) => matchesText(text, services))).toEqual(matching)
})

test('gives the variables of a path template', async () => {
  const pattern = await compile({ urlPathTemplate: '/a/{id}/**' })

  expect(pattern.pathVariables(requestOf({ url: '/a/7/b/c?d' }))).toEqual(
    new Map([
      ['id', '7'],
      ['0', 'b/c'],
    ]),
  )
})

test('reports every operand that cannot be used, each at its place', async () => {
  const compiling = compile({
    urlPattern: '(',
    headers: { 'a/b': { includes: [{ equalTo: '' }, { not: { matches: '[' } }] } },
    cookies: { n: { lessThanNumber: 'few' } },
    bodyPatterns: [{ equalToJson: '{' }, { matchesJsonPath: { expression: '$.a.', after: 'now +1 weeks' } }],
    multipartPatterns: [{ bodyPatterns: [{ binaryEqualTo: '***' }] }],
  })

  const error = await compiling.catch((thrown) => thrown)

  expect(error.problems.map(({ pointer }) => pointer)).toEqual([
    '/urlPattern',
    '/headers/a~1b/includes/1/not/matches',
    '/cookies/n/lessThanNumber',
    '/bodyPatterns/0/equalToJson',
    '/bodyPatterns/1/matchesJsonPath/after',
    '/bodyPatterns/1/matchesJsonPath',
    '/multipartPatterns/0/bodyPatterns/0/binaryEqualTo',
  ])
})

describe('a regular expression that can run away', () => {
  test.each<[RequestPattern, string]>([
    [{ urlPathPattern: '/(a+)+' }, '/urlPathPattern'],
    [{ bodyPatterns: [{ matchesJsonSchema: { pattern: '(a+)+$' } }] }, '/bodyPatterns/0/matchesJsonSchema'],
    [{ headers: { a: { doesNotMatch: '(a+)+' } } }, '/headers/a/doesNotMatch'],
    [{ bodyPatterns: [{ matchesJsonPath: '$[?(@.a =~ /(a+)+/)]' }] }, '/bodyPatterns/0/matchesJsonPath'],
    [{ bodyPatterns: [{ equalToJson: ['#{json-unit.regex}(a+)+'] }] }, '/bodyPatterns/0/equalToJson'],
  ])('gets a warning in %j', async (pattern, pointer) => {
    expect((await compile(pattern)).warnings).toEqual([{ pointer, message: expect.stringContaining('(a+)+') }])
  })

  test('is no match when it is stopped, even under a negation', async () => {
    const pattern = { doesNotMatch: '(a+)+\\1c' }
    const body = `${'a'.repeat(5000)}bc`

    expect((await compile({ bodyPatterns: [pattern] })).matches(requestOf({ body }), services)).toBe(false)
  })
})

describe('a custom matcher', () => {
  const pattern = { url: '/', customMatcher: { name: 'mine', parameters: { n: 1 } } }
  const throwing = (error: Error) => (): never => {
    throw error
  }

  test('that nobody registered gets a warning and never matches', async () => {
    const compiled = await compile(pattern)

    expect(compiled.warnings).toEqual([{ pointer: '/customMatcher/name', message: expect.stringContaining('`mine`') }])
    expect(compiled.matches(requestOf({}), services)).toBe(false)
  })

  test.each([
    [new Error('too small'), '/customMatcher/parameters'],
    [new InvalidInputError([{ pointer: '/n', message: 'too small' }]), '/customMatcher/parameters/n'],
  ])('can refuse its parameters with %s', async (error, pointer) => {
    await expect(compile(pattern, { mine: throwing(error) })).rejects.toMatchObject({
      problems: [{ pointer, message: 'too small' }],
    })
  })

  test('is asked last, and its errors pass through', async () => {
    const compiled = await compile(pattern, { mine: () => ({ matches: throwing(new Error('oops')) }) })

    expect(compiled.matches(requestOf({ url: '/other' }), services)).toBe(false)
    expect(() => compiled.matches(requestOf({}), services)).toThrow('oops')
  })
})
