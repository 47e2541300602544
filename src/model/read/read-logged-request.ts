import { HeaderList } from '../headers.ts'
import { toLoggedRequest } from '../logged.ts'
import type { HeaderValues } from '../mapping.ts'
import { MockRequest } from '../request.ts'
import type { LoggedRequest } from '../serve-event.ts'
import { listOf, recordOf } from './collections.ts'
import { object } from './object.ts'
import { either } from './reader.ts'
import { base64, text } from './scalars.ts'

type Given = Pick<LoggedRequest, 'url'> &
  Partial<Pick<LoggedRequest, 'absoluteUrl' | 'method' | 'clientIp' | 'headers' | 'cookies' | 'body' | 'bodyAsBase64'>>

const namedValues = recordOf(either(Array.isArray, listOf(text), text))

const given = object<Given>(
  {
    url: text,
    absoluteUrl: text,
    method: text,
    clientIp: text,
    headers: namedValues,
    cookies: namedValues,
    body: text,
    bodyAsBase64: base64,
  },
  // The other fields of a logged request follow from these.
  { required: ['url'], lenient: true },
)

/** A request as the journal shows it, or as much of one as a user cared to write, and how the admin API echoes it. */
export function readLoggedRequest(input: unknown): { request: MockRequest; echo: LoggedRequest } {
  const { body, ...fields } = given.parse(input)
  const { url, absoluteUrl = '', method = 'GET', clientIp, bodyAsBase64 } = fields
  const origin = URL.canParse(absoluteUrl) ? new URL(absoluteUrl) : undefined
  const request = new MockRequest({
    method,
    url,
    headers: withCookies(HeaderList.from(fields.headers), fields.cookies),
    body: bodyAsBase64 === undefined ? Buffer.from(body ?? '') : Buffer.from(bodyAsBase64, 'base64'),
    scheme: origin?.protocol.slice(0, -1),
    authority: origin?.host,
    remoteAddress: clientIp,
  })
  const { browserProxyRequest, scheme, host, port, queryParams, formParams } = toLoggedRequest({
    request,
    receivedAt: 0,
  })
  const derived = { method, browserProxyRequest, scheme, host, port, queryParams, formParams }
  return { request, echo: { ...fields, ...(body && { body }), ...derived } as LoggedRequest }
}

function withCookies(headers: HeaderList, cookies: HeaderValues = {}): HeaderList {
  const pairs = [...HeaderList.from(cookies)].map((pair) => pair.join('='))
  return pairs.length === 0 || headers.has('cookie') ? headers : headers.append('Cookie', pairs.join('; '))
}
