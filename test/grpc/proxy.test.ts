import { once } from 'node:events'
import { request as httpRequest } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { connect as connectTls } from 'node:tls'
import * as grpc from '@grpc/grpc-js'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startCli } from '../support/processes.ts'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'
import { clientFor, framed, invoke, SHOP, SOURCES, shop } from './support.ts'

const metadataOf = (entries) => grpc.Metadata.fromHttp2Headers(entries)

/** A real gRPC service. `calls` collects what it is asked. */
async function realShop(port = 0) {
  const calls = []
  const server = new grpc.Server()
  server.addService(SHOP['shop.Cart'], {
    Add(incoming, reply) {
      calls.push(incoming)
      const { sku } = incoming.request
      if (sku === 'slow') return
      if (sku === 'gone')
        return reply({ code: grpc.status.NOT_FOUND, details: 'no «gone»', metadata: metadataOf({ hint: 'x' }) })
      incoming.sendMetadata(metadataOf({ region: 'north' }))
      reply(null, { sku: `real ${sku}` }, metadataOf({ 'proof-bin': 'AQL/' }))
    },
    List(incoming) {
      for (const sku of ['a', 'b']) incoming.write({ sku })
      incoming.end()
    },
  })
  const bound = await new Promise((resolve, reject) =>
    server.bindAsync(`127.0.0.1:${port}`, grpc.ServerCredentials.createInsecure(), (error, at) =>
      error ? reject(error) : resolve(at),
    ),
  )
  onTestFinished(() => server.forceShutdown())
  return { url: `http://127.0.0.1:${bound}`, port: bound, calls, server }
}

async function expectRealReplies(client) {
  expect(await invoke(client, 'Add', { sku: 'a' })).toMatchObject({
    status: 'OK',
    messages: [{ sku: 'real a' }],
    headers: { region: ['north'] },
    trailers: { 'proof-bin': [Buffer.from([1, 2, 255])] },
  })
  expect(await invoke(client, 'Add', { sku: 'gone' })).toMatchObject({
    status: 'NOT_FOUND',
    details: 'no «gone»',
    trailers: { hint: ['x'] },
  })
  expect(await invoke(client, 'List', {})).toMatchObject({ status: 'OK', messages: [{ sku: 'a' }, { sku: 'b' }] })
}

test('a proxied call gets the real reply, and all calls share a connection', async () => {
  const real = await realShop()
  const { client } = await shop({ proxyAll: real.url })

  await expectRealReplies(client)

  expect(new Set(real.calls.map((incoming) => incoming.getPeer())).size).toBe(1)
})

test('metadata and the deadline go on to the service, as the stub changes them', async () => {
  const real = await realShop()
  const { stub, client } = await shop()
  await stub('Add', {
    proxyBaseUrl: real.url,
    additionalProxyRequestHeaders: { Authorization: 'ours' },
    removeProxyRequestHeaders: ['secret'],
  })
  const key = Buffer.from([0, 200])

  await invoke(
    client,
    'Add',
    {},
    { metadata: { 'key-bin': key, secret: 's', authorization: 'theirs' }, deadline: Date.now() + 50_000 },
  )

  const [{ metadata }] = real.calls
  expect(['key-bin', 'authorization', 'secret'].map((name) => metadata.get(name))).toEqual([[key], ['ours'], []])
  expect(real.calls[0].getDeadline()).toBeLessThan(Number.POSITIVE_INFINITY)
})

test('a recording plays back without the service, and leaves HTTP as it is', async () => {
  const real = await realShop()
  const web = await testUpstream()
  const { api, client } = await shop()
  await api.admin.startRecording({ targetBaseUrl: real.url })
  await api.stubFor({ request: { url: '/web' }, response: { proxyBaseUrl: web.url } })
  await expectRealReplies(client)
  await call(`${api.url}/web`, { body: 'text' })

  const { mappings } = await api.admin.stopRecording()
  real.server.forceShutdown()
  await api.resetAll()

  await expectRealReplies(client)
  expect(mappings.map(({ request }) => request.bodyPatterns)).toEqual(
    expect.arrayContaining([
      [{ equalToJson: '{\n  "sku": "a"\n}', ignoreArrayOrder: true, ignoreExtraElements: false }],
      [expect.objectContaining({ equalTo: 'text' })],
    ]),
  )
  expect(mappings.map(({ response }) => response)).toContainEqual(
    expect.objectContaining({
      status: 200,
      body: '{\n  "sku": "real a"\n}',
      headers: expect.objectContaining({ 'grpc-status-name': 'OK' }),
    }),
  )
})

test('a service that is away is UNAVAILABLE, and is found again when it is back', async () => {
  const real = await realShop()
  const { client } = await shop({ proxyAll: real.url })
  await invoke(client, 'Add', {})

  real.server.forceShutdown()
  expect(await invoke(client, 'Add', {})).toMatchObject({
    status: 'UNAVAILABLE',
    details: expect.stringContaining(real.url),
  })

  await realShop(real.port)
  await vi.waitFor(async () => expect((await invoke(client, 'Add', {})).status).toBe('OK'), 10_000)
})

