import type { IncomingMessage } from 'node:http'
import { PassThrough } from 'node:stream'
import type { StreamedBody } from '../model/response.ts'
import { UpstreamError } from './upstream-error.ts'

/**
 * The body of a service's reply. One that came along with its head is taken at once, which frees the connection.
 * Any other is a stream, which fails with an `UpstreamError` if the service breaks off or is silent for `timeout`.
 */
export function bodyOf(reply: IncomingMessage, origin: string, timeout: number): Buffer | StreamedBody {
  if (reply.complete) {
    const body: Buffer = reply.read() ?? Buffer.alloc(0)
    reply.resume()
    return body
  }

  const { socket } = reply
  // It may fail before its reader has come, during a stub's delay; the reader then finds it destroyed.
  const stream = new PassThrough().on('error', () => {}).once('close', () => reply.destroy())
  const onSilence = (): void => {
    const isReaderSlow = reply.readableLength > 0 || reply.complete
    if (isReaderSlow) socket.setTimeout(timeout)
    else stream.destroy(new UpstreamError('timeout', `${origin} fell silent for ${timeout} ms within its reply.`))
  }
  socket.setTimeout(timeout).on('timeout', onSilence)
  reply.once('close', () => {
    socket.off('timeout', onSilence)
    if (!reply.readableEnded) stream.destroy(new UpstreamError('unreachable', `${origin} broke off its reply.`))
  })
  reply.pipe(stream)
  const length = reply.headers['content-length']
  return length === undefined ? { stream } : { stream, length: Number(length) }
}
