import { once } from 'node:events'
import { connect, type Socket } from 'node:net'
import { text as readText } from 'node:stream/consumers'
import { connect as connectTls } from 'node:tls'
import { gzipSync } from 'node:zlib'
import { describe, expect, onTestFinished, test } from 'vitest'
import type { ListenerOptions } from '../../src/transport/options.ts'
import { dial, eventually, rawGet, respond, serve, type TestServer } from './support.ts'

// Requests that are sent in one piece are read in one turn of the event loop, and so are answered as a batch.

const rawPost = (body: string): string =>
  `POST / HTTP/1.1\r\nHost: test\r\nContent-Length: ${body.length}\r\n\r\n${body}`
const LAST = rawGet('/last', 'Connection: close')

test('requests with and without a body reach the handler in the order sent', async () => {
  const server = await serve()
  await dial(server.port, rawPost('one') + rawGet('/two') + rawPost('three') + LAST).received
  expect(server.requests.map(({ text, path }) => text || path)).toEqual(['one', '/two', 'three', '/last'])
})

test('a zipped body among them is unzipped, and its reply keeps its place', async () => {
  const server = await serve(({ text, path }) => ({ response: respond(`<${text || path}>`) }))
  const received = await dial(server.port, rawPost(gzipSync('zipped').toString('latin1')) + LAST).received
  expect(received.match(/<.*>/g)).toEqual(['<zipped>', '</last>'])
})

test('a body that is still on its way does not hold up the requests before it', async () => {
  const server = await serve(({ text, path }) => ({ response: respond(`<${text || path}>`) }))
  const { socket, received } = dial(server.port, rawGet('/first') + rawPost('in two').slice(0, -3))
  await once(socket, 'data')
  socket.write(`two${LAST}`)
  expect((await received).match(/<.*>/g)).toEqual(['</first>', '<in two>', '</last>'])
})

test('a client may pipeline more requests than it may have open, if they are answered at once', async () => {
  const server = await serve()
  const received = await dial(server.port, rawGet().repeat(30_000) + LAST).received
  expect(received.match(/hello/g)).toHaveLength(30_001)
})

test('replies that are ready leave before a run of slow requests is over', async () => {
  const answered: number[] = []
  const server = await serve(() => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)
    return { response: respond(), onDone: () => answered.push(server.requests.length) }
  })
  dial(server.port, rawGet().repeat(5))
  await eventually(() => expect(answered).toHaveLength(5))
  expect(answered[0]).toBe(1)
})

test('a request that is read just after the listener was told to close is still answered', async () => {
  const server = await serve(undefined, { onTraffic: ({ kind }) => kind === 'incoming' && void server.close() })
  expect(await dial(server.port, rawGet()).received).toContain('hello')
})

test('an error that nobody catches in one reply does not lose the others', async () => {
  const uncaught: Error[] = []
  process.setUncaughtExceptionCaptureCallback((error) => uncaught.push(error))
  onTestFinished(() => process.setUncaughtExceptionCaptureCallback(null))
  const server = await serve(({ path }) => ({
    response: respond(`<${path}>`),
    onDone() {
      if (path === '/faulty') throw new Error('from onDone')
    },
  }))

  const received = await dial(server.port, rawGet('/faulty') + LAST).received

  expect(received.match(/<.*>/g)).toEqual(['</faulty>', '</last>'])
  expect(uncaught).toEqual([new Error('from onDone')])
})

describe.each<[string, Partial<ListenerOptions>]>([
  ['a plain socket', {}],
  ['TLS', { tls: {} }],
  ['a socket whose traffic is logged', { onTraffic() {} }],
])('over %s', (_, options) => {
  const post = (body: string, ...lines: string[]): string => `${rawGet('/', ...lines).replace('GET', 'POST')}${body}`

  async function connected(): Promise<{ server: TestServer; socket: Socket }> {
    const server = await serve(({ text, path }) => ({ response: respond(`<${text || path}>`) }), options)
    const place = { port: server.port, host: '127.0.0.1', rejectUnauthorized: false }
    const socket = options.tls ? connectTls(place) : connect(place)
    onTestFinished(() => void socket.destroy())
    await once(socket, options.tls ? 'secureConnect' : 'connect')
    return { server, socket }
  }

  test.each([
    ['two requests', rawPost('one') + rawGet('/two'), ['200', '<one>', '200', '</two>']],
    ['a request and half of another', rawPost('one') + rawPost('two').slice(0, -1), ['200', '<one>', '400']],
    [
      'a body without waiting to be invited',
      rawGet('/first') + post('one', 'Content-Length: 3', 'Expect: 100-continue'),
      ['200', '</first>', '100', '200', '<one>'],
    ],
    [
      'a body with an offer to upgrade',
      post('one', 'Content-Length: 3', 'Connection: Upgrade, HTTP2-Settings', 'Upgrade: h2c', 'HTTP2-Settings: '),
      ['200', '<one>'],
    ],
    [
      'chunks with a trailer',
      post('2\r\non\r\n1\r\ne\r\n0\r\nX-Sum: 1\r\n\r\n', 'Transfer-Encoding: chunked') + rawGet('/two'),
      ['200', '<one>', '200', '</two>'],
    ],
  ])('a client that sends %s, and then no more, gets every answer', async (_, sent, expected) => {
    const { socket } = await connected()
    const received = await readText(socket.end(sent))
    expect(received.match(/<.*>|(?<=^HTTP\/1.1 )\d+/gm)).toEqual(expected)
  })

  test('a request that is followed by nonsense is answered before that is refused', async () => {
    const { socket } = await connected()
    socket.write(`${rawPost('one')}nonsense\r\n\r\n`)
    expect(await readText(socket)).toMatch(/^HTTP\/1.1 200 .*<one>.*HTTP\/1.1 400 /s)
  })

  test('the requests of a client that leaves at once still reach the handler', async () => {
    const { server, socket } = await connected()
    socket.write(rawPost('one') + rawPost('two'), () => socket.destroy())
    await eventually(() => expect(server.requests.map(({ text }) => text)).toEqual(['one', 'two']))
  })
})
