import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { StubIndex } from '../../src/matching/stub-index.ts'
import type { RequestPattern } from '../../src/model/request-pattern.ts'
import { holds } from '../support/property.ts'
import { bodyPattern, patterns, requests, urlPatterns } from './arbitraries.ts'
import { compile, requestOf, type Sent, services, stubOf, stubsOf, wordMatcher } from './support.ts'

type TestStub = Awaited<ReturnType<typeof stubOf>>

const matchers = { word: wordMatcher }

function indexOf(stubs: TestStub[]): StubIndex<TestStub> {
  const index = new StubIndex<TestStub>()
  for (const stub of stubs) index.add(stub)
  return index
}

test('offers exactly the stubs that a plain scan finds, in its order, as stubs come and go', async () => {
  const mappings = fc.array(fc.record({ request: patterns, priority: fc.integer({ min: 1, max: 3 }) }), {
    minLength: 20,
    maxLength: 60,
  })
  const toggles = fc.array(fc.nat(), { minLength: 100, maxLength: 150 })
  let offers = 0
  await holds(
    fc.asyncProperty(
      mappings,
      toggles,
      fc.array(requests, { minLength: 15, maxLength: 15 }),
      async (all, picks, sent) => {
        const stubs = await Promise.all(all.map((mapping, age) => stubOf(mapping, age, matchers)))
        const index = new StubIndex<TestStub>()
        const present = new Set<TestStub>()
        for (const [step, pick] of picks.entries()) {
          const stub = stubs[pick % stubs.length]
          if (present.delete(stub)) index.remove(stub)
          else {
            present.add(stub)
            index.add(stub)
          }

          const request = requestOf(sent[step % sent.length])
          const offered: number[] = []
          index.find(request, services, ({ age }) => offered.push(age) < 0)
          const scanned = [...present]
            .sort((a, b) => a.priority - b.priority || b.age - a.age)
            .filter(({ pattern }) => pattern.matches(request, services))
          request.releaseViews()
          expect(offered).toEqual(scanned.map(({ age }) => age))
          offers += offered.length
        }
      },
    ),
    20,
  )
  expect(offers).toBeGreaterThan(500)
})

// The index looks at a stub's keys only as far as it must, so this checks the later ones too.
test('a request that matches a pattern has every one of its keys', async () => {
  const sent = fc.sample(requests, { numRuns: 100, seed: 1 }).map(requestOf)
  const urlOrBody = fc.oneof(
    urlPatterns,
    bodyPattern.map((pattern) => ({ bodyPatterns: [pattern] })),
  )
  let checked = 0
  await holds(
    fc.asyncProperty(urlOrBody, async (given) => {
      const pattern = await compile(given)
      for (const request of sent.filter((one) => pattern.matches(one, services))) {
        for (const { probe, value } of pattern.keys()) {
          const reading = probe.read(request)
          if (reading !== value) expect(typeof reading === 'string' ? [reading] : [...reading]).toContain(value)
          checked++
        }
      }
    }),
    500,
  )
  expect(checked).toBeGreaterThan(500)
})

test('answers with the first stub that is accepted', async () => {
  const stubs = await stubsOf([{ url: '/a' }, { urlPattern: '/.*' }, { url: '/a' }])

  expect(indexOf(stubs).find(requestOf({ url: '/a' }), services, ({ age }) => age !== 2)).toBe(stubs[1])
})

test('keeps nothing of stubs that were removed', async () => {
  const of = vi.fn(() => [])
  const spy = () => ({ matches: () => true, indexKey: { name: 'spy', value: 'x', of } })
  const stubs = await stubsOf([{ customMatcher: { name: 'spy' } }, { url: '/a' }, { url: '/b' }], { spy })
  const index = indexOf(stubs)

  index.remove(stubs[0])

  expect(index.find(requestOf({ url: '/a' }), services, () => true)).toBe(stubs[1])
  expect(of).not.toHaveBeenCalled()
})

