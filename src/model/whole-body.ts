import { promisify } from 'node:util'
import { isStreamed, type MockResponse, type StreamedBody } from './response.ts'

/** The most of a reply that is held in memory to be transformed or recorded. */
export const MAX_WHOLE_BODY_BYTES = 256 * 1024 * 1024

/** The response with all of its body in memory. */
export async function withWholeBody(response: MockResponse): Promise<MockResponse<Buffer>> {
  return { ...response, body: isStreamed(response.body) ? await readAll(response.body) : response.body }
}

/** The response with its `Content-Encoding` undone; unchanged if that is unknown, or the body is not what it says. */
export async function withPlainBody(response: MockResponse<Buffer>): Promise<MockResponse<Buffer>> {
  const encodings = response.headers.getAll('content-encoding').flatMap((value) => value.split(','))
  if (encodings.length === 0) return response
  try {
    let { body } = response
    for (const encoding of encodings.reverse()) body = await decode(body, encoding.trim().toLowerCase())
    return { ...response, body, headers: response.headers.without('content-encoding', 'content-length') }
  } catch {
    return response
  }
}

/** WireMock unzips a request by these bytes, whatever `Content-Encoding` says, and even when it zips no replies. */
export function startsLikeGzip(body: Buffer): boolean {
  return body[0] === 0x1f && body[1] === 0x8b
}

async function readAll({ stream }: StreamedBody): Promise<Buffer> {
  const chunks: Buffer[] = []
  let size = 0
  for await (const chunk of stream) {
    size += chunk.length
    if (size > MAX_WHOLE_BODY_BYTES) throw new Error(`the reply is over the limit of ${MAX_WHOLE_BODY_BYTES} bytes`)
    chunks.push(chunk)
  }
  return Buffer.concat(chunks)
}

async function decode(body: Buffer, encoding: string): Promise<Buffer> {
  const zlib = await import('node:zlib')
  const limit = { maxOutputLength: MAX_WHOLE_BODY_BYTES }
  if (encoding === 'identity') return body
  if (encoding === 'gzip' || encoding === 'x-gzip') return promisify(zlib.gunzip)(body, limit)
  if (encoding === 'br') return promisify(zlib.brotliDecompress)(body, limit)
  // Servers disagree on whether "deflate" has a zlib header.
  if (encoding === 'deflate')
    return promisify(zlib.inflate)(body, limit).catch(() => promisify(zlib.inflateRaw)(body, limit))
  throw new Error(`unknown encoding ${encoding}`)
}
