import { STATUS_CODES } from 'node:http'
import { HeaderList } from '../../model/headers.ts'
import { isStreamed, type MockResponse, type StreamedBody } from '../../model/response.ts'
import type { ListenerSettings } from '../options.ts'
import { refusal } from '../refusal.ts'

/** A response that is valid HTTP, whatever its stub said. */
export interface Outgoing {
  readonly status: number
  readonly reason: string
  /** Names and values in turn. They end with `Content-Length`, unless the body is to be chunked. */
  readonly headers: string[]
  /** Absent where HTTP allows none. */
  readonly body: Buffer | StreamedBody | undefined
  /** What `Content-Length` says. */
  readonly length: number | undefined
  /** Kept by HTTP/1.1, for a response that is sent again. */
  message?: string
  /** Kept by gzip, likewise. */
  zipped?: Outgoing
}

// Where WireMock's reason phrase is not Node's. Clients put it into error messages, which tests then compare.
const REASONS: Record<number, string | undefined> = {
  ...STATUS_CODES,
  203: 'Non Authoritative Information',
  420: 'Enhance your Calm',
  451: 'Unavailable for Legal Reason',
  500: 'Server Error',
}

const NOT_IN_NAME = /[^\w!#$%&'*+.^`|~-]|^$/g
const NOT_IN_VALUE = /[^\t\x20-\x7e\x80-\xff]/g

/** Makes a response ready to send. A stub's own framing headers are taken as wishes, never as facts. */
export function prepareOutgoing(response: MockResponse, isHead: boolean, settings: ListenerSettings): Outgoing {
  const { status, statusMessage, body } = response
  const headers: string[] = []
  let ownLength: string | undefined
  let asksForChunks = false
  let headerSize = 0

  const { raw } = response.headers
  for (let at = 0; at < raw.length; at += 2) {
    const name = (raw[at] as string).replace(NOT_IN_NAME, '_')
    const value = (raw[at + 1] as string).replace(NOT_IN_VALUE, ' ')
    const key = name.toLowerCase()
    if (key === 'content-length') ownLength = value
    else if (key === 'transfer-encoding') asksForChunks = true
    else if (!isMisleading(key, value) && !isOverruledType(key, raw, at)) headers.push(name, value)
    headerSize += name.length + value.length
  }

  const problem = problemWith(status, headerSize, settings)
  if (problem) return prepareOutgoing(refusal(500, problem), isHead, { ...settings, maxResponseHeaderSize: Infinity })

  const neverHasBody = status < 200 || status === 204
  const onlyDescribesBody = isHead || status === 304
  let length: number | undefined
  if (!neverHasBody && (ownLength !== undefined || !(asksForChunks || isChunkedByDefault(response, settings)))) {
    length = onlyDescribesBody ? describedLength(response, ownLength) : body.length
  }
  if (length !== undefined) headers.push('Content-Length', `${length}`)

  const reason = statusMessage?.replace(NOT_IN_VALUE, ' ') || (REASONS[status] ?? `${status}`)
  return { status, reason, headers, length, body: neverHasBody || onlyDescribesBody ? undefined : body }
}

// No trailers are sent, and only the client can ask for a connection to stay open.
function isMisleading(key: string, value: string): boolean {
  return key === 'trailer' || (key === 'connection' && !/\b(close|upgrade)\b/i.test(value))
}

// Of several content types WireMock sends the last. Clients disagree on which would count.
function isOverruledType(key: string, raw: readonly string[], at: number): boolean {
  return key === 'content-type' && new HeaderList(raw.slice(at + 2)).has(key)
}

function problemWith(status: number, headerSize: number, settings: ListenerSettings): string | undefined {
  if (!Number.isInteger(status) || status < 100 || status > 999) {
    return `The response's status is ${status}, but an HTTP status is a number from 100 to 999.`
  }
  if (headerSize > settings.maxResponseHeaderSize) {
    return `The response's headers are larger than the limit of ${settings.maxResponseHeaderSize} bytes. Raise it with --jetty-header-response-size.`
  }
  return undefined
}

function isChunkedByDefault({ source }: MockResponse, { chunkedEncoding }: ListenerSettings): boolean {
  return chunkedEncoding === 'always' || (chunkedEncoding === 'body_file' && source === 'file')
}

// A stub for HEAD or 304 seldom holds the body that it describes.
function describedLength({ body, status }: MockResponse, ownLength: string | undefined): number | undefined {
  if (ownLength !== undefined && /^\d{1,15}$/.test(ownLength)) return Number(ownLength)
  return status === 304 || (isStreamed(body) && !body.length) ? undefined : body.length
}
