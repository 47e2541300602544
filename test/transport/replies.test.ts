import { once } from 'node:events'
import { connect } from 'node:net'
import { PassThrough, Readable } from 'node:stream'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { createGunzip, gunzipSync } from 'node:zlib'
import { describe, expect, test, vi } from 'vitest'
import type { MockResponse, StreamedBody } from '../../src/model/response.ts'
import { FixedResponse } from '../../src/model/response.ts'
import { dribble } from '../../src/transport/reply/dribble.ts'
import { Zipper } from '../../src/transport/reply/gzip.ts'
import { dial, eventually, headers, PROTOCOLS, rawGet, respond, serve } from './support.ts'

const GZIP = { headers: { 'accept-encoding': 'gzip' } }
const LONG = 'a fairly long line. '.repeat(5)

function streamOf(content: string, length?: number): StreamedBody {
  return { stream: Readable.from([Buffer.from(content)]), length }
}

describe.each(PROTOCOLS)('a reply over %s', (protocol) => {
  test.each([0, 5, 2_000_000])('carries %i bytes unchanged, each time that it is sent', async (size) => {
    const body = Buffer.alloc(size, Buffer.from([0, 0xff, 0x80, 0x0d, 0x0a]))
    const onDone = vi.fn()
    const server = await serve({ response: new FixedResponse(respond(body, { status: 299 })), onDone }, {}, protocol)

    for (const answer of [await server.send(), await server.send()]) {
      expect(answer.status).toBe(299)
      expect(answer.headers.has('date')).toBe(false)
      expect(answer.body.equals(body)).toBe(true)
    }
    await server.close()
    expect(onDone).toHaveBeenCalledTimes(2)
  })

  test.each([
    ['whole', () => Buffer.from('x')],
    ['streamed', () => streamOf('x')],
  ])('that is %s keeps repeats and Latin-1, and lets no text split a header', async (_, body) => {
    const own = ['X-Tag', 'a', 'x-tag', 'b', 'X-City', 'Zürich€!', 'X-Split', 'a\r\nX-Evil: 1', 'Bad: name', 'v']
    const more = ['Content-Length', '1', 'Content-Disposition', 'é', '__proto__', 'p']
    const server = await serve({ response: respond(body(), headers(...own, ...more)) }, {}, protocol)

    const { headers: sent } = await server.send()

    expect(sent.getAll('x-tag')).toEqual(['a', 'b'])
    const names = ['x-city', 'x-split', 'x-evil', 'bad__name', 'content-disposition', '__proto__']
    expect(names.map((name) => sent.get(name))).toEqual(['Zürich !', 'a  X-Evil: 1', undefined, 'v', 'é', 'p'])
  })

  test.each([
    [['Content-Length', '2']],
    [['Content-Length', '99']],
    [['Content-Length', 'many', 'Content-Length', '5']],
    [['Transfer-Encoding', 'chunked']],
    [['Transfer-Encoding', 'gzip, chunked', 'Content-Length', '5', 'Trailer', 'X-Sum']],
    [['Connection', 'keep-alive', 'Keep-Alive', 'timeout=5', 'Upgrade', 'h2c', 'TE', 'gzip']],
    [['Connection', 'close']],
    [['ETag', '"a"', 'ETag', '"b"', 'Content-Type', 'a/b', 'Content-Type', 'c/d']],
  ])('is valid when its stub sets %j', async (own) => {
    const server = await serve({ response: respond('hello', headers(...own)) }, {}, protocol)
    expect(await server.send()).toMatchObject({ status: 200, text: 'hello' })
  })

  test.each([
    ['HEAD', 200, '1234'],
    ['GET', 304, '1234'],
    ['GET', 204, undefined],
  ])('to %s with status %i has headers only, and its stream is destroyed', async (method, status, length) => {
    const body = { stream: new PassThrough() }
    const response = respond(body, { status, ...headers('X-A', '1', 'Content-Length', '1234') })
    const server = await serve({ response }, {}, protocol)

    const answer = await server.send({ method })

    expect(answer).toMatchObject({ status, text: '' })
    expect([answer.headers.get('x-a'), answer.headers.get('content-length')]).toEqual(['1', length])
    await eventually(() => expect(body.stream.destroyed).toBe(true))
  })

  test.each([
    [{ status: 42 }, 'status is 42, but'],
    [headers('X-Big', 'x'.repeat(2000)), '--jetty-header-response-size'],
  ])('that cannot be sent becomes a 500 that says why %#', async (more, explanation) => {
    const server = await serve({ response: respond(LONG, more) }, { maxResponseHeaderSize: 1000 }, protocol)
    expect(await server.send(GZIP)).toMatchObject({ status: 500, text: expect.stringContaining(explanation) })
  })

  test('streams its head and then each piece as it comes', async () => {
    const stream = new PassThrough()
    const server = await serve({ response: respond({ stream }) }, {}, protocol)

    const { body } = await server.open()
    stream.write('one')
    const [first] = await once(body, 'data')
    body.pause()
    stream.end('two')

    expect([`${first}`, await text(body)]).toEqual(['one', 'two'])
  })

  test('reads its source no faster than the client reads, and destroys it when the client leaves', async () => {
    let reads = 0
    const stream = new Readable({ read: () => void stream.push(Buffer.alloc(64 * 1024, ++reads)) })
    const onDone = vi.fn()
    const server = await serve({ response: respond({ stream }), onDone }, {}, protocol)

    await server.open()
    await sleep(200)
    server.leave()

    await eventually(() => expect(stream.destroyed).toBe(true))
    expect(reads).toBeLessThan(1000)
    expect(onDone).toHaveBeenCalledOnce()
  })

  test.each([
    ['fails', (stream: PassThrough) => stream.destroy(new Error('upstream broke')), undefined],
    ['is shorter than it said', (stream: PassThrough) => stream.end('abc'), 10],
    ['is longer than it said', (stream: PassThrough) => stream.end('abc'), 2],
  ])('is cut if its source %s', async (_, spoil, length) => {
    const stream = new PassThrough()
    const onDone = vi.fn()
    const server = await serve({ response: respond({ stream, length }), onDone }, {}, protocol)

    const { body } = await server.open()
    spoil(stream)

    await expect(text(body)).rejects.toThrow()
    expect(onDone).toHaveBeenCalledOnce()
  })

  test('is cut if its source fails during the delay', async () => {
    const failing = (): MockResponse => respond({ stream: new PassThrough().destroy(new Error('upstream broke')) })
    const server = await serve(() => ({ response: failing(), delay: 20 }), {}, protocol)
    await expect(server.send()).rejects.toThrow()
  })

  test.each(
    [
      ['small', () => respond('tiny'), 'tiny'],
      ['large', () => respond(LONG.repeat(5000)), LONG.repeat(5000)],
      ['of announced length', () => respond(LONG, headers('Content-Length', '100')), LONG],
      [
        'a streamed file',
        () => respond(streamOf(LONG, 100), { source: 'file', ...headers('Content-Length', '100') }),
        LONG,
      ],
    ].map(([kind, make, content]) => ({ kind, make: make as () => MockResponse, content })),
  )('is zipped when it is $kind', async ({ make, content }) => {
    const server = await serve(() => ({ response: make() }), {}, protocol)
    const answer = await server.send(GZIP)
    expect(answer.headers.get('content-encoding')).toBe('gzip')
    expect(gunzipSync(answer.body).toString()).toBe(content)
  })

  test.each(['one two three four', ''])('dribbles %j whole', async (content) => {
    const reply = { response: respond(content), dribble: { numberOfChunks: 4, totalDuration: 20 } }
    const server = await serve(reply, {}, protocol)
    expect((await server.send()).text).toBe(content)
    expect(gunzipSync((await server.send(GZIP)).body).toString()).toBe(content)
  })
})

