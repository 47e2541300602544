import { charsetOf, isUtf8Name } from '../../dialects/charset.ts'
import { HeaderList } from '../../model/headers.ts'
import { NO_BYTES } from '../../model/plain-responses.ts'
import { MockRequest } from '../../model/request.ts'
import type { MockResponse } from '../../model/response.ts'
import { withPlainBody } from '../../model/whole-body.ts'
import { isToken } from '../names.ts'
import { isTextType } from '../text-types.ts'
import type { HarBody, HarPair, HarRequest, HarResponse } from './read-entry.ts'

interface Message {
  headers: HeaderList
  body: Buffer
}

/** Where Firefox stops keeping a body, without saying so. */
const FIREFOX_BODY_LIMIT = 1024 * 1024

/** The request as a server would have received it. Its URL must be an `http` or `https` one. */
export function requestOf({ method, url, headers, postData = {} }: HarRequest): MockRequest {
  const { protocol, host, pathname, search } = new URL(url)
  const { mimeType, text, params = [] } = postData
  const message = messageOf(headers, postData)
  return new MockRequest({
    method: method.toUpperCase(),
    url: pathname + search,
    scheme: protocol.slice(0, -1),
    authority: host,
    ...(text || params.length === 0 ? message : withParameters(message.headers, params, mimeType)),
  })
}

/** Why a reply cannot be played back; undefined if it can. */
export function flawOf(method: string, { status = 0, content = {} }: HarResponse = {}): string | undefined {
  const { text = '', size = 0, encoding } = content
  if (status < 100) return 'no reply (blocked, cancelled or failed)'
  if (status < 200) return 'a switch to another protocol, such as WebSocket'
  if (status === 304 && text === '') return "answered from the browser's cache; disable the cache and export again"
  const needsNoBody = method.toUpperCase() === 'HEAD' || status === 204 || (status >= 300 && status < 400)
  if (text === '' && size > 0 && !needsNoBody) return 'the body is not in the file; export the HAR with content'
  const lengths = [text.length, Buffer.byteLength(text, encoding === 'base64' ? 'base64' : 'utf8')]
  return size > FIREFOX_BODY_LIMIT && lengths.includes(FIREFOX_BODY_LIMIT) && !lengths.includes(size)
    ? 'the browser kept only the first megabyte of the body'
    : undefined
}

export async function responseOf({
  status = 0,
  headers,
  content = {},
}: HarResponse = {}): Promise<MockResponse<Buffer>> {
  // A 304 with a body is what the browser had in its cache, which a client of the mock may not have.
  const response = { status: status === 304 ? 200 : status, ...messageOf(headers, content), source: 'proxy' as const }
  // Browsers undo the encoding and keep its header. Some proxies keep both, which shows where text should be.
  const isStillZipped =
    response.body.toString('hex', 0, 2) === '1f8b' && isTextType(response.headers.get('content-type') ?? '')
  const plain = isStillZipped ? await withPlainBody(response) : response
  return { ...plain, headers: plain.headers.without('content-encoding') }
}

function messageOf(pairs: HarPair[] = [], { mimeType = '', text = '', encoding }: HarBody): Message {
  // HTTP/2's pseudo-headers are no tokens. Firefox joins repeated headers with line feeds.
  const raw = pairs.flatMap(({ name, value = '' }) =>
    isToken(name) ? value.split(/\r?\n/).flatMap((line) => [name, line]) : [],
  )
  let headers = new HeaderList(raw)
  if (text !== '' && !headers.has('content-type') && mimeType.includes('/'))
    headers = headers.append('Content-Type', mimeType)
  if (encoding?.toLowerCase() === 'base64') return { headers, body: Buffer.from(text, 'base64') }
  return text === '' ? { headers, body: NO_BYTES } : { headers: declaringUtf8(headers, text), body: Buffer.from(text) }
}

/** The file holds characters and not the bytes that were sent. We store them as UTF-8, so the header must say so. */
function declaringUtf8(headers: HeaderList, text: string): HeaderList {
  const type = headers.get('content-type') ?? ''
  const inText = /html|xml/i.test(type) && /(?:charset|encoding)=["']?([\w-]+)/i.exec(text.slice(0, 1024))?.[1]
  const charset = charsetOf(type) ?? (inText || 'utf-8')
  const readsAlike = isUtf8Name(charset) || (!/^utf-?(?:16|32)/i.test(charset) && !/[^\0-\x7f]/.test(text))
  return readsAlike
    ? headers
    : headers.with('Content-Type', `${type.replace(/;\s*charset\s*=[^;]*/i, '')}; charset=utf-8`)
}

/** The body of a form of which the file has only the fields. */
function withParameters(headers: HeaderList, parameters: HarPair[], mimeType = ''): Message {
  const type = headers.get('content-type') || mimeType || 'application/x-www-form-urlencoded'
  if (!/^\s*multipart\//i.test(type)) {
    const form = new URLSearchParams(parameters.map(({ name, value = '' }): [string, string] => [name, value]))
    return { headers: headers.with('Content-Type', type), body: Buffer.from(form.toString()) }
  }
  const boundary = 'har-form-boundary'
  const quoted = (text: string): string => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`
  const parts = parameters.map(({ name, value = '', fileName, contentType }) => {
    const disposition = `Content-Disposition: form-data; name=${quoted(name)}${fileName ? `; filename=${quoted(fileName)}` : ''}`
    return [`--${boundary}`, disposition, ...(contentType ? [`Content-Type: ${contentType}`] : []), '', value, ''].join(
      '\r\n',
    )
  })
  return {
    headers: headers.with('Content-Type', `${type.replace(/;.*/s, '')}; boundary=${boundary}`),
    body: Buffer.from(`${parts.join('')}--${boundary}--\r\n`),
  }
}
