import { type ClientHttp2Session, constants, type IncomingHttpHeaders } from 'node:http2'
import { messageOf } from '../../../model/errors.ts'
import { type CallStatus, StatusError } from '../status.ts'
import { ACCEPTED_ENCODINGS, FrameReader, frame } from './frames.ts'
import type { Metadata } from './metadata.ts'
import { CONTENT_TYPE, statusIn } from './protocol.ts'

const OVERHEAD_BYTES = 64

export interface ClientRequest {
  path: string
  metadata?: Metadata | undefined
  message: Uint8Array
  /** For all of the reply's messages together. */
  maxBytes: number
  signal: AbortSignal
}

export interface ClientReply {
  headers: IncomingHttpHeaders
  messages: Buffer[]
  trailers: IncomingHttpHeaders
  status: CallStatus
}

/** Sends one message to another server and collects all of its reply. Rejects if that is not whole, or not gRPC. */
export async function callServer(session: ClientHttp2Session, request: ClientRequest): Promise<ClientReply> {
  const { path, metadata, message, maxBytes, signal } = request
  const own = { 'content-type': CONTENT_TYPE, te: 'trailers', 'grpc-accept-encoding': ACCEPTED_ENCODINGS }
  const stream = session.request({ ':method': 'POST', ':path': path, ...metadata, ...own }, { signal })
  let trailers: IncomingHttpHeaders | undefined
  let cause = 'the stream ended without a status'
  stream.on('trailers', (fields: IncomingHttpHeaders) => {
    trailers = fields
  })
  stream.on('error', (error) => {
    cause = messageOf(error)
  })
  try {
    const headers = await new Promise<IncomingHttpHeaders>((resolve, reject) => {
      stream.on('response', resolve).on('close', () => reject(new Error(cause)))
      stream.end(frame(message))
    })
    const early = statusIn(headers)
    if (early) return { headers: {}, messages: [], trailers: headers, status: early }
    if (!headers['content-type']?.startsWith(CONTENT_TYPE)) {
      throw new Error(`it answered with the HTTP status ${headers[':status']}, and not in gRPC`)
    }
    const messages = await readAll(new FrameReader(stream, headers['grpc-encoding']?.toString(), maxBytes), maxBytes)
    const status = trailers && statusIn(trailers)
    if (!trailers || !status) throw new Error(cause)
    return { headers, messages, trailers, status }
  } finally {
    // Cancelling a stream that has just ended would count against us as a needless reset.
    stream.resume()
    if (!trailers && !stream.endAfterHeaders) stream.close(constants.NGHTTP2_CANCEL)
  }
}

async function readAll(reader: FrameReader, maxBytes: number): Promise<Buffer[]> {
  const messages: Buffer[] = []
  let size = 0
  for (let message = await reader.next(); message; message = await reader.next()) {
    // Each counts for a little more than its bytes, or a stream of empty ones would never reach the limit.
    size += message.length + (messages.length > 0 ? OVERHEAD_BYTES : 0)
    messages.push(message)
    if (size > maxBytes)
      throw new StatusError('RESOURCE_EXHAUSTED', `The reply is over the limit of ${maxBytes} bytes.`)
  }
  return messages
}
