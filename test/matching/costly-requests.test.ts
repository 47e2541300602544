import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { compileJsonEquality } from '../../src/dialects/json/equality.ts'
import { LimitError } from '../../src/dialects/limit-error.ts'
import { RegexBudget } from '../../src/dialects/regex/budget.ts'
import { compileJavaRegex, RegexTimeoutError } from '../../src/dialects/regex/java-regex.ts'
import { parseXml } from '../../src/dialects/xml/xml.ts'
import { TextSearch } from '../../src/matching/values/text-search.ts'
import { holds } from '../support/property.ts'
import { call, testServer } from '../support/servers.ts'

const RUNAWAY = '(a*)*(a*)*(a*)*\\1\\2\\3[bc]'
const TEXT = 'a'.repeat(60)
/** Matches TEXT, but with more steps than an ordinary pattern takes. */
const LABORIOUS = '(a*)(a*)(a*)\\1\\2\\3[bc]|a*'

async function serverWith(patterns) {
  const server = await testServer()
  const mappings = patterns.map((request, at) => ({ priority: at + 1, request, response: { body: `stub ${at}` } }))
  expect((await call(`${server.url}/__admin/mappings/import`, { json: { mappings } })).status).toBe(200)
  return server
}

describe('the regular expressions of one request', () => {
  const inBody = (pattern) => ({ bodyPatterns: [pattern] })
  const json = JSON.stringify({ v: TEXT })
  const multipart = `--x\r\nContent-Disposition: form-data; name="v"\r\n\r\n${TEXT}\r\n--x--\r\n`

  test.each([
    ['the URL', { urlPattern: `/${RUNAWAY}` }, ''],
    ['a header', { headers: { v: { or: [{ doesNotMatch: RUNAWAY }, { absent: true }] } } }, ''],
    ['a JSONPath filter', inBody({ matchesJsonPath: `$[?(@.v =~ /${RUNAWAY}/)]` }), json],
    ['a selection', inBody({ matchesJsonPath: { expression: '$.v', matches: RUNAWAY } }), json],
    ['a schema', inBody({ matchesJsonSchema: { properties: { v: { pattern: RUNAWAY } } } }), json],
    ['a JSON placeholder', inBody({ equalToJson: { v: `\${json-unit.regex}${RUNAWAY}` } }), json],
    [
      'an XML placeholder',
      inBody({ equalToXml: `<v>\${xmlunit.matchesRegex(${RUNAWAY})}</v>`, enablePlaceholders: true }),
      `<v>${TEXT}</v>`,
    ],
    ['a part', { multipartPatterns: [inBody({ matches: RUNAWAY })] }, multipart],
  ])('share a budget, which runaways in %s spend and which the next request has anew', async (_, runaway, body) => {
    const { url } = await serverWith([
      ...Array(10).fill({ ...runaway, method: 'POST' }),
      { headers: { v: { matches: LABORIOUS } } },
      { headers: { v: { matches: '(a)\\1+' } } },
    ])
    const headers = { v: TEXT, 'content-type': 'multipart/form-data; boundary=x' }

    expect((await call(`${url}/${TEXT}`, { body, headers })).text).toBe('stub 11')
    expect((await call(`${url}/${TEXT}`, { headers })).text).toBe('stub 10')
  })

  test('are charged for slow matches that finish, and not for ordinary ones', () => {
    const budget = new RegexBudget()
    const [ordinary, laborious] = [compileJavaRegex('(a)\\1+'), compileJavaRegex(LABORIOUS)]
    for (let round = 0; round < 20_000; round++) ordinary.matches(TEXT, budget)

    expect(laborious.matches(TEXT, budget)).toBe(true)
    expect(() => {
      for (let round = 0; round < 1000; round++) laborious.matches(TEXT, budget)
    }).toThrow(RegexTimeoutError)
  })

  test('share a budget also while the differences of a JSON body are listed', () => {
    const differences = (count: number) =>
      compileJsonEquality(Array(count).fill(`\${json-unit.regex}${LABORIOUS}`)).differences(Array(count).fill(TEXT))

    expect(differences(1)).toEqual([])
    expect(() => differences(1000)).toThrow(RegexTimeoutError)
  })
})

describe('a text that is searched many times', () => {
  test('gives the answers of a plain search', () => {
    const text = (maxLength) => fc.string({ unit: fc.constantFrom('a', 'b', '\uffff', '😀'), maxLength, size: 'max' })
    holds(
      fc.property(text(200), fc.array(text(16), { minLength: 50 }), (whole, others) => {
        const search = new TextSearch(whole)
        const pieces = Array.from({ length: 300 }, (_, at) => whole.slice(at % 190, (at % 190) + (at % 17)))
        const parts = [...pieces, ...others]
        expect(parts.map((part) => search.includes(part))).toEqual(parts.map((part) => whole.includes(part)))
      }),
      50,
    )
  })

  test.each([
    ['the body', (contains) => ({ contains })],
    ['the body, by a regex', (part) => ({ matches: `(?i).*"a(?-i)${part}.*` })],
    ['a selection', (contains) => ({ matchesJsonPath: { expression: '$..sku', contains } })],
  ])('still finds the one stub whose part is in %s', async (_, pattern) => {
    const parts = [...Array.from({ length: 30 }, (_, at) => `-${at + 100}-x`), '-998\nA', '-4999']
    const { url } = await serverWith(parts.map((part) => ({ bodyPatterns: [pattern(part)] })))
    const json = Array.from({ length: 5000 }, (_, at) => ({ sku: `A-${at}` }))

    expect((await call(url, { json })).text).toBe('stub 31')
  })
})

test.each([
  ['nodes', `<a>${'<b/>x'.repeat(1_000_100)}</a>`],
  ['levels', '<a>'.repeat(501)],
  ['attributes', `<a ${Array.from({ length: 10_001 }, (_, at) => `a${at}=""`).join(' ')}/>`],
])('XML with too many %s is past a limit', (_, text) => {
  expect(() => parseXml(text)).toThrow(LimitError)
})