describe('HTTP/1.1', () => {
  test.each([
    [{ status: 201 }, '201 Created'],
    [{ status: 500 }, '500 Server Error'],
    [{ status: 799 }, '799 799'],
    [{ status: 409, statusMessage: 'Déjà\r\npris' }, '409 Déjà  pris'],
  ])('has the status line for %j', async (more, line) => {
    const server = await serve({ response: respond('', { ...more, ...headers('x-MiXed', '1') }) })
    const received = await dial(server.port, rawGet('/', 'Connection: close')).received
    expect(received.split('\r\n').slice(0, 2)).toEqual([`HTTP/1.1 ${line}`, 'x-MiXed: 1'])
  })

  test.each([
    ['an informational status', { status: 102 }, /^HTTP\/1.1 102 Processing\r\n.*\r\n\r\n$/s],
    ['Connection: close', headers('Connection', 'close'), /body\r\n0\r\n\r\n$/],
  ])('closes the connection after %s', async (_, more, expected) => {
    const server = await serve({ response: respond('body', more) })
    expect(await dial(server.port, rawGet()).received).toMatch(expected)
  })

  test.each([
    ['always', {}, 'chunked'],
    ['always', headers('Content-Length', '7'), '5'],
    ['never', {}, '5'],
    ['never', { source: 'file', body: streamOf('hello', 5) }, '5'],
    ['never', { source: 'proxy', body: streamOf('hello') }, 'chunked'],
    ['never', headers('Transfer-Encoding', 'chunked'), 'chunked'],
    ['body_file', {}, '5'],
    ['body_file', { source: 'file' }, 'chunked'],
  ] as const)('frames a body under --use-chunked-encoding %s %#', async (chunkedEncoding, more, framing) => {
    const server = await serve({ response: respond('hello', more) }, { chunkedEncoding })
    const { headers: sent, text } = await server.send()
    expect([...sent.getAll('transfer-encoding'), ...sent.getAll('content-length'), text]).toEqual([framing, 'hello'])
  })

  test('sends each chunk of a dribble by itself', async () => {
    const server = await serve({ response: respond('abcdefg'), dribble: { numberOfChunks: 3, totalDuration: 10 } })
    const received = await dial(server.port, rawGet('/', 'Connection: close')).received
    expect(received.split('\r\n\r\n')[1]).toBe('2\r\nab\r\n2\r\ncd\r\n3\r\nefg\r\n0')
  })
})

