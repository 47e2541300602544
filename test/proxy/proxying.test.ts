import { createHash } from 'node:crypto'
import { once } from 'node:events'
import type { ServerResponse } from 'node:http'
import { connect as connectHttp2 } from 'node:http2'
import { connect } from 'node:net'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { call, testServer, testUpstream } from '../support/servers.ts'
import { eventually, open, proxied } from './support.ts'

const MEGABYTE = Buffer.alloc(1024 * 1024, 'abcdefg')
const shout = {
  name: 'shout',
  responseTransformers: { shout: (reply) => ({ ...reply, body: `${reply.body}`.toUpperCase() }) },
}
const transformed = { options: { extensions: [shout], proxyTimeout: 1000 }, response: { transformers: ['shout'] } }
const portsOf = ({ received }) => new Set(received.map(({ clientPort }) => clientPort))
const notingPort = (then) => (request, reply) =>
  then(Object.assign(request, { clientPort: request.socket.remotePort }), reply)

/** An upstream handler that sends so many megabytes as fast as they are taken. */
function download(megabytes: number) {
  const progress = { sent: 0 }
  const handle = async (_, reply) => {
    reply.writeHead(200, { 'Content-Length': megabytes * MEGABYTE.length })
    for (; progress.sent < megabytes; progress.sent++) if (!reply.write(MEGABYTE)) await once(reply, 'drain')
    reply.end()
  }
  return { progress, handle }
}

describe('a proxied reply', () => {
  test('that is an event stream passes as it comes, and ends at the service when the client leaves', async () => {
    let source: ServerResponse
    const { api } = await proxied((_, reply) => {
      source = reply.writeHead(200, { 'Content-Type': 'text/event-stream' })
      source.flushHeaders()
    })
    const reply = await open(api.url)

    for (const event of ['data: 1\n\n', 'data: 2\n\n']) {
      source.write(event)
      expect(`${await once(reply, 'data')}`).toBe(event)
    }
    reply.destroy()

    await once(source, 'close')
    const logged = async () => (await api.admin.listServeEvents()).requests[0].response.body
    await eventually(async () => expect(await logged()).toBe('data: 1\n\ndata: 2\n\n'))
  })

  test('is read no faster than the client reads it, whose slowness is not taken for silence', async () => {
    const { progress, handle } = download(128)
    const { api } = await proxied(handle, { options: { proxyTimeout: 1000 } })
    const reply = await open(api.url)

    await sleep(2200)
    expect(progress.sent).toBeLessThan(64)

    const [got, expected] = [createHash('md5'), createHash('md5')]
    for await (const chunk of reply) got.update(chunk)
    for (let n = 0; n < 128; n++) expected.update(MEGABYTE)
    expect(got.digest('hex')).toBe(expected.digest('hex'))
    expect((await api.admin.listServeEvents()).requests[0].response.body).toHaveLength(MEGABYTE.length)
  })

  test('is dropped if the client left before its head came', async () => {
    let source: ServerResponse
    const { api } = await proxied((_, reply) => (source = reply))
    const client = connect(api.port, '127.0.0.1')
    client.write('GET / HTTP/1.1\r\nHost: a\r\n\r\n')
    await eventually(() => expect(source).toBeDefined())

    await once(client.resetAndDestroy(), 'close')
    source.write('the start')

    await eventually(() => expect(source.closed).toBe(true))
  })

  test('is unzipped and whole for a transformer', async () => {
    const zipped = gzipSync('quiet')
    const { api } = await proxied((_, reply) => {
      reply
        .writeHead(200, { 'Content-Encoding': 'gzip' })
        .write(zipped.subarray(0, 9), () => reply.end(zipped.subarray(9)))
    }, transformed)
    expect((await call(api.url)).text).toBe('QUIET')
  })

  test('may have large headers, and loses those of one hop', async () => {
    const headers = { 'X-Large': 'x'.repeat(40_000), Connection: 'X-Hop', 'X-Hop': '1' }
    const { api } = await proxied((_, reply) => reply.writeHead(200, headers).end())
    const reply = await call(api.url, { maxHeaderSize: 50_000 })
    expect([reply.headers['x-large']?.length, reply.headers['x-hop']]).toEqual([40_000, undefined])
  })
})

describe('a proxied request', () => {
  test('arrives with its zipped body, without the headers of one hop, and with the credentials of the URL', async () => {
    const [api, upstream] = [await testServer(), await testUpstream()]
    await api.stubFor({ response: { proxyBaseUrl: upstream.url.replace('//', '//me:pw@') } })
    const headers = { 'Content-Encoding': 'gzip', Connection: 'X-Hop', 'X-Hop': '1', 'Proxy-Authorization': 'a' }

    await call(api.url, { body: gzipSync('question'), headers })

    const [{ body, headers: got }] = upstream.received
    expect([`${gunzipSync(body)}`, got.authorization]).toEqual(['question', `Basic ${btoa('me:pw')}`])
    expect(Object.keys(got).filter((name) => /^(x|proxy)-/.test(name))).toEqual([])
  })

  test('from an HTTP/2 client may have a path that is not ASCII', async () => {
    const { api, upstream } = await proxied()
    const session = connectHttp2(api.url)
    const path = Buffer.from('/€?q=é').toString('latin1')
    expect(await text(session.request({ ':path': path }).end())).toBe('from upstream')
    session.close()
    expect(upstream.received[0].url).toBe('/%E2%82%AC?q=%C3%A9')
  })

  test.each(['/api@OTHER/a', '/api//OTHER/a', '/api:1@OTHER/', '/api\\@OTHER/', '/api/../../a', '/api?@OTHER'])(
    'for %s cannot change the host',
    async (pattern) => {
      const other = await testUpstream()
      const { api, upstream } = await proxied(undefined, { response: { proxyUrlPrefixToRemove: '/api' } })
      const path = pattern.replace('OTHER', `127.0.0.1:${other.port}`)

      await call(api.url, { path, headers: { Host: `127.0.0.1:${other.port}` } })

      expect(upstream.received.map(({ url }) => url)).toEqual([path.replace(/^\/api\/?/, '/')])
      expect(other.received).toEqual([])
    },
  )
})

