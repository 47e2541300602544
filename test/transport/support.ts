import { once } from 'node:events'
import { type IncomingMessage, type RequestOptions, request as requestHttp } from 'node:http'
import { type ClientHttp2Session, connect as connectHttp2, type OutgoingHttpHeaders } from 'node:http2'
import { request as requestHttps } from 'node:https'
import { connect, type Socket } from 'node:net'
import type { Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { onTestFinished, vi } from 'vitest'
import { HeaderList } from '../../src/model/headers.ts'
import type { MockRequest } from '../../src/model/request.ts'
import type { MockResponse, Reply, RequestHandler } from '../../src/model/response.ts'
import { type Listener, type ListenerOptions, listen } from '../../src/transport/listener.ts'

export const HOUR = 3_600_000
export const PROTOCOLS = ['HTTP/1.1', 'HTTP/1.1 with TLS', 'HTTP/2', 'HTTP/2 with TLS'] as const
export type Protocol = (typeof PROTOCOLS)[number]

export interface Call {
  method?: string
  path?: string
  headers?: OutgoingHttpHeaders
  body?: Buffer | string
}

export interface Answer<Body> {
  status: number
  reason?: string
  headers: HeaderList
  body: Body
}

export interface TestServer extends Listener {
  /** What the handler was given. */
  requests: MockRequest[]
  /** Resolves when the reply's head has arrived. */
  open(call?: Call): Promise<Answer<Readable>>
  send(call?: Call): Promise<Answer<Buffer> & { text: string }>
  /** Drops the client's connections. */
  leave(): void
}

export function respond(body: string | MockResponse['body'] = '', more: Partial<MockResponse> = {}): MockResponse {
  return { status: 200, headers: new HeaderList(), body: typeof body === 'string' ? Buffer.from(body) : body, ...more }
}

export function headers(...raw: string[]): { headers: HeaderList } {
  return { headers: new HeaderList(raw) }
}

export function eventually(check: () => void): Promise<void> {
  return vi.waitFor(check, { timeout: 30_000, interval: 5 })
}

/** A listener that lasts as long as the test, and a client for it. */
export async function serve(
  answer: Reply | RequestHandler = { response: respond('hello') },
  options: Partial<ListenerOptions> = {},
  protocol: Protocol = 'HTTP/1.1',
): Promise<TestServer> {
  const secure = protocol.endsWith('TLS')
  const requests: MockRequest[] = []
  const listener = await listen({ port: 0, tls: secure ? {} : undefined, ...options }, (request) => {
    requests.push(request)
    return typeof answer === 'function' ? answer(request) : answer
  })
  const url = `${secure ? 'https' : 'http'}://127.0.0.1:${listener.port}`
  const clients: { destroy(): void }[] = []
  let session: ClientHttp2Session | undefined

  async function openHttp1({ body, ...call }: Call): Promise<Answer<Readable>> {
    const settings = { ...call, agent: false, rejectUnauthorized: false } as RequestOptions
    const request = (secure ? requestHttps : requestHttp)(url, settings).on('error', () => {})
    clients.push(request)
    const [reply] = (await once(request.end(body), 'response')) as [IncomingMessage]
    return {
      status: reply.statusCode as number,
      reason: reply.statusMessage,
      ...headers(...reply.rawHeaders),
      body: reply,
    }
  }

  function openHttp2({ method = 'GET', path = '/', headers: fields, body }: Call): Promise<Answer<Readable>> {
    session ??= connectHttp2(url, { rejectUnauthorized: false }).on('error', () => {})
    clients.push(session)
    const stream = session.request({ ':method': method, ':path': path, ...fields }, { endStream: body === undefined })
    if (body !== undefined) stream.end(body)
    return new Promise((resolve, reject) => {
      stream.on('error', reject).on('close', () => reject(new Error('The stream closed without a response.')))
      stream.on('response', (head, _flags, raw?: string[]) =>
        resolve({ status: head[':status'] as number, ...headers(...(raw ?? [])), body: stream }),
      )
    })
  }

  const open = (call: Call = {}): Promise<Answer<Readable>> =>
    protocol.startsWith('HTTP/2') ? openHttp2(call) : openHttp1(call)
  const leave = (): void => {
    for (const client of clients) client.destroy()
  }
  onTestFinished(() => {
    leave()
    return listener.close()
  })

  return {
    ...listener,
    requests,
    open,
    leave,
    async send(call) {
      const answer = await open(call)
      const body = await buffer(answer.body)
      return { ...answer, body, text: body.toString() }
    },
  }
}

/** A bare socket that has sent `text`, and all that it receives until the server closes it. */
export function dial(port: number, text = ''): { socket: Socket; received: Promise<string> } {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true })
  onTestFinished(() => void socket.destroy())
  socket.write(text, 'latin1')
  let all = ''
  socket.on('data', (bytes) => {
    all += bytes.toString('latin1')
  })
  socket.on('error', () => {})
  return { socket, received: new Promise((resolve) => socket.on('close', () => resolve(all))) }
}

export function rawGet(path = '/', ...lines: string[]): string {
  return [`GET ${path} HTTP/1.1`, 'Host: test', ...lines, '', ''].join('\r\n')
}
