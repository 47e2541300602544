import { type IncomingHttpHeaders, performServerHandshake, type ServerHttp2Stream } from 'node:http2'
import { HeaderList } from '../../model/headers.ts'
import { MockRequest, type RequestFields } from '../../model/request.ts'
import type { Connection, Pending } from '../connection.ts'
import { bodyTooLarge, headersTooLarge, type Refusal, refusal, requestTooSlow } from '../refusal.ts'
import { Exchange } from '../reply/exchange.ts'
import type { Responder } from '../reply/responder.ts'
import { readBody } from '../request/body.ts'
import { decodeTarget, withoutFragment } from '../request/target.ts'
import { Http2Channel } from './channel.ts'

const MAX_CONCURRENT_STREAMS = 1000
// In megabytes. Replies that wait to be read count, and Node's default of 10 would refuse streams beside a large one.
const MAX_SESSION_MEMORY = 1024
// Node resets a stream whose headers pass its limit. Ours is lower, so that the client can be told why.
const HEADER_SIZE_MARGIN = 4

/** Speaks HTTP/2 on a connection. */
export function serveHttp2(connection: Connection, responder: Responder): void {
  const { maxRequestHeaderSize, maxResponseHeaderSize, idleTimeout } = responder.settings
  const maxHeaderListSize = Math.min(maxRequestHeaderSize * HEADER_SIZE_MARGIN, 2 ** 24 - 1)
  const session = performServerHandshake(connection.lend(), {
    settings: { maxConcurrentStreams: MAX_CONCURRENT_STREAMS, maxHeaderListSize },
    maxHeaderListPairs: maxHeaderListSize,
    maxSendHeaderBlockLength: maxResponseHeaderSize * HEADER_SIZE_MARGIN,
    maxSessionMemory: MAX_SESSION_MEMORY,
  })

  // The session reads and writes in native code, where the socket's idle timer sees nothing.
  connection.socket.setTimeout(0).on('end', () => connection.destroy())
  const hangUp = (): void => {
    session.destroy()
    connection.destroySoon()
  }
  connection.hangUp = hangUp
  session.setTimeout(idleTimeout)
  session
    .on('timeout', () => (connection.awaitsReply ? session.setTimeout(idleTimeout) : hangUp()))
    .on('error', () => connection.destroy())
    .on('close', () => connection.destroy())
    .on('stream', (stream: ServerHttp2Stream, headers: IncomingHttpHeaders, _flags: number, raw: string[]) => {
      // A reset by the client is an error here, and 'close' follows it.
      stream.on('error', () => {})
      try {
        receive(stream, describe(headers, raw, connection), connection, responder)
      } catch (error) {
        // Whoever took the stream has failed, which must not end the process.
        stream.destroy(error as Error)
      }
    })
}

function describe(headers: IncomingHttpHeaders, raw: string[], connection: Connection): RequestFields {
  let pseudoCount = 0
  while (raw[pseudoCount * 2]?.startsWith(':')) pseudoCount++
  return {
    method: headers[':method'] as string,
    url: withoutFragment(decodeTarget(headers[':path'] ?? '')),
    headers: new HeaderList(raw.slice(pseudoCount * 2)),
    scheme: connection.scheme,
    protocol: 'HTTP/2.0',
    remoteAddress: connection.remoteAddress,
    authority: connection.tunnelTarget ?? headers[':authority'],
    browserProxyRequest: connection.tunnelTarget !== undefined,
  }
}

function receive(stream: ServerHttp2Stream, fields: RequestFields, connection: Connection, responder: Responder): void {
  const { settings } = responder
  const head = new MockRequest(fields)
  const channel = new Http2Channel(stream, connection)
  const answer = (request: MockRequest): void => new Exchange(request, channel, connection, responder).answer()

  const objection = objectionTo(head, settings.maxRequestHeaderSize)
  if (!objection && settings.takeStream?.(stream, head)) {
    holdWhileOpen(stream, channel, connection)
    return
  }
  if (!stream.endAfterHeaders && settings.requestTimeout > 0) limitTime(stream, channel, settings.requestTimeout)

  if (objection) channel.refuse(objection)
  else if (stream.endAfterHeaders) answer(head)
  else if (Number(head.headers.get('content-length')) > settings.maxRequestBodySize) {
    channel.refuse(bodyTooLarge(settings.maxRequestBodySize))
  } else {
    if (!channel.closed && head.headers.get('expect')?.toLowerCase() === '100-continue') {
      stream.additionalHeaders({ ':status': 100 })
    }
    const onBody = (body: Buffer): void => {
      // A reset ends the body too, and half a request is no request.
      if (!stream.aborted && !stream.headersSent) answer(new MockRequest({ ...fields, body }))
    }
    readBody(stream, settings, onBody, (refusal) => channel.refuse(refusal))
  }
}

function objectionTo({ method, url, headers }: MockRequest, maxHeaderSize: number): Refusal | undefined {
  if (method === 'CONNECT') return refusal(501, 'CONNECT is understood only over HTTP/1.1.')
  const size = headers.raw.reduce((sum, text) => sum + text.length, url.length)
  return size > maxHeaderSize ? headersTooLarge(maxHeaderSize) : undefined
}

function limitTime(stream: ServerHttp2Stream, channel: Http2Channel, milliseconds: number): void {
  const timer = setTimeout(() => {
    channel.refuse(requestTooSlow())
    // This waits for the answer to be sent, and then tells the client to stop sending.
    stream.close()
  }, milliseconds)
  const stop = (): void => clearTimeout(timer)
  stream.on('end', stop).on('close', stop)
}

/** A stream that someone else answers may rightly be silent for long, and keeps its connection from being idle. */
function holdWhileOpen(stream: ServerHttp2Stream, channel: Http2Channel, connection: Connection): void {
  if (stream.destroyed) return
  const pending: Pending = {
    get stalled(): boolean {
      return channel.backedUp
    },
    get lingering(): boolean {
      return stream.writable
    },
    abandon: () => channel.cut(),
  }
  stream.on('close', () => connection.release(pending))
  connection.hold(pending)
}
