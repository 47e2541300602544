import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http'
import type { Duplex } from 'node:stream'
import { HeaderList } from '../../model/headers.ts'
import { MockRequest, type RequestFields } from '../../model/request.ts'
import type { Connection } from '../connection.ts'
import { bodyTooLarge, printRefusal, type Refusal } from '../refusal.ts'
import { Exchange } from '../reply/exchange.ts'
import type { Responder } from '../reply/responder.ts'
import { readBody, takeArrivedBody } from '../request/body.ts'
import { parseAbsoluteTarget, withoutFragment } from '../request/target.ts'
import { Batch } from './batch.ts'
import { Http1Channel } from './channel.ts'
import { respellHeaders } from './header-spelling.ts'
import { type ClientError, explainClientError } from './parse-error.ts'

// Node stops reading when replies pile up, but not when requests that wait on a delay do.
const MAX_PIPELINED_REQUESTS = 10_000

/** Speaks HTTP/1.1 on the connections that it is given. */
export class Http1Server {
  readonly #responder: Responder
  readonly #server: Server
  readonly #batch = new Batch()
  readonly #connections = new WeakMap<Duplex, Connection>()

  /** @param onConnect Gets a connection back, paused, when its client asks for a tunnel. */
  constructor(responder: Responder, onConnect: (connection: Connection, target: string) => void) {
    const { maxRequestHeaderSize, requestTimeout } = responder.settings
    const headersTimeout = Math.min(responder.settings.headersTimeout, requestTimeout || Infinity)
    this.#responder = responder
    this.#server = createServer({
      maxHeaderSize: maxRequestHeaderSize,
      requireHostHeader: false,
      headersTimeout,
      requestTimeout,
      connectionsCheckingInterval: Math.ceil(headersTimeout / 4),
    })
    // A Connection keeps the idle time, and decides how long to wait for a client that has finished sending.
    Object.assign(this.#server, { keepAliveTimeout: 0, httpAllowHalfOpen: true, maxHeadersCount: 0 })
    this.#server
      .on('timeout', () => {})
      .on('request', (incoming, response) => this.#receive(incoming, response))
      .on('checkExpectation', (incoming, response) => this.#receive(incoming, response))
      .on('checkContinue', (incoming, response) => this.#invite(incoming, response))
      .on('clientError', (error, stream) => this.#turnAway(error, this.#connectionOf(stream)))
      .on('connect', ({ url = '' }, stream, early) => {
        const connection = this.#connectionOf(stream)
        this.#batch.flush()
        if (early.length > 0) stream.unshift(early)
        connection.reclaim()
        onConnect(connection, url)
      })
    // Node enforces the header and request time limits only from this event on.
    this.#server.emit('listening')
  }

  serve(connection: Connection): void {
    const stream = connection.lend()
    this.#connections.set(stream, connection)
    this.#server.emit('connection', stream)
    stream.resume()
  }

  /** Answers now the requests that have been read. Until then, their connections pass for idle. */
  flush(): void {
    this.#batch.flush()
  }

  /** Stops the timer that checks the time limits. Call it when no connection is left. */
  close(): void {
    this.#server.close()
  }

  #connectionOf(stream: Duplex): Connection {
    return this.#connections.get(stream) as Connection
  }

  #invite(incoming: IncomingMessage, response: ServerResponse): void {
    const limit = this.#responder.settings.maxRequestBodySize
    if (Number(incoming.headers['content-length']) > limit) {
      writeRefusal(response, bodyTooLarge(limit)).end()
    } else {
      response.writeContinue()
      this.#receive(incoming, response)
    }
  }

  #receive(incoming: IncomingMessage, response: ServerResponse): void {
    this.#batch.add(() => {
      const body = takeArrivedBody(incoming, this.#responder.settings)
      if (body) return this.#begin(incoming, response, body)
      this.#awaitBody(incoming, response)
      return undefined
    })
  }

  #awaitBody(incoming: IncomingMessage, response: ServerResponse): void {
    const { settings } = this.#responder
    const refuse = (refusal: Refusal): void => {
      writeRefusal(response, refusal)
      // Ending now could close the connection on a client that is still sending, which would lose the answer.
      if (incoming.readableEnded) response.end()
      else incoming.on('end', () => response.end()).resume()
    }
    const limit = settings.maxRequestBodySize
    if (Number(incoming.headers['content-length']) > limit) refuse(bodyTooLarge(limit))
    else readBody(incoming, settings, (body) => this.#begin(incoming, response, body)?.answer(), refuse)
  }

  #begin(incoming: IncomingMessage, response: ServerResponse, body: Buffer): Exchange | undefined {
    const connection = this.#connectionOf(incoming.socket)
    if (connection.pendingCount >= MAX_PIPELINED_REQUESTS) {
      connection.destroy()
      return undefined
    }
    const request = this.#describe(incoming, connection, body)
    return new Exchange(request, new Http1Channel(response, connection), connection, this.#responder)
  }

  #describe(incoming: IncomingMessage, connection: Connection, body: Buffer): MockRequest {
    const fields: RequestFields = {
      method: incoming.method as string,
      url: withoutFragment(incoming.url as string),
      headers: new HeaderList(respellHeaders(incoming.rawHeaders)),
      body,
      scheme: connection.scheme,
      protocol: incoming.httpVersionMinor === 1 ? 'HTTP/1.1' : `HTTP/${incoming.httpVersion}`,
      remoteAddress: connection.remoteAddress,
      authority: connection.tunnelTarget,
      browserProxyRequest: connection.tunnelTarget !== undefined,
    }
    const absolute = fields.url.startsWith('/') ? undefined : parseAbsoluteTarget(fields.url)
    if (!absolute) return new MockRequest(fields)

    // A tunnel leads only to the target that was allowed, and only a proxy takes the client's word for the scheme.
    const { url, authority } = absolute
    if (fields.browserProxyRequest) return new MockRequest({ ...fields, url })
    if (!this.#responder.settings.forwardProxy) return new MockRequest({ ...fields, url, authority })
    return new MockRequest({ ...fields, ...absolute, browserProxyRequest: true })
  }

  #turnAway(error: ClientError, connection: Connection): void {
    // The requests before the faulty one are still to be answered.
    this.#batch.flush()
    const refusal = explainClientError(error, this.#responder.settings)
    if (refusal) connection.whenQuiet(() => connection.dismiss(printRefusal(refusal)))
    else connection.destroy()
  }
}

function writeRefusal(response: ServerResponse, { status, headers, body }: Refusal): ServerResponse {
  response.writeHead(status, [...headers.raw]).write(body)
  return response
}