describe('tries only the one stub that matches among hundreds that differ by', () => {
  const json = (n: number): Sent => ({ body: JSON.stringify({ kind: 'order', lines: [{ sku: `s${n}` }], id: n }) })
  const soap = (n: number): Sent => ({
    body: `<s:Envelope xmlns:s="urn:s"><s:Body><get${n} xmlns="urn:q"><id>${n}</id><count>1</count></get${n}></s:Body></s:Envelope>`,
  })
  const body = (pattern: object): RequestPattern => ({ url: '/', bodyPatterns: [pattern] })

  test.each<[string, (n: number) => RequestPattern, (n: number) => Sent]>([
    ['path', (n) => ({ urlPath: `/a/${n}` }), (n) => ({ url: `/a/${n}?x` })],
    ['a segment after a variable', (n) => ({ urlPathTemplate: `/a/{id}/b${n}` }), (n) => ({ url: `/a/x/b${n}` })],
    ['text after a variable', (n) => ({ urlPathTemplate: `/a/{id}:do${n}` }), (n) => ({ url: `/a/x:do${n}` })],
    [
      'a path parameter',
      (n) => ({ urlPathTemplate: '/a/{id}', pathParameters: { id: { equalTo: `${n}` } } }),
      (n) => ({ url: `/a/${n}` }),
    ],
    ['the start of a regex', (n) => ({ urlPathPattern: `^/a${n}-.*` }), (n) => ({ url: `/a${n}-x/y` })],
    ['the end of a regex', (n) => ({ urlPathPattern: `/a/\\d+/b${n}` }), (n) => ({ url: `/a/5/b${n}` })],
    ['the middle of a regex', (n) => ({ urlPathPattern: `.*/b${n}/.*` }), (n) => ({ url: `/a/a/b${n}/c` })],
    ['the query in a regex', (n) => ({ urlPattern: `/a\\?id=${n}&.*` }), (n) => ({ url: `/a?id=${n}&x` })],
    [
      'a header after a shared one',
      (n) => ({ headers: { Accept: { equalTo: 'x' }, Key: { equalTo: `k${n}`, caseInsensitive: true } } }),
      (n) => ({ headers: { accept: 'x', key: `K${n}` } }),
    ],
    [
      'two parameters together',
      (n) => ({
        queryParameters: { a: { equalTo: `${n % 20}` }, b: { hasExactly: [{ equalTo: `${n - (n % 20)}` }] } },
      }),
      (n) => ({ url: `/?a=${n % 20}&b=${n - (n % 20)}` }),
    ],
    ['a cookie', (n) => ({ cookies: { id: { equalTo: `${n}` } } }), (n) => ({ headers: { cookie: `id=${n}` } })],
    ['equalToJson', (n) => body({ equalToJson: json(n).body }), json],
    [
      'equalToJson with flags',
      (n) =>
        body({
          equalToJson: { kind: 'order', lines: [{ sku: `s${n}` }] },
          ignoreArrayOrder: true,
          ignoreExtraElements: true,
        }),
      json,
    ],
    ['a JSONPath value', (n) => body({ matchesJsonPath: { expression: '$.id', equalTo: `${n}` } }), json],
    ['a JSONPath filter', (n) => body({ matchesJsonPath: `$.lines[?(@.sku == 's${n}')]` }), json],
    ['an XPath value', (n) => body({ matchesXPath: { expression: '//id/text()', equalTo: `${n}` } }), soap],
    ['a literal in an XPath', (n) => body({ matchesXPath: `//id[text()='${n}']` }), soap],
    ['a number in an XPath', (n) => body({ matchesXPath: `//*[count=1 and *[local-name()='id']=${n}]` }), soap],
    ['a name in an XPath', (n) => body({ matchesXPath: `/Envelope/Body/get${n}` }), soap],
    ['equalToXml', (n) => body({ equalToXml: soap(n).body }), soap],
    [
      'a custom key',
      (n) => ({ customMatcher: { name: 'word', parameters: { word: n } } }),
      (n) => ({ headers: { 'x-word': `${n}` } }),
    ],
  ])('%s', async (_, patternOf, sentOf) => {
    const stubs = await stubsOf(
      Array.from({ length: 200 }, (_, n) => patternOf(n)),
      matchers,
    )
    const index = indexOf(stubs)
    const spies = stubs.map(({ pattern }) => vi.spyOn(pattern, 'matches'))

    expect(index.find(requestOf(sentOf(42)), services, () => true)).toBe(stubs[42])
    expect(spies.filter(({ mock }) => mock.calls.length > 0)).toHaveLength(1)
  })
})
