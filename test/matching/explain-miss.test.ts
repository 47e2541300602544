import { expect, test } from 'vitest'
import { explainMiss } from '../../src/matching/explain-miss.ts'
import { closestStubs } from '../../src/matching/near-miss.ts'
import type { MatcherFactory } from '../../src/model/custom-matcher.ts'
import type { StubMapping, StubOrigin } from '../../src/model/mapping.ts'
import type { RequestPattern } from '../../src/model/request-pattern.ts'
import { requestOf, type Sent, services, stubOf } from './support.ts'

const matchers: Record<string, MatcherFactory> = {
  poem: () => ({
    matches: () => false,
    describe: () => ({ expected: 'roses\nare\nred', actual: 'roses\nare\nblue', hint: 'Look again.' }),
  }),
  broken: () => ({
    matches: () => JSON.parse('{'),
    indexKey: { name: 'broken', value: 'x', of: () => JSON.parse('{') },
  }),
}

async function explain(mapping: StubMapping, sent: Sent, origin?: StubOrigin): Promise<string> {
  const request = requestOf(sent)
  const stub = { ...(await stubOf(mapping, 1, matchers)), origin }
  const text = explainMiss(request, closestStubs(request, [stub], 1, services, () => 'Started')[0])
  request.releaseViews()
  return text
}

test('says so when there are no stubs', () => {
  expect(explainMiss(requestOf({ url: '/a' }), undefined)).toBe(
    'Request was not matched\n\nGET /a\n\nThere are no stubs.\n',
  )
})

test('shows the stub, its file, both sides, and the JSON path that differs', async () => {
  const request: RequestPattern = {
    method: 'POST',
    urlPath: '/orders',
    headers: { 'X-Tenant': { matches: 'north|south' }, Accept: { contains: 'json' } },
    bodyPatterns: [{ equalToJson: { sku: 'A1', count: 2 } }],
  }
  const sent = {
    method: 'POST',
    url: '/orders?x=1',
    headers: { accept: 'application/json' },
    body: '{"sku":"A1","count":3}',
  }

  const text = await explain({ name: 'Place an order', request }, sent, {
    file: 'mappings/orders.json',
    pointer: '/mappings/2',
  })

  expect(text).toMatchInlineSnapshot(`
    "Request was not matched

    POST /orders?x=1

    Closest stub: "Place an order" (id-1)
    From: mappings/orders.json at /mappings/2

                        Expected            | Actual
       Method           POST                | POST
       URL (urlPath)    /orders             | /orders?x=1
    >> Header X-Tenant  matches north|south | (absent)
       Header Accept    contains json       | application/json
    >> Body             {                   | {
                          "sku": "A1",      |   "sku": "A1",
                          "count": 2        |   "count": 3
                        }                   | }

    Body at $.count: expected 2, found 3
    "
  `)
})

test('shows both states of a scenario', async () => {
  const mapping = { request: { url: '/cart' }, scenarioName: 'checkout', requiredScenarioState: 'paid' }

  expect(await explain(mapping, { url: '/cart' })).toMatchInlineSnapshot(`
    "Request was not matched

    GET /cart

    Closest stub: id-1

                          Expected | Actual
       Method             ANY      | GET
       URL (url)          /cart    | /cart
    >> Scenario checkout  paid     | Started

    Hint: Scenario "checkout" is in state "Started", and this stub answers only in state "paid".
    "
  `)
})

test('marks the lines that differ in what a custom matcher describes', async () => {
  expect(await explain({ request: { customMatcher: { name: 'poem' } } }, {})).toMatchInlineSnapshot(`
    "Request was not matched

    GET /

    Closest stub: id-1

                     Expected | Actual
       Method        ANY      | GET
    >> Matcher poem  roses    | roses
                     are      | are
                     red      ! blue

    Hint: Look again.
    "
  `)
})

test('lists the parts of a multipart body', async () => {
  const request = { multipartPatterns: [{ fileName: 'a.txt', bodyPatterns: [{ contains: 'hi' }] }] }
  const body = '--B\r\nContent-Disposition: form-data; filename="b.txt"\r\n\r\nhi\r\n--B--'

  expect(
    await explain({ request }, { headers: { 'content-type': 'multipart/form-data; boundary=B' }, body }),
  ).toMatchInlineSnapshot(`
    "Request was not matched

    GET /

    Closest stub: id-1

                  Expected          | Actual
       Method     ANY               | GET
    >> Some part  File name: a.txt  ! File name: b.txt
                  Body: contains hi ! Header Content-Disposition: form-data; filename="b.txt"
                                    ! Body: hi
    "
  `)
})

const body = (pattern: object): RequestPattern => ({ bodyPatterns: [pattern] })