test('a silent service is given up, and its call cancelled', async () => {
  const real = await realShop()
  const { client } = await shop({ proxyAll: real.url, proxyTimeout: 500 })

  expect(await invoke(client, 'Add', { sku: 'slow' })).toMatchObject({
    status: 'UNAVAILABLE',
    details: `${real.url} did not answer within 500 ms.`,
  })
  await vi.waitFor(() => expect(real.calls[0].cancelled).toBe(true), 10_000)
})

test('a target that the rules deny is never called', async () => {
  const real = await realShop()
  const { client } = await shop({ proxyAll: real.url, denyProxyTargets: ['127.0.0.1'] })

  expect(await invoke(client, 'Add', {})).toMatchObject({
    status: 'UNKNOWN',
    details: expect.stringContaining('is refused'),
  })
  expect(real.calls).toEqual([])
})

test('a target that speaks no HTTP/2 is UNAVAILABLE', async () => {
  const { client } = await shop({ proxyAll: (await testUpstream()).url })

  expect(await invoke(client, 'Add', {})).toMatchObject({
    status: 'UNAVAILABLE',
    details: expect.stringContaining('gave no reply'),
  })
})

test('an https target is called over TLS', async () => {
  const real = await shop({ httpsPort: 0 })
  await real.stub('Add', { jsonBody: { sku: 'secure' } }, { scheme: 'https' })
  const { client } = await shop({ proxyAll: real.api.httpsUrl })

  expect((await invoke(client, 'Add', {})).messages).toEqual([{ sku: 'secure' }])
})

test.each([
  [false, '14'],
  [true, '0'],
])(
  'through the forward proxy, with trustAllProxyTargets %s, a home-made certificate gives the status %s',
  async (trustAllProxyTargets, status) => {
    const real = await shop({ httpsPort: 0 })
    await real.stub('Add', { jsonBody: {} })
    const { api } = await shop({ enableBrowserProxying: true, trustAllProxyTargets })
    const path = `localhost:${real.api.httpsPort}`
    const [, socket] = await once(httpRequest(api.url, { method: 'CONNECT', path }).end(), 'connect')
    const createConnection = () => connectTls({ socket, ALPNProtocols: ['h2'], rejectUnauthorized: false })
    const session = connectHttp2(`https://${path}`, { createConnection })
    onTestFinished(() => session.destroy())

    const stream = session.request({ ':method': 'POST', ':path': '/shop.Cart/Add', 'content-type': 'application/grpc' })
    const [headers] = await once(stream.end(framed(Buffer.alloc(0))), 'response')

    expect(headers['grpc-status'] ?? (await once(stream.resume(), 'trailers'))[0]['grpc-status']).toBe(status)
  },
)

test('a proxy that points at itself ends', async () => {
  const { api, stub, client } = await shop()
  await stub('Add', { proxyBaseUrl: api.url })

  expect((await invoke(client, 'Add', {})).details).toContain('the proxy points at itself')
})

test('two proxies that point at each other end', async () => {
  const [one, other] = [await shop(), await shop()]
  await one.stub('Add', { proxyBaseUrl: other.api.url })
  await other.stub('Add', { proxyBaseUrl: one.api.url })

  expect((await invoke(one.client, 'Add', {})).details).toContain('in a loop')
})

test('`stubwire record` records a real service, and the stubs play it back', async () => {
  const real = await realShop()
  const rootDir = scratchFolder(SOURCES['.proto files'])
  const program = await startCli('record', real.url, '--root-dir', rootDir)
  onTestFinished(async () => void (await program.stop('SIGKILL')))

  await expectRealReplies(clientFor(new URL(program.url).port))
  await program.stop()
  real.server.forceShutdown()

  await expectRealReplies(clientFor((await testServer({ rootDir })).port))
})

test('with fail-over the real service answers, and the stub when that is slow, down or cannot be asked', async () => {
  const real = await realShop()
  const { stub, client } = await shop()
  const failover = { proxyBaseUrl: real.url, transformers: ['proxy-failover'], jsonBody: { sku: 'spare' } }
  const answerTo = async (sku) => (await invoke(client, 'Add', { sku })).messages

  await stub('Add', failover)
  expect(await answerTo('a')).toMatchObject([{ sku: 'real a' }])

  await stub('Add', { ...failover, transformerParameters: { timeoutMilliseconds: 50 } })
  expect(await answerTo('slow')).toMatchObject([{ sku: 'spare' }])

  await stub('Chat', failover)
  expect((await invoke(client, 'Chat', [{}])).messages).toMatchObject([{ sku: 'spare' }])

  real.server.forceShutdown()
  expect(await answerTo('a')).toMatchObject([{ sku: 'spare' }])
})

test('a stream from the client is not proxied', async () => {
  const { client } = await shop({ proxyAll: (await realShop()).url })

  expect(await invoke(client, 'Chat', [{}])).toMatchObject({
    status: 'UNIMPLEMENTED',
    details: expect.stringContaining('cannot be proxied'),
  })
})
