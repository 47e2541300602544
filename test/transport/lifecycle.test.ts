import { once } from 'node:events'
import { connect, constants } from 'node:http2'
import { type AddressInfo, createServer } from 'node:net'
import { networkInterfaces } from 'node:os'
import { PassThrough } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import type { Reply } from '../../src/model/response.ts'
import type { TrafficEvent } from '../../src/transport/options.ts'
import { dial, eventually, HOUR, PROTOCOLS, rawGet, respond, serve } from './support.ts'

const hasIpv6 = Object.values(networkInterfaces()).some((list) => list?.some(({ address }) => address === '::1'))
const HUGE = Buffer.alloc(40_000_000)

async function occupy(host: string): Promise<number> {
  const other = createServer().listen(0, host)
  onTestFinished(() => void other.close())
  await once(other, 'listening')
  return (other.address() as AddressInfo).port
}

describe('binding', () => {
  test.skipIf(!hasIpv6)('serves both loopback addresses on one port', async () => {
    const server = await serve()
    await fetch(`http://127.0.0.1:${server.port}`)
    await fetch(`http://[::1]:${server.port}`)
    expect(server.requests.map(({ clientIp }) => clientIp)).toEqual(['127.0.0.1', '::1'])
  })

  test.skipIf(!hasIpv6)('serves only the address that is asked for', async () => {
    const server = await serve(undefined, { bindAddress: '[::1]' })
    expect((await fetch(`http://[::1]:${server.port}`)).status).toBe(200)
    await expect(server.send()).rejects.toThrow('ECONNREFUSED')
  })

  test.each(hasIpv6 ? ['127.0.0.1', '::1'] : ['127.0.0.1'])('says that a port is taken on %s', async (host) => {
    const port = await occupy(host)
    await expect(serve(undefined, { port })).rejects.toMatchObject({
      name: 'SetupError',
      message: `Cannot listen on port ${port}: it is already in use. Choose another port, or 0 for any free one.`,
    })
  })

  test('says that a port is out of range', async () => {
    await expect(serve(undefined, { port: 70_000 })).rejects.toThrow('a port is a whole number from 0 to 65535.')
  })
})

describe.each(PROTOCOLS)('over %s', (protocol) => {
  test('a delay may be longer than every time limit', async () => {
    const limits = { idleTimeout: 400, headersTimeout: 400, requestTimeout: 400 }
    const server = await serve({ response: respond('late'), delay: 1000 }, limits, protocol)
    expect((await server.send({ method: 'POST', body: 'x' })).text).toBe('late')
  })

  test('a time limit of 0 is no limit', async () => {
    const server = await serve(undefined, { idleTimeout: 0, requestTimeout: 0 }, protocol)
    expect((await server.send({ method: 'POST', body: Buffer.alloc(5_000_000) })).status).toBe(200)
  })

  test('a client that stops reading is dropped', async () => {
    const onDone = vi.fn()
    const server = await serve({ response: respond(HUGE), onDone }, { idleTimeout: 400 }, protocol)
    const { body } = await server.open()
    await eventually(() => expect(onDone).toHaveBeenCalledOnce())
    expect(await buffer(body).catch(() => '')).not.toHaveLength(HUGE.length)
  })

  test.each(['the delay', 'the handler'])('a client that leaves during %s frees its reply', async (stage) => {
    const stream = new PassThrough()
    const reply: Reply = { response: respond({ stream }), delay: 1000 * HOUR, onDone: vi.fn() }
    const events: string[] = []
    const onTraffic = ({ kind }: TrafficEvent): number => events.push(kind)
    const afterClose = (): Promise<Reply> => eventually(() => expect(events).toContain('closed')).then(() => reply)
    const server = await (stage === 'the delay'
      ? serve(reply, {}, protocol)
      : serve(afterClose, { onTraffic }, protocol))
    const sent = server.send().catch(() => 'failed')
    await eventually(() => expect(server.requests).toHaveLength(1))

    server.leave()

    await eventually(() => expect(reply.onDone).toHaveBeenCalledOnce())
    expect([stream.destroyed, await sent]).toEqual([true, 'failed'])
  })

  test('close() drops a delayed reply and leaves no timer or handle', async () => {
    const countResources = (): number =>
      process.getActiveResourcesInfo().filter((kind) => /^(TCP|Timeout)/.test(kind)).length
    const before = countResources()
    const onDone = vi.fn()
    const server = await serve({ response: respond(), delay: HOUR, onDone }, { stopTimeout: HOUR }, protocol)
    const sent = server.send().catch(() => 'failed')
    const silent = dial(server.port)
    await eventually(() => expect(server.requests).toHaveLength(1))

    await Promise.all([server.close(), server.close()])

    expect(onDone).toHaveBeenCalledOnce()
    expect([await sent, await silent.received]).toEqual(['failed', ''])
    await eventually(() => expect(countResources()).toBeLessThanOrEqual(before))
  })

  test.each([5, 5_000_000])('close() lets the %i bytes of the reply that asked for it through', async (size) => {
    let closed: Promise<void> | undefined
    const server = await serve(
      async () => {
        closed = server.close()
        await sleep(10)
        return { response: respond(Buffer.alloc(size)) }
      },
      { stopTimeout: HOUR },
      protocol,
    )
    expect((await server.send()).body.length).toBe(size)
    await closed
  })

  test('close() does not wait for ever on an endless stream', async () => {
    const stream = new PassThrough()
    const server = await serve({ response: respond({ stream }) }, { stopTimeout: 10 }, protocol)
    ;(await server.open()).body.on('error', () => {})
    await server.close()
    expect(stream.destroyed).toBe(true)
  })

  test('traffic is reported without its TLS', async () => {
    const events: TrafficEvent[] = []
    const server = await serve(undefined, { onTraffic: (event) => events.push(event) }, protocol)
    const bytesOf = (wanted: string): string =>
      events.flatMap(({ kind, bytes }) => (kind === wanted ? `${bytes}` : [])).join('')

    await server.send({ method: 'POST', body: 'question' })
    await server.close()

    expect(bytesOf('incoming')).toContain('question')
    expect(bytesOf('outgoing')).toContain('hello')
    expect([events[0]?.kind, events.at(-1)?.kind]).toEqual(['opened', 'closed'])
    expect(events[0]?.peer).toMatch(/^127\.0\.0\.1:\d+$/)
  })
})

