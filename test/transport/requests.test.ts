import { execFile } from 'node:child_process'
import { once } from 'node:events'
import { connect } from 'node:http2'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { dial, eventually, PROTOCOLS, rawGet, respond, serve } from './support.ts'

const CLOSE = 'Connection: close'

describe.each(PROTOCOLS)('a request over %s', (protocol) => {
  test('reaches the handler as it was sent', async () => {
    const server = await serve(undefined, {}, protocol)

    await server.send({
      method: 'PUT',
      path: '/a//b/../%7E?x=1',
      headers: { 'x-tag': ['é', '2'] },
      body: Buffer.from('Åsa'),
    })

    const [request] = server.requests
    expect(request).toMatchObject({
      method: 'PUT',
      url: '/a//b/../%7E?x=1',
      text: 'Åsa',
      scheme: protocol.endsWith('TLS') ? 'https' : 'http',
      protocol: protocol.startsWith('HTTP/2') ? 'HTTP/2.0' : 'HTTP/1.1',
      authority: `127.0.0.1:${server.port}`,
      clientIp: '127.0.0.1',
      browserProxyRequest: false,
    })
    expect(request?.headers.getAll('x-tag')).toEqual(['é', '2'])
    expect(request?.headers.raw.filter((text) => text.startsWith(':'))).toEqual([])
  })

  const zipped = gzipSync('zipped')
  const broken = zipped.subarray(0, 12)
  test.each([
    ['is unzipped without being declared as gzip', zipped, true, Buffer.from('zipped')],
    ['is unzipped even when replies are not zipped', zipped, false, Buffer.from('zipped')],
    ['stays as it is when it only starts like gzip', broken, true, broken],
  ])('has a body that %s', async (_, body, gzip, expected) => {
    const server = await serve(undefined, { gzip }, protocol)
    await server.send({ method: 'POST', body })
    expect(server.requests[0]?.body).toEqual(expected)
  })

  const large = Buffer.alloc(3_000_000)
  const unannounced = protocol.startsWith('HTTP/2') ? {} : { 'transfer-encoding': 'chunked' }
  test.each([
    ['announced', { body: large, headers: { 'content-length': large.length } }],
    ['not announced', { body: large, headers: unannounced }],
    ['seen only after unzipping', { body: gzipSync(Buffer.alloc(1001)) }],
  ])('gets 413 for an excess that is %s, and the next one is served', async (_, call) => {
    const server = await serve(undefined, { maxRequestBodySize: 1000 }, protocol)

    const refused = await server.send({ method: 'POST', ...call })
    const next = await server.send({ method: 'POST', body: Buffer.alloc(1000) })

    expect(refused.status).toBe(413)
    expect(refused.text).toContain('limit of 1000 bytes. Raise it with --max-request-body-size.')
    expect(next.status).toBe(200)
    expect(server.requests).toHaveLength(1)
  })

  test('gets 431 for headers past the limit', async () => {
    const server = await serve(undefined, { maxRequestHeaderSize: 2000 }, protocol)
    const { status, text } = await server.send({ headers: { 'x-big': 'x'.repeat(3000) } })
    expect(status).toBe(431)
    expect(text).toContain('limit of 2000 bytes. Raise it with --jetty-header-request-size.')
  })

  test('keeps every one of many headers', async () => {
    const server = await serve(undefined, {}, protocol)
    await server.send({ headers: { x: Array(1200).fill('1') } })
    expect(server.requests[0]?.headers.getAll('x')).toHaveLength(1200)
  })

  test('gets 500 if the handler fails', async () => {
    const server = await serve(() => Promise.reject(new Error('no luck')), {}, protocol)
    expect(await server.send()).toMatchObject({ status: 500, text: expect.stringContaining('no luck') })
  })
})

