import { promisify } from 'node:util'
import * as grpc from '@grpc/grpc-js'
import { loadSync } from '@grpc/proto-loader'
import { describe, expect, onTestFinished, test } from 'vitest'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'

const JSON_TYPE = { 'Content-Type': 'application/json' }
const GET = { method: 'GET', url: '/', headers: '', body: '', isBase64: false }

const ui = (url: string, path: string, json?: object) => call(`${url}/__admin/ui/api/${path}`, { json })
const newestRow = async (url: string) => (await ui(url, 'overview')).json.space.journal.added.at(-1)
const draftOfNewest = async (url: string) => (await ui(url, `requests/${(await newestRow(url)).id}/stub`)).json

describe('checking the text of a stub', () => {
  test.each([
    ['broken JSON', '{\n  "name": "a"\n  "priority": 1\n}', false, ['error', 3, 3], /comma/],
    ['text after the end', '{ "request": {} }\n, "response": {} }', false, ['error', 2, 1], /after the end/],
    ['a list', '[]', false, ['error', 1, 1], /an object/],
    ['a regex that does not compile', '{ "request": {\n "urlPattern": "(" } }', false, ['error', 2, 2], /\(|group/],
    [
      'a bad template',
      '{ "response": { "transformers": ["response-template"],\n "body": "{{#if a}}" } }',
      true,
      ['error', 2, 2],
      /line 1/,
    ],
    [
      'a field with no effect',
      '{ "request": { "url": "/a",\n "urlPath": "/b" } }',
      true,
      ['warning', 2, 2],
      /no effect/,
    ],
  ])('finds %s', async (_, text, isAccepted, [severity, line, column], message) => {
    const { url } = await testServer()
    const remarks = [{ severity, line, column, message: expect.stringMatching(message) }]
    expect((await ui(url, 'check', { text })).json).toMatchObject({ isAccepted, remarks })
    expect((await ui(url, 'stubs')).json).toEqual([])
    expect((await ui(url, 'save', { text })).status).toBe(isAccepted ? 200 : 422)
  })
})

test('the editor says what validate would: a body file that is missing here, and a query in the path', async () => {
  const { url } = await testServer()
  await call(`${url}/__ns/mine/__admin/files/a.txt`, { method: 'PUT', body: 'a' })
  const text = JSON.stringify({ request: { urlPath: '/a?b' }, response: { bodyFileName: 'a.txt' } })
  const messages = async (route) => (await ui(url, route, { text })).json.remarks.map(({ message }) => message)

  expect(await messages('check')).toEqual([
    'there is no file __files/a.txt',
    expect.stringContaining('without the query'),
  ])
  expect(await messages('check?namespace=mine')).toEqual([expect.stringContaining('without the query')])
})

describe('a stub made from a request', () => {
  test.each(
    Object.entries({
      'a query with repeats': { path: '/a?x=1&y=2&y=3&__proto__=4' },
      JSON: { headers: JSON_TYPE, body: '{"2":1.0,"1":9007199254740993}' },
      'a JSON string': { headers: JSON_TYPE, body: '"text"' },
      'JSON with a query that is no GraphQL': { headers: JSON_TYPE, body: '{"query":"red shoes"}' },
      XML: { headers: { 'Content-Type': 'text/xml' }, body: '<a>\r\n<b/></a>' },
      text: { method: 'PATCH', body: 'Köln\r\n' },
      bytes: { headers: { 'Content-Type': 'image/png' }, body: Buffer.from([0, 255, 1]) },
    }),
  )('matches one with %s, also as the test panel sends it', async (_, request) => {
    const { url } = await testServer()
    await call(url, request)
    const { text, sample } = await draftOfNewest(url)
    const { id } = (await ui(url, 'save', { text })).json

    expect(text).not.toContain('customMatcher')
    expect((await call(url, request)).headers['matched-stub-id']).toBe(id)
    expect((await ui(url, 'send', sample)).json.stubId).toBe(id)
  })

  test('has the reply that was given, as JSON to edit, and wins over the stub that gave it', async () => {
    const api = await testServer()
    await api.stubFor({ priority: 1, response: { status: 201, headers: JSON_TYPE, body: '{"price":1.50}' } })
    await call(api.url)
    const { text } = await draftOfNewest(api.url)
    expect(text).toMatch(/"status": 201.*"jsonBody": \{\s+"price": 1\.50/s)

    await ui(api.url, 'save', { text: text.replace('1.50', '2.50') })
    expect((await call(api.url)).text).toBe('{"price":2.50}')
  })

  test('takes a GraphQL query however it is written', async () => {
    const { url } = await testServer()
    const ask = (query: string, id: number) =>
      call(`${url}/api`, { headers: JSON_TYPE, json: { query, variables: { id } } })
    await ask('query User($id: ID) { user(id: $id) { name age } }', 1)
    expect(await newestRow(url)).toMatchObject({ protocol: 'GraphQL', operation: 'User' })
    await ui(url, 'save', { text: (await draftOfNewest(url)).text })

    expect((await ask('query User($id:ID){user(id:$id){age name}}', 1)).json).toEqual({ data: {} })
    expect((await ask('query User($id:ID){user(id:$id){age name}}', 2)).status).toBe(404)
  })

  test('answers a gRPC call', async () => {
    const proto = 'syntax = "proto3"; message Text { string text = 1; } service Echo { rpc Say(Text) returns (Text); }'
    const rootDir = scratchFolder({ 'grpc/echo.proto': proto })
    const { url, port } = await testServer({ rootDir })
    const { Echo } = grpc.loadPackageDefinition(loadSync(`${rootDir}/grpc/echo.proto`))
    const client = new Echo(`127.0.0.1:${port}`, grpc.credentials.createInsecure(), { 'grpc.enable_http_proxy': 0 })
    onTestFinished(() => client.close())
    const say = promisify(client.Say.bind(client))

    await expect(say({ text: 'hi' })).rejects.toMatchObject({ code: grpc.status.UNIMPLEMENTED })
    expect(await newestRow(url)).toMatchObject({ protocol: 'gRPC', url: '/Echo/Say' })
    const { text, sample } = await draftOfNewest(url)
    await ui(url, 'save', { text: text.replace('"jsonBody": {}', '"jsonBody": { "text": "ho" }') })

    expect(await say({ text: 'hi' })).toEqual({ text: 'ho' })
    await expect(say({ text: 'other' })).rejects.toMatchObject({ code: grpc.status.UNIMPLEMENTED })
    expect((await ui(url, 'send', sample)).json.body.text).toBe('{"text":"ho"}')
  })
})

describe('the test panel', () => {
  test.each([
    { method: { oneOf: ['PUT', 'POST'] }, urlPathTemplate: '/a/{x}/{y}', pathParameters: { x: { equalTo: 'b' } } },
    {
      urlPathPattern: '/items/[0-9]+',
      queryParameters: { q: { contains: 'a b&c' }, n: { hasExactly: [{ equalTo: '1' }, { equalTo: '2' }] } },
    },
    {
      headers: { 'X-A': { matches: 'Bearer .+' } },
      cookies: { c: { equalTo: '1' } },
      basicAuthCredentials: { username: 'u', password: 'p' },
    },
    { formParameters: { name: { equalTo: 'Köln' } } },
    { bodyPatterns: [{ equalToJson: { a: [1] } }] },
    { bodyPatterns: [{ binaryEqualTo: 'AP8=' }] },
    {
      urlPath: '/api',
      customMatcher: {
        name: 'equal-to-graphql-query',
        parameters: { query: 'query A($n: Int) { a(n: $n) }', variables: { n: 1 } },
      },
    },
  ])('starts with a request that matches %j', async (request) => {
    const api = await testServer()
    const { id } = await api.stubFor({ request })
    const { sample } = (await ui(api.url, `stubs/${id}`)).json
    expect((await ui(api.url, 'send', sample)).json.stubId).toBe(id)
  })

  test('sends what a browser cannot, and reports a delay or a fault instead of suffering it', async () => {
    const api = await testServer()
    await api.stubFor({
      request: { method: 'TRACE', host: { equalTo: 'shop.localhost' }, cookies: { a: { equalTo: '1' } } },
      response: { fixedDelayMilliseconds: 600_000, fault: 'EMPTY_RESPONSE' },
    })
    const sent = await ui(api.url, 'send', { ...GET, method: 'TRACE', headers: 'Host: shop.localhost\n\nCookie: a=1' })
    expect(sent.json).toMatchObject({ delay: 600_000, failure: 'EMPTY_RESPONSE' })
  })

  test("reaches only its own space's stubs", async () => {
    const api = await testServer({ enableBrowserProxying: true })
    const upstream = await testUpstream()
    const host = `127.0.0.1:${upstream.port}`
    const attempts = [
      { url: '/__admin/mappings' },
      { url: '/__ns/blue/a' },
      { headers: 'X-Stubwire-Namespace: blue' },
      { url: `//${host}/` },
      { headers: `Host: ${host}\nProxy-Connection: keep-alive` },
    ]
    for (const attempt of attempts) expect((await ui(api.url, 'send', { ...GET, ...attempt })).json.status).toBe(404)
    expect((await ui(api.url, 'send', { ...GET, url: upstream.url })).status).toBe(422)
    expect(upstream.received).toEqual([])
    expect((await ui(api.url, 'overview')).json.namespaces).toEqual([])
  })

  test.each([
    [{ method: 'GET /' }, /a method such as GET/],
    [{ url: '/a b' }, /a path that starts with \//],
    [{ headers: 'A: 1\nno colon' }, /"no colon" is no header/],
    [{ body: 'not base64!', isBase64: true }, /not base64/],
  ])('refuses %j', async (change, reason) => {
    const { url } = await testServer()
    expect((await ui(url, 'send', { ...GET, ...change })).json.errors[0].detail).toMatch(reason)
  })

  test('shows the start of a proxied reply that never ends', async () => {
    const api = await testServer()
    const upstream = await testUpstream((_, response) => response.write('x'.repeat(400_000)))
    await api.stubFor({ response: { proxyBaseUrl: upstream.url } })
    expect((await ui(api.url, 'send', GET)).json.body).toMatchObject({ kind: 'text', isCut: true })
  })
})