test.each<[RequestPattern, Sent, string]>([
  [{ urlPath: '/a?b=1' }, { url: '/a?b=1' }, 'the query in it never matches. Move it to `queryParameters`'],
  [{ urlPathPattern: '/a\\?b=.*' }, { url: '/a?b=1' }, 'the query in it never matches'],
  [{ url: '/a', queryParameters: { b: { equalTo: '1' } } }, { url: '/a?b=1' }, 'no room for `queryParameters`'],
  [{ url: '/a', queryParameters: { b: { equalTo: '1' } } }, { url: '/a' }, 'no room for `queryParameters`'],
  [{ url: '/a/.*' }, { url: '/a/1' }, 'For a regular expression, use `urlPattern`'],
  [{ urlPath: '/a/[0-9]+' }, { url: '/a/1' }, 'For a regular expression, use `urlPathPattern`'],
  [{ urlPath: '/a/{id}' }, { url: '/a/1' }, 'use `urlPathTemplate`'],
  [{ url: '/a?b' }, { url: '/a/?b' }, 'The request has a trailing slash, and the stub has none.'],
  [{ urlPathTemplate: '/a/{id}/' }, { url: '/a/1' }, 'The stub has a trailing slash, and the request has none.'],
  [{ urlPath: 'a' }, { url: '/a' }, 'must start with a slash'],
  [{ url: 'http://shop.test/a' }, { url: '/a' }, 'Leave out the scheme and the host'],
  [{ url: '/a' }, { url: '/a?b=1' }, 'To allow any query, use `urlPath`'],
  [{ urlPattern: '/a/\\d+' }, { url: '/a/1?b=1' }, 'To allow any query, use `urlPathPattern`'],
  [{ url: '/a?b=1&c=2' }, { url: '/a?c=2&b=1' }, 'in the same order'],
  [{ urlPattern: '/a?b=.*' }, { url: '/a?b=1' }, 'Write `\\?` to start the query'],
  [{ urlPathPattern: '/a/*' }, { url: '/a/b' }, 'Write `/.*`'],
  [{ urlPath: '/Orders' }, { url: '/orders' }, 'URLs are case-sensitive'],
  [{ urlPath: '/café' }, { url: '/caf%C3%A9' }, 'the same percent-encoding'],
  [{ method: 'get' }, {}, 'write `GET`'],
  [{ method: 'GET' }, { method: 'HEAD' }, '`GET_OR_HEAD` serves both'],
  [{ headers: { a: { equalTo: 'Blue' } } }, { headers: { a: 'blue' } }, 'differ only in case'],
  [{ formParameters: { a: { equalTo: '1' } } }, { body: 'a=1' }, 'application/x-www-form-urlencoded'],
  [body({ equalTo: 'a\nb' }), { body: 'a\r\nb\n' }, 'only in white space or line ends'],
  [body({ equalTo: `${'x'.repeat(99)}a` }), { body: `${'x'.repeat(99)}b` }, 'character 100: expected "a", found "b"'],
  [body({ equalToXml: '<a><b>1</b></a>' }), { body: '<a><b>2</b></a>' }, 'Body at /a/b/text(): expected 1, found 2'],
  [
    body({ matchesXPath: { expression: '/a/@b', equalTo: '1' } }),
    { body: '<a b="2"/>' },
    'Body at /a/@b: expected equalTo 1, found 2',
  ],
  [body({ matchesXPath: '//a' }), { body: '<a>' }, 'This is not XML: '],
  [body({ matchesXPath: '//a[' }), { body: '<a/>' }, 'This XPath never matches: '],
  [body({ matchesJsonSchema: { items: { minimum: 1 } } }), { body: '[0]' }, '$[0] must be at least 1'],
  [body({ equalToJson: {} }), { body: '{"a":' }, 'This is not JSON'],
  [body({ equalToJson: [1, 2] }), { body: '[2,1]' }, 'It would match with `ignoreArrayOrder`'],
  [body({ equalToJson: {} }), { body: '{"a":1}' }, 'It would match with `ignoreExtraElements`'],
  [
    body({ equalToJson: { a: 1 } }),
    { body: JSON.stringify({ a: [Array(10_000).fill(0)] }) },
    'found an array that holds over 10000 values',
  ],
  [body({ matchesJsonPath: '$.a.b' }), { body: '{"a":{}}' }, 'Body at $.a.b: expected something, found nothing'],
  [
    body({ matchesJsonPath: { expression: '$.a', equalTo: '1' } }),
    { body: '{"a":2}' },
    'Body at $.a: expected equalTo 1, found 2',
  ],
  [
    body({ matchesJsonPath: { expression: '$.a', equalToJson: { b: 1 } } }),
    { body: '{"a":{"b":2}}' },
    'Body at $.a > $.b: expected 1, found 2',
  ],
  [body({ matches: '(a+)+\\1c' }), { body: `${'a'.repeat(5000)}bc` }, 'gave up, which counts as no match'],
  [{ customMatcher: { name: 'nobody' } }, {}, 'No matcher named `nobody` is registered'],
  [{ customMatcher: { name: 'broken' } }, {}, 'The matcher failed: '],
])('explains %j', async (request, sent, note) => {
  expect(await explain({ request }, sent)).toContain(note)
})

test('lets no control character of the request or the stub through', async () => {
  const nasty = 'a\u001b[2J\u009b\u202e\r\u0007'
  const request = {
    url: '/',
    headers: { [nasty]: { equalTo: 'x' }, h: { equalTo: 'x' } },
    ...body({ equalToJson: {} }),
  }

  const text = await explain(
    { name: nasty, request },
    { url: `/${nasty}`, headers: { h: nasty }, body: JSON.stringify({ [nasty]: nasty }) },
  )

  expect(text).toContain('a\\u001b[2J\\u009b\\u202e\\r\\u0007')
  expect(text.replaceAll('\n', '')).toMatch(/^[ -~]*$/)
})

test('stays short for a huge body and for a stub with hundreds of parts', async () => {
  const headers = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`h${n}`, { equalTo: 'x' }]))

  const hugeBody = await explain({ request: body({ equalTo: 'y\n'.repeat(100_000) }) }, { body: 'x'.repeat(5_000_000) })
  const manyParts = await explain({ request: { headers } }, {})

  expect(hugeBody.length).toBeLessThan(4000)
  expect(manyParts).toContain('(261 more parts are not shown)')
})