describe('HTTP/1', () => {
  test('reads a large body after an offer to upgrade', async () => {
    const server = await serve()
    const offer = { connection: 'Upgrade, HTTP2-Settings', upgrade: 'h2c', 'http2-settings': '' }
    await server.send({ method: 'POST', headers: offer, body: Buffer.alloc(2_000_000) })
    expect(server.requests[0]?.body.length).toBe(2_000_000)
  })

  test('respells the headers that WireMock respells, and no others', async () => {
    const server = await serve()
    const lines = ['user-AGENT: A', 'x-OWN: B', 'content-type: application/json; charset=utf-8', 'connection: Close']

    await dial(server.port, rawGet('/', ...lines)).received

    expect(server.requests[0]?.headers.toJSON()).toEqual({
      Host: 'test',
      'User-Agent': 'A',
      'x-OWN': 'B',
      'Content-Type': 'application/json; charset=UTF-8',
      Connection: 'close',
    })
  })

  test('answers HTTP/1.0 without chunks', async () => {
    const server = await serve()
    expect(await dial(server.port, 'GET / HTTP/1.0\r\n\r\n').received).toMatch(/\r\n\r\nhello$/)
    expect(server.requests[0]?.protocol).toBe('HTTP/1.0')
  })

  test('is recognised when its first bytes could still be HTTP/2', async () => {
    const server = await serve()
    const { socket, received } = dial(server.port, 'P')
    await sleep(20)
    socket.write(`UT / HTTP/1.1\r\n${CLOSE}\r\n\r\n`)
    expect(await received).toMatch(/^HTTP\/1.1 200 OK/)
  })

  test.each([[[]], [['-H', 'transfer-encoding: chunked']]])(
    'declines an upgrade to h2c, body and all %j',
    async (more) => {
      const server = await serve((request) => ({ response: respond(request.text) }))
      const url = `http://127.0.0.1:${server.port}/`
      const flags = ['-sS', '--noproxy', '*', '--http2', '-d', 'abc', '-w', ' %{http_version} %{num_connects};']

      const { stdout } = await promisify(execFile)('curl', [...flags, ...more, url, url])

      expect(stdout).toBe('abc 1.1 1;abc 1.1 0;')
    },
  )

  test('invites a body that the client holds back', async () => {
    const server = await serve()
    const { socket, received } = dial(server.port, rawGet('/', 'Expect: 100-continue', 'Content-Length: 2', CLOSE))

    await once(socket, 'data')
    socket.write('hi')

    expect(await received).toMatch(/^HTTP\/1.1 100 Continue\r\n\r\nHTTP\/1.1 200 OK/)
    expect(server.requests[0]?.text).toBe('hi')
  })

  test('does not invite a body that is too large', async () => {
    const server = await serve(undefined, { maxRequestBodySize: 1 })
    const { received } = dial(server.port, rawGet('/', 'Expect: 100-continue', 'Content-Length: 2'))
    expect(await received).toMatch(/^HTTP\/1.1 413 /)
  })

  test.each([
    ['an unknown method', 'FOO / HTTP/1.1\r\n\r\n', 'a method that Node'],
    ['a bad header', rawGet('/', 'no colon'), 'not valid HTTP/1.1: Invalid header token'],
    ['unescaped bytes in the URL', rawGet('/caf\xc3\xa9'), 'Percent-encode'],
    ['a bad chunk', `${rawGet('/', 'Transfer-Encoding: chunked')}zz\r\n`, 'chunk size'],
    ['TLS', '\x16\x03\x01', 'speaks plain HTTP'],
    ['HTTP/2 when that is off', 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n', 'HTTP/2 is switched off'],
  ])('explains its 400 for %s', async (_, bytes, explanation) => {
    const server = await serve(undefined, { http2: false })
    const received = await dial(server.port, bytes).received
    expect(received).toMatch(/^HTTP\/1.1 400 Bad Request/)
    expect(received).toContain(explanation)
    expect(server.requests).toEqual([])
  })

  test('answers pipelined requests in order, and a bad one last', async () => {
    const server = await serve(({ path }) => ({ response: respond(path), delay: path === '/slow' ? 50 : 0 }))
    const received = await dial(server.port, `${rawGet('/slow')}${rawGet('/quick')}nonsense\r\n`).received
    expect(received).toMatch(/\/slow.*\/quick.*400 Bad Request/s)
  })

  test('answers a client that has finished sending', async () => {
    const server = await serve({ response: respond('late'), delay: 20 })
    const { socket, received } = dial(server.port, rawGet())
    socket.end()
    expect(await received).toContain('late')
  })
})

describe('HTTP/2', () => {
  test('reads unescaped bytes in a URL as UTF-8', async () => {
    const server = await serve(undefined, {}, 'HTTP/2')
    await server.send({ path: Buffer.from('/?q=café').toString('latin1') })
    expect(server.requests[0]?.url).toBe('/?q=café')
  })

  test('invites a body that the client holds back', async () => {
    const server = await serve()
    const session = connect(`http://127.0.0.1:${server.port}`)
    const stream = session.request({ ':method': 'POST', expect: '100-continue' })

    await once(stream, 'continue')
    await once(stream.end('hi'), 'response')
    session.destroy()

    expect(server.requests[0]?.text).toBe('hi')
  })

  test('does not pass on a request that was reset half way', async () => {
    const seen: string[] = []
    const server = await serve(undefined, { takeStream: (_, { path }) => seen.push(path) < 0 })
    const session = connect(`http://127.0.0.1:${server.port}`)
    const stream = session.request({ ':method': 'POST', ':path': '/half' }).on('error', () => {})
    stream.write('half')
    await eventually(() => expect(seen).toEqual(['/half']))

    stream.destroy(new Error('gone'))
    await once(session.request({ ':path': '/whole' }), 'response')
    session.destroy()

    expect(server.requests.map(({ path }) => path)).toEqual(['/whole'])
  })

  test('lets takeStream answer a stream, with its body unread', async () => {
    const server = await serve(
      undefined,
      {
        takeStream(stream, head) {
          if (head.path === '/fail') throw new Error('no luck')
          if (head.path !== '/echo') return false
          stream.respond({ ':status': 202 })
          stream.pipe(stream)
          return true
        },
      },
      'HTTP/2',
    )

    expect(await server.send({ method: 'POST', path: '/echo', body: 'mine' })).toMatchObject({
      status: 202,
      text: 'mine',
    })
    await expect(server.send({ path: '/fail' })).rejects.toThrow('NGHTTP2_INTERNAL_ERROR')
    expect(await server.send({ path: '/other' })).toMatchObject({ text: 'hello' })
    expect(server.requests.map(({ path }) => path)).toEqual(['/other'])
  })
})