test.each([102, 799])('HTTP/2 explains that it cannot carry the status %i', async (status) => {
  const server = await serve({ response: respond('', { status }) }, {}, 'HTTP/2')
  expect(await server.send()).toMatchObject({ status: 500, text: expect.stringContaining('200 to 599') })
})

describe('gzip', () => {
  test.each([
    ['gzip', true],
    ['br, GZIP;q=0.8, deflate', true],
    ['gzip;q=0', false],
    ['gzip; q=0.0, br', false],
    ['x-gzipped, *', false],
  ])('for Accept-Encoding: %s is %s', async (accepted, zipped) => {
    const server = await serve({ response: new FixedResponse(respond(LONG)) })
    await server.send(GZIP)
    const answer = await server.send({ headers: { 'accept-encoding': accepted } })
    expect(answer.headers.has('content-encoding')).toBe(zipped)
    expect(`${zipped ? gunzipSync(answer.body) : answer.body}`).toBe(LONG)
  })

  test.each<[string, Partial<MockResponse>, { method?: string; gzip?: boolean }]>([
    ['an error', { status: 404 }, {}],
    ['an image', headers('Content-Type', 'image/png'), {}],
    ['an event stream', headers('Content-Type', 'text/event-stream; charset=utf-8'), {}],
    ['a body with its own encoding', headers('Content-Encoding', 'identity'), {}],
    ['a range', { status: 206, ...headers('Content-Range', 'bytes 0-4/9') }, {}],
    ['a short body of announced length', headers('Content-Length', '5'), {}],
    ['a proxied stream', { source: 'proxy', body: streamOf('hello') }, {}],
    ['OPTIONS', {}, { method: 'OPTIONS' }],
    ['anything when it is off', {}, { gzip: false }],
  ])('leaves %s alone', async (_, more, { method, gzip }) => {
    const server = await serve({ response: respond('hello', more) }, { gzip })
    expect((await server.send({ ...GZIP, method })).text).toBe('hello')
  })

  test('lets the client unzip each piece of a stream at once', async () => {
    const stream = new PassThrough()
    const server = await serve({ response: respond({ stream }) })
    const { body } = await server.open(GZIP)
    stream.write('one')
    expect(`${await once(body.on('error', () => {}).pipe(createGunzip()), 'data')}`).toBe('one')
    stream.end()
  })

  test('is worked out once for a body', () => {
    const zipper = new Zipper()
    const body = Buffer.from(LONG)
    expect(zipper.zip(body)).toBe(zipper.zip(body))
  })
})

test.each([
  [['abcdefg'], 7, 3, [300, 'ab', 600, 'cd', 900, 'efg']],
  [['ab'], 2, 5, [450, 'a', 900, 'b']],
  [['abc', 'def'], 6, 3, [300, 'ab', 600, 'c', 'd', 900, 'ef']],
  [['abc'], undefined, 3, [300, 'abc', 900]],
  [['a', 'b', 'c'], undefined, 2, [450, 'a', 900, 'b', 'c']],
])('a dribble of %j with length %s in %i chunks pauses before each', async (pieces, length, numberOfChunks, steps) => {
  const clock = vi.spyOn(performance, 'now').mockReturnValue(0)
  const seen: (number | string)[] = []
  const buffers = pieces.map((piece) => Buffer.from(piece))
  const pause = async (until: number): Promise<void> => void seen.push(until)

  for await (const part of dribble(buffers, length, { numberOfChunks, totalDuration: 900 }, pause)) seen.push(`${part}`)
  clock.mockRestore()

  expect(seen).toEqual(steps)
})

describe('a response that is sent again', () => {
  const request = (version: string, ...lines: string[]): string =>
    [`GET / HTTP/${version}`, ...lines, '', ''].join('\r\n')
  const everythingSent = async (port: number, text: string): Promise<string> => {
    const socket = connect(port, '127.0.0.1')
    socket.write(text)
    return Buffer.concat(await socket.toArray()).toString('latin1')
  }

  test('is the same each time, and still fits a client that closes or speaks HTTP/1.0', async () => {
    const { port } = await serve({ response: new FixedResponse(respond('é')) })
    const chunked = (connection: string): string =>
      `HTTP/1.1 200 OK\r\nConnection: ${connection}\r\nTransfer-Encoding: chunked\r\n\r\n2\r\nÃ©\r\n0\r\n\r\n`

    expect(await everythingSent(port, request('1.1').repeat(3) + request('1.1', 'Connection: close'))).toBe(
      chunked('keep-alive').repeat(3) + chunked('close'),
    )
    expect(await everythingSent(port, request('1.0', 'Connection: keep-alive'))).toBe(
      'HTTP/1.1 200 OK\r\nConnection: close\r\n\r\nÃ©',
    )
  })

  test('closes the connection each time, if it says so', async () => {
    const { port } = await serve({ response: new FixedResponse(respond('a', headers('Connection', 'close'))) })
    const first = await everythingSent(port, request('1.1'))

    expect(first).toContain('Connection: close')
    expect(await everythingSent(port, request('1.1'))).toBe(first)
  })
})