describe('time limits', () => {
  test.each([
    ['says nothing', '', /^$/],
    ['has been answered', rawGet(), /hello/],
    ['opens HTTP/2 and no stream', 'PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0', /./s],
  ])('close the connection of a client that %s', async (_, bytes, expected) => {
    const server = await serve(undefined, { idleTimeout: 300 })
    expect(await dial(server.port, bytes).received).toMatch(expected)
  })

  test.each([
    ['headers', 'GET / HTTP/1.1\r\nHost: te', { headersTimeout: 50 }],
    ['a body', `${rawGet('/', 'Content-Length: 9')}abc`, { requestTimeout: 50 }],
  ])('give 408 to a client that does not finish %s', async (_, bytes, limits) => {
    const server = await serve(undefined, limits)
    expect(await dial(server.port, bytes).received).toMatch(/^HTTP\/1.1 408 /)
  })

  test('give 408 to an HTTP/2 stream that does not finish its body', async () => {
    const server = await serve(undefined, { requestTimeout: 50 })
    const session = connect(`http://127.0.0.1:${server.port}`)
    const [head] = await once(session.request({ ':method': 'POST' }), 'response')
    session.destroy()
    expect(head[':status']).toBe(408)
    expect(server.requests).toEqual([])
  })

  test('end a TLS handshake that stalls', async () => {
    const server = await serve(undefined, { tls: {}, headersTimeout: 50 })
    expect(await dial(server.port, '\x16\x03').received).toBe('')
  })

  test('spare a stream that was taken', async () => {
    const server = await serve(
      undefined,
      {
        idleTimeout: 400,
        takeStream(stream) {
          stream.respond()
          setTimeout(() => stream.end('late'), 1000)
          return true
        },
      },
      'HTTP/2',
    )
    expect((await server.send()).text).toBe('late')
  })
})

test('pipelined requests are all freed when their client leaves', async () => {
  const onDone = vi.fn()
  const server = await serve(({ path }) => ({ response: respond(), delay: path === '/slow' ? HOUR : 0, onDone }))
  const { socket } = dial(server.port, (rawGet('/slow') + rawGet()).repeat(25))
  await eventually(() => expect(server.requests).toHaveLength(50))

  socket.resetAndDestroy()

  await eventually(() => expect(onDone).toHaveBeenCalledTimes(50))
})

test('a client that pipelines without end is dropped', async () => {
  let done = 0
  const server = await serve({ response: respond(), delay: HOUR, onDone: () => done++ })
  await dial(server.port, rawGet().repeat(10_100)).received
  await eventually(() => expect(done).toBe(server.requests.length))
  // The limit is looked at for each batch of requests.
  expect(done).toBeGreaterThanOrEqual(10_000)
  expect(done).toBeLessThan(10_100)
})

test('a burst of HTTP/2 resets frees every reply', async () => {
  let done = 0
  const server = await serve({ response: respond(), delay: HOUR, onDone: () => done++ })
  const session = connect(`http://127.0.0.1:${server.port}`)
  const streams = Array.from({ length: 300 }, () => session.request())
  await eventually(() => expect(server.requests).toHaveLength(300))

  for (const stream of streams) stream.close(constants.NGHTTP2_CANCEL)

  await eventually(() => expect(done).toBe(300))
  session.destroy()
})
