import { describe, expect, test, vi } from 'vitest'
import { defineExtension, ok, okJson, unauthorized } from '../../src/index.ts'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'

const serverWith = (parts, options = {}) =>
  testServer({ extensions: [defineExtension({ name: 'mine', ...parts })], ...options })

test('a request filter lets a request pass, changes it, or answers it', async () => {
  const api = await serverWith({
    async requestFilter(request) {
      if (!request.headers.has('authorization')) return unauthorized()
      return request.path === '/old' ? request.with({ url: '/new' }) : undefined
    },
  })
  await api.stubFor({ request: { url: '/new' }, response: { body: 'here' } })
  const headers = { authorization: 'yes' }

  expect((await call(`${api.url}/new`)).status).toBe(401)
  expect((await call(`${api.url}/new`, { headers })).text).toBe('here')
  expect((await call(`${api.url}/old`, { headers })).text).toBe('here')
  expect((await call(`${api.url}/__admin/health`)).status).toBe(200)
})

test('a custom matcher gets its parameters, and also serves verification', async () => {
  const api = await serverWith({
    matchers: { longer: (request, { parameters }) => request.body.length > parameters.than },
  })
  const request = { customMatcher: { name: 'longer', parameters: { than: 3 } } }
  await api.stubFor({ request })

  expect((await call(api.url, { body: 'abc' })).status).toBe(404)
  expect((await call(api.url, { body: 'abcd' })).status).toBe(200)
  expect((await api.admin.countRequests(request)).count).toBe(1)
})

test('transformers run where they are named or everywhere, with parameters and __files', async () => {
  const api = await serverWith(
    {
      responseDefinitionTransformers: {
        greet: async (_definition, { parameters, files }) => ok(`${await files.read('hello.txt')} ${parameters.who}`),
      },
      responseTransformers: {
        shout: async (response) => ({ ...response, body: response.body.toString().toUpperCase() }),
        stamp: {
          global: true,
          transform: (response) => ({ ...response, headers: response.headers.with('X-Seen', 'yes') }),
        },
      },
    },
    { rootDir: scratchFolder({ '__files/hello.txt': 'hello' }) },
  )
  await api.stubFor({ request: { url: '/plain' }, response: { body: 'plain' } })
  await api.stubFor({
    request: { url: '/a' },
    response: { transformers: ['greet', 'shout'], transformerParameters: { who: 'Ada' } },
  })

  expect(await call(`${api.url}/a`)).toMatchObject({ text: 'HELLO ADA', headers: { 'x-seen': 'yes' } })
  expect(await call(`${api.url}/plain`)).toMatchObject({ text: 'plain', headers: { 'x-seen': 'yes' } })
})

test('a response transformer gets a proxied reply whole and unzipped', async () => {
  const { gzipSync } = await import('node:zlib')
  const upstream = await testUpstream((_request, response) => {
    const zipped = gzipSync('from far away')
    response.setHeader('Content-Encoding', 'gzip').write(zipped.subarray(0, 5))
    setTimeout(() => response.end(zipped.subarray(5)), 5)
  })
  const api = await serverWith({
    responseTransformers: { shout: (response) => ({ ...response, body: `${response.body}!` }) },
  })
  await api.stubFor({ response: { proxyBaseUrl: upstream.url, transformers: ['shout'] } })

  expect((await call(api.url)).text).toBe('from far away!')
})

test('request data that a transformer copies is not read as a template, unless it asks for that', async () => {
  const api = await serverWith(
    {
      responseDefinitionTransformers: {
        echo: (definition, { request }) => ({ ...definition, body: `${definition.body} ${request.text}` }),
        templated: () => ({ body: '{{request.method}}', transformers: ['response-template'] }),
      },
    },
    { globalResponseTemplating: true },
  )
  await api.stubFor({ request: { url: '/echo' }, response: { body: '{{request.path}}', transformers: ['echo'] } })
  await api.stubFor({ request: { url: '/templated' }, response: { transformers: ['templated'] } })

  expect((await call(`${api.url}/echo`, { body: '{{now}}' })).text).toBe('/echo {{now}}')
  expect((await call(`${api.url}/templated`)).text).toBe('GET')
})

test('a listener is told of the four phases, or of those that the stub names', async () => {
  const told = []
  const listener = (who) => ({
    beforeMatch: ({ stub }) => void told.push(`${who} beforeMatch ${stub}`),
    afterMatch: ({ stub }) => void told.push(`${who} afterMatch ${stub.name}`),
    beforeResponseSent: ({ event }) => void told.push(`${who} beforeResponseSent ${event.response.body}`),
    afterComplete: ({ event, parameters }) =>
      void told.push(`${who} afterComplete ${event.request.url} ${parameters.tag}`),
  })
  const api = await serverWith({ listeners: { all: { global: true, ...listener('all') }, named: listener('named') } })
  const serveEventListeners = [{ name: 'named', parameters: { tag: 'x' }, requestPhases: ['AFTER_COMPLETE'] }]
  await api.stubFor({ name: 'greeting', response: { body: 'hi' }, serveEventListeners })

  await call(`${api.url}/a`)

  await vi.waitFor(() =>
    expect(told).toEqual([
      'all beforeMatch undefined',
      'all afterMatch greeting',
      'all beforeResponseSent hi',
      'all afterComplete /a undefined',
      'named afterComplete /a x',
    ]),
  )
})

