import { HeaderList } from './headers.ts'
import type { MockResponse } from './response.ts'

export const NO_BYTES: Buffer = Buffer.alloc(0)

// The text often quotes the request, so a browser must not take it for anything else.
const TEXT_HEADERS = new HeaderList(['Content-Type', 'text/plain; charset=utf-8', 'X-Content-Type-Options', 'nosniff'])

/** A message of the server's own. */
export function textResponse(status: number, text: string): MockResponse<Buffer> {
  return { status, headers: TEXT_HEADERS, body: Buffer.from(text) }
}

export function emptyResponse(status: number, headers = new HeaderList()): MockResponse<Buffer> {
  return { status, headers, body: NO_BYTES }
}