describe('connections', () => {
  test.each([
    ['whole', (_, reply) => reply.end('a')],
    ['streamed', (_, reply) => reply.write('a', () => setTimeout(() => reply.end('b'), 5))],
  ])('are used again after a %s reply', async (_, handle) => {
    const { api, upstream } = await proxied(notingPort(handle))
    for (let n = 0; n < 15; n++) expect((await call(api.url)).status).toBe(200)
    expect(portsOf(upstream).size).toBe(1)
  })

  test('keep to their limit in a burst', async () => {
    const slow = notingPort((_, reply) => setTimeout(() => reply.end(), 10))
    const { api, upstream } = await proxied(slow, { options: { maxHttpClientConnections: 2 } })
    const replies = await Promise.all(Array.from({ length: 12 }, () => call(api.url)))
    expect([new Set(replies.map(({ status }) => status)), portsOf(upstream).size]).toEqual([new Set([200]), 2])
  })

  test('that failed or were waited for in vain leave their place to others', async () => {
    const { api } = await proxied(({ url }, reply) => url === '/ok' && reply.end(), {
      options: { maxHttpClientConnections: 1, proxyTimeout: 700 },
    })
    const replies = await Promise.all([1, 2, 3].map(() => call(api.url)))
    expect([...replies, await call(`${api.url}/ok`)].map(({ status }) => status)).toEqual([504, 504, 504, 200])
  })

  test('are closed when the server stops', async () => {
    const { api, upstream } = await proxied(() => {}, { options: { jettyStopTimeout: 1 } })
    const reply = call(api.url).catch(() => {})
    await eventually(() => expect(upstream.received).toHaveLength(1))
    await Promise.all([api.stop(), reply])
    await eventually(() => expect(upstream.received[0].socket.destroyed).toBe(true))
  })
})

describe('a service that fails', () => {
  const raw =
    (bytes: string) =>
    ({ socket }) =>
      socket.end(bytes)
  const breaksOff = (_, reply) => reply.write('part', () => setTimeout(() => reply.destroy(), 20))
  const stalls = (_, reply) => reply.write('part')

  test.each([
    ['hangs up', raw(''), 502, 'gave no reply: socket hang up'],
    ['resets', ({ socket }) => socket.resetAndDestroy(), 502, 'gave no reply'],
    ['does not speak HTTP', raw('SSH-2.0\r\n'), 502, 'gave no reply: Parse Error'],
    [
      'switches protocols',
      raw('HTTP/1.1 101 Switching\r\nConnection: upgrade\r\nUpgrade: a\r\n\r\n'),
      502,
      'gave no reply',
    ],
    ['is silent', () => {}, 504, 'did not answer within 1000 ms'],
    ['breaks off before a transformer', breaksOff, 502, 'broke off its reply'],
    ['stalls before a transformer', stalls, 504, 'fell silent for 1000 ms'],
  ])('and %s is named', async (_, handle, status, reason) => {
    const { api, upstream } = await proxied(handle, transformed)
    expect(await call(api.url)).toMatchObject({ status, text: expect.stringContaining(`${upstream.url} ${reason}`) })
    expect(upstream.received).toHaveLength(1)
  })

  test('by being down is named', async () => {
    const { api, upstream } = await proxied()
    await upstream.stop()
    expect(await call(api.url)).toMatchObject({
      status: 502,
      text: expect.stringMatching(`${upstream.url} .*ECONNREFUSED`),
    })
  })

  test.each([
    ['breaks off', breaksOff, {}],
    ['stalls', stalls, {}],
    ["breaks off during the stub's delay", breaksOff, { fixedDelayMilliseconds: 200 }],
  ])('and %s in a streamed reply cuts that reply, and no other', async (_, handle, response) => {
    const { api } = await proxied((request, reply) => (request.url === '/ok' ? reply.end() : handle(request, reply)), {
      options: { proxyTimeout: 1000 },
      response,
    })
    await expect(call(api.url)).rejects.toThrow(/aborted|hang up/)
    expect((await call(`${api.url}/ok`)).status).toBe(200)
  })
})

describe('a loop', () => {
  test.each(['127.0.0.1', 'localhost'])('to the same server at %s is seen', async (host) => {
    const api = await testServer({ preserveUserAgentProxyHeader: true })
    await api.stubFor({ response: { proxyBaseUrl: `http://${host}:${api.port}` } })
    expect(await call(api.url)).toMatchObject({ status: 508, text: expect.stringContaining('points at itself') })
  })

  test('through a second server is seen', async () => {
    const first = await testServer()
    const second = await testServer({ proxyAll: first.url })
    await first.stubFor({ response: { proxyBaseUrl: second.url } })
    expect((await call(first.url)).status).toBe(508)
  })

  test('is not what a stub makes that proxies to another stub', async () => {
    const api = await testServer()
    await api.stubFor({ request: { url: '/new' }, response: { body: 'new' } })
    await api.stubFor({
      request: { url: '/old/new' },
      response: { proxyBaseUrl: api.url, proxyUrlPrefixToRemove: '/old' },
    })
    expect((await call(`${api.url}/old/new`)).text).toBe('new')
  })
})