test('an admin route gets its variables and the admin interface, behind the same guard', async () => {
  const handle = async (_request, { variables, admin }) =>
    okJson({ ...variables, stubs: (await admin.listStubs()).meta.total })
  const api = await serverWith(
    { adminRoutes: [{ method: 'GET', path: '/ext/count/{label}', handle }] },
    { adminApiBasicAuth: 'a:b' },
  )
  await api.stubFor({})

  expect((await call(`${api.url}/__admin/ext/count/a%20b`, { auth: 'a:b' })).json).toEqual({ label: 'a b', stubs: 1 })
  expect((await call(`${api.url}/__admin/ext/count/a`)).status).toBe(401)
})

test('a recorded-stub transformer sees the exchange and the parameters', async () => {
  const upstream = await testUpstream()
  const api = await serverWith({
    recordedStubTransformers: {
      label: (stub, { event, parameters }) => ({ ...stub, name: `${parameters.prefix} ${event.response.body}` }),
    },
  })
  await api.admin.startRecording({
    targetBaseUrl: upstream.url,
    transformers: ['label'],
    transformerParameters: { prefix: 'got' },
  })
  await call(`${api.url}/a`)

  expect((await api.admin.stopRecording()).mappings.map(({ name }) => name)).toEqual(['got from upstream'])
})

describe('an extension that throws fails that request alone, with its name', () => {
  const boom = () => {
    throw new Error('boom')
  }
  const onBad = (request, otherwise) => (request.path === '/bad' ? boom() : otherwise)

  test.for([
    ['a filter', { requestFilter: async (request) => onBad(request) }, {}],
    [
      'a matcher',
      { matchers: { x: (request) => onBad(request, true) } },
      { request: { customMatcher: { name: 'x' } } },
    ],
    [
      'a definition transformer',
      { responseDefinitionTransformers: { x: (given, { request }) => onBad(request, given) } },
      { response: { transformers: ['x'] } },
    ],
    [
      'a response transformer',
      { responseTransformers: { x: async (given, { request }) => onBad(request, given) } },
      { response: { transformers: ['x'] } },
    ],
    ['a listener', { listeners: { x: { global: true, beforeResponseSent: ({ request }) => onBad(request) } } }, {}],
    [
      'a helper',
      { templateHelpers: { x: boom } },
      { response: { body: "{{#eq request.path.0 'bad'}}{{x}}{{/eq}}", transformers: ['response-template'] } },
    ],
  ])('%s', async ([, parts, mapping]) => {
    const api = await serverWith(parts)
    await api.stubFor(mapping)

    expect(await call(`${api.url}/bad`)).toMatchObject({
      status: 500,
      text: expect.stringContaining('The extension "mine" failed: boom'),
    })
    expect(api.logged).toEqual([expect.stringContaining('The extension "mine" failed: boom')])
    expect((await call(`${api.url}/good`)).status).toBe(200)
  })
})

test('what a transformer returns is checked', async () => {
  const api = await serverWith({ responseDefinitionTransformers: { typo: () => ({ stauts: 200 }), forgot: () => {} } })
  await api.stubFor({ request: { url: '/typo' }, response: { transformers: ['typo'] } })
  await api.stubFor({ request: { url: '/forgot' }, response: { transformers: ['forgot'] } })

  expect((await call(`${api.url}/typo`)).text).toMatch(/"mine".*did you mean `status`/)
  expect((await call(`${api.url}/forgot`)).text).toMatch(/"mine".*Expected a response/)
})

test('a matcher that is asynchronous is an error, not a match', async () => {
  const api = await serverWith({ matchers: { x: async () => false } })
  await api.stubFor({ request: { customMatcher: { name: 'x' } } })
  expect((await call(api.url)).text).toContain('must be synchronous')
})

test('a misspelt part is refused, and a transformer that nobody has is skipped with a warning', async () => {
  await expect(serverWith({ responseTransformer: {} })).rejects.toThrow('did you mean `responseTransformers`?')

  const api = await testServer()
  await api.stubFor({ response: { body: 'as it is', transformers: ['body-transformer'] } })
  expect(api.logged).toEqual([expect.stringContaining('unknown transformer "body-transformer"')])
  expect((await call(api.url)).text).toBe('as it is')
})
