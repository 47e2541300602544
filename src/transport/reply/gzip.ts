import { pipeline } from 'node:stream'
import { promisify } from 'node:util'
import { HeaderList } from '../../model/headers.ts'
import type { MockRequest } from '../../model/request.ts'
import { type Awaitable, isStreamed, type MockResponse } from '../../model/response.ts'
import type { Outgoing } from './outgoing.ts'

const ZIPPED_METHODS = new Set(['GET', 'POST', 'PUT', 'PATCH', 'DELETE'])
const ACCEPTS_GZIP = /(?:^|,)\s*gzip\s*(?:,|$|;(?!\s*q=0(?:\.0*)?\s*(?:,|$)))/i
const LEFT_ALONE =
  /^\s*(?:image\/(?!svg)|audio\/|video\/|text\/event-stream|application\/(?:zip|gzip|bzip2|brotli|compress|x-xz|x-rar-compressed)\s*(?:;|$))/i
// WireMock zips a body of any size, unless it announces a length below this.
const MIN_ANNOUNCED_LENGTH = 32
// Larger bodies are zipped on another thread.
const MAX_BLOCKING_LENGTH = 64 * 1024

export function acceptsGzip({ method, headers }: MockRequest): boolean {
  if (!headers.has('Accept-Encoding') || !ZIPPED_METHODS.has(method)) return false
  return headers.getAll('Accept-Encoding').some((value) => ACCEPTS_GZIP.test(value))
}

/** Whether WireMock would zip this response for a client that accepts it. */
export function isWorthZipping({ status, headers, body, source }: MockResponse, outgoing: Outgoing): boolean {
  if (outgoing.status !== status || status >= 300 || status === 205 || !outgoing.body) return false
  if (outgoing.length !== undefined && outgoing.length < MIN_ANNOUNCED_LENGTH) return false
  if (source === 'proxy' && isStreamed(body)) return false
  if (headers.has('content-encoding') || headers.has('content-range')) return false
  return !LEFT_ALONE.test(headers.get('content-type') ?? '')
}

/** The response with its zipped body, or without one for a body that is zipped as it goes. */
export function asZipped({ status, reason, headers, length }: Outgoing, body?: Buffer): Outgoing {
  const zippedLength = length === undefined ? undefined : body?.length
  let list = new HeaderList(length === undefined ? headers : headers.slice(0, -2)).append('Content-Encoding', 'gzip')
  if (zippedLength !== undefined) list = list.append('Content-Length', `${zippedLength}`)
  return { status, reason, headers: [...list.raw], body, length: zippedLength }
}

/** Zips whole bodies, each once for as long as it lives. */
export class Zipper {
  readonly #done = new WeakMap<Buffer, Awaitable<Buffer>>()

  zip(body: Buffer): Awaitable<Buffer> {
    let zipped = this.#done.get(body)
    if (!zipped) {
      const { gzip, gzipSync } = process.getBuiltinModule('node:zlib')
      // The copy frees the larger buffer that a small result is a view of.
      zipped = body.length > MAX_BLOCKING_LENGTH ? promisify(gzip)(body) : Buffer.from(gzipSync(body))
      this.#done.set(body, zipped)
    }
    return zipped
  }
}

/** Zips a body as it comes, so that the client can unzip each piece at once. */
export function zipPieces(pieces: Iterable<Buffer> | AsyncIterable<Buffer>): AsyncIterable<Buffer> {
  const { createGzip, constants } = process.getBuiltinModule('node:zlib')
  // A failure reaches whoever reads the result.
  return pipeline(pieces, createGzip({ flush: constants.Z_SYNC_FLUSH }), () => {})
}
