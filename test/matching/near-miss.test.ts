import fc from 'fast-check'
import { expect, test, vi } from 'vitest'
import { closestStubs } from '../../src/matching/near-miss.ts'
import type { RequestPattern } from '../../src/model/request-pattern.ts'
import { holds } from '../support/property.ts'
import { patterns, requests, urlPatterns } from './arbitraries.ts'
import { compile, requestOf, type Sent, services, stubOf, stubsOf, wordMatcher } from './support.ts'

const started = () => 'Started'
const others = Array.from({ length: 90 }, (_, n): RequestPattern => {
  const forms = [{ urlPath: `/things/${n}` }, { urlPathTemplate: `/items${n}/{id}` }, { urlPathPattern: `/x${n}.*` }]
  return { method: 'GET', ...forms[n % 3] }
})

test.each<[string, Sent, RequestPattern, RequestPattern]>([
  ['a typo over another path', { url: '/order' }, { url: '/orders' }, { url: '/offers' }],
  [
    'a typo after a variable',
    { url: '/users/7/order' },
    { urlPathTemplate: '/users/{id}/orders' },
    { urlPath: '/users/7' },
  ],
  ['a missing prefix', { url: '/users/7' }, { urlPathPattern: '/api/users/\\d+' }, { urlPath: '/about' }],
  [
    'a wrong query over a wrong path',
    { url: '/a?page=2&size=50' },
    { url: '/a?q=shoes' },
    { url: '/b?page=2&size=50' },
  ],
  [
    'the right URL with another method',
    { url: '/orders' },
    { method: 'POST', url: '/orders' },
    { method: 'GET', url: '/users' },
  ],
  [
    'the more similar header',
    { headers: { key: 'alpha-2' } },
    { url: '/', headers: { key: { equalTo: 'alpha-1' } } },
    { url: '/', headers: { key: { equalTo: 'omega' } } },
  ],
  [
    'the JSON that differs least',
    { body: '{"a":1,"b":2,"c":3}' },
    { url: '/', bodyPatterns: [{ equalToJson: { a: 1, b: 2, c: 0 } }] },
    { url: '/', bodyPatterns: [{ equalToJson: { a: 1, b: 0, c: 0 } }] },
  ],
  [
    'fewer failures',
    { body: 'one' },
    { url: '/', bodyPatterns: [{ contains: 'one' }, { contains: 'two' }] },
    { url: '/', bodyPatterns: [{ contains: 'two' }, { contains: 'six' }] },
  ],
])('prefers %s', async (_, sent, closer, farther) => {
  const stubs = await stubsOf([farther, ...others, closer])

  const [first] = closestStubs(requestOf(sent), stubs, 1, services, started)

  expect(first.stub.mapping.request).toBe(closer)
})

test('ranks a stub that fails only by its scenario first, above distance 0', async () => {
  const stubs = [
    await stubOf({ request: { url: '/', headers: { key: { equalTo: 'x' } } } }),
    await stubOf({ request: { url: '/' }, scenarioName: 'cart', requiredScenarioState: 'paid' }),
  ]

  const [first] = closestStubs(requestOf({}), stubs, 1, services, started)

  expect(first.stub).toBe(stubs[1])
  expect(first.comparison.distance).toBeGreaterThan(0)
})

test('finds the same distances as comparing every stub in full', async () => {
  await holds(
    fc.asyncProperty(fc.array(patterns, { maxLength: 30, size: 'max' }), requests, async (all, sent) => {
      const stubs = await stubsOf(all, { word: wordMatcher })
      const request = requestOf(sent)

      const closest = closestStubs(request, stubs, 3, services, started).map(({ comparison }) => comparison.distance)

      const distances = stubs.map(({ pattern }) => pattern.compare(request, services).distance)
      expect(distances.map((distance) => distance === 0)).toEqual(
        stubs.map(({ pattern }) => pattern.matches(request, services)),
      )
      expect(closest).toEqual(distances.sort((a, b) => a - b).slice(0, 3))
      request.releaseViews()
    }),
    100,
  )
})

test('never takes a URL that matches for one that does not', async () => {
  await holds(
    fc.asyncProperty(urlPatterns, fc.array(requests, { minLength: 30, maxLength: 30 }), async (pattern, all) => {
      const stub = await stubOf({ request: pattern })
      const rival = await stubOf({ scenarioName: 'any', requiredScenarioState: 'later' })
      for (const request of all.map(requestOf).filter((one) => stub.pattern.matches(one, services))) {
        expect(closestStubs(request, [rival, stub], 1, services, started)[0].stub).toBe(stub)
      }
    }),
    500,
  )
})

test.each([
  ['a small body', 'x', 32],
  ['a 5 MB body', 'x'.repeat(5_000_000), 2],
])('runs few matchers in full on %s, however many stubs look alike', async (_, body, most) => {
  const matches = vi.fn(() => false)
  const stubs = await stubsOf(Array(500).fill({ customMatcher: { name: 'slow' } }), { slow: () => ({ matches }) })

  closestStubs(requestOf({ body }), stubs, 1, services, started)

  expect(matches).toHaveBeenCalledTimes(most)
})

test('gives a comparison that is plain, small JSON', async () => {
  const pattern = await compile({ bodyPatterns: [{ equalToJson: [] }] })

  const comparison = pattern.compare(requestOf({ body: JSON.stringify(Array(50_000).fill('x'.repeat(20))) }), services)

  expect(JSON.parse(JSON.stringify(comparison))).toStrictEqual(comparison)
  expect(JSON.stringify(comparison).length).toBeLessThan(5000)
})
