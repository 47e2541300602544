import { constants } from 'node:buffer'
import type { IncomingMessage } from 'node:http'
import type { Readable } from 'node:stream'
import { codeOf } from '../../model/errors.ts'
import { NO_BYTES } from '../../model/plain-responses.ts'
import { startsLikeGzip } from '../../model/whole-body.ts'
import type { ListenerSettings } from '../options.ts'
import { bodyTooLarge, type Refusal } from '../refusal.ts'

/** The body, if all of it is here and ready for use, as a small one usually is. Any other is left for `readBody`. */
export function takeArrivedBody(source: IncomingMessage, { maxRequestBodySize }: ListenerSettings): Buffer | undefined {
  if (!source.complete || source.readableLength > maxRequestBodySize) return undefined
  if (source.readableLength === 0) return NO_BYTES
  const body: Buffer = source.read(source.readableLength)
  if (!startsLikeGzip(body)) return body
  source.unshift(body)
  return undefined
}

/** Reads a request's body and undoes any gzip. If the client leaves first, neither callback is called. */
export function readBody(
  source: Readable,
  { maxRequestBodySize }: ListenerSettings,
  onBody: (body: Buffer) => void,
  onRefused: (refusal: Refusal) => void,
): void {
  const limit = Math.min(maxRequestBodySize, constants.MAX_LENGTH)
  const pieces: Buffer[] = []
  let size = 0

  function onData(piece: Buffer): void {
    size += piece.length
    pieces.push(piece)
    if (size <= limit) return
    source.off('data', onData).off('end', onEnd)
    pieces.length = 0
    onRefused(bodyTooLarge(limit))
  }

  function onEnd(): void {
    const body = Buffer.concat(pieces, size)
    pieces.length = 0
    if (startsLikeGzip(body)) unzip(body)
    else onBody(body)
  }

  function unzip(body: Buffer): void {
    process.getBuiltinModule('node:zlib').gunzip(body, { maxOutputLength: limit }, (error, unzipped) => {
      // A small result is a view of a larger buffer, which the journal would keep alive.
      if (!error) onBody(Buffer.from(unzipped))
      else if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') {
        onRefused(bodyTooLarge(limit, 'The unzipped request body'))
      } else onBody(body)
    })
  }

  source.on('data', onData).on('end', onEnd)
}
