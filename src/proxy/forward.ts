import { promisify } from 'node:util'
import { HeaderList } from '../model/headers.ts'
import type { ResponseDefinition } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { MockResponse } from '../model/response.ts'
import { endpointOf } from './dialer.ts'
import { hopsOf } from './hops.ts'
import type { Outbound } from './outbound.ts'
import { parseTarget, writtenPathOf } from './target-url.ts'

export interface ForwardOptions {
  preserveHostHeader: boolean
  /** Sent in place of the client's; undefined keeps the client's. */
  userAgent: string | undefined
  /** The only values of `Accept-Encoding` to pass on; undefined passes on all. */
  encodings: readonly string[] | undefined
  /** Whether a forward-proxy request to this host may skip the check of its certificate. */
  trusts(host: string): boolean
}

/** Passes a request on to the definition's `proxyBaseUrl`, and gives the reply as it comes. */
export type Forward = (request: MockRequest, definition: ResponseDefinition, timeout?: number) => Promise<MockResponse>

/** Headers that concern one connection and go no further. */
const HOP_BY_HOP = [
  'connection',
  'http2-settings',
  'keep-alive',
  'proxy-authorization',
  'proxy-connection',
  'te',
  'trailer',
  'transfer-encoding',
  'upgrade',
]

export function createForward(outbound: Outbound, options: ForwardOptions): Forward {
  return async (request, definition, timeout) => {
    const baseUrl = definition.proxyBaseUrl ?? ''
    const target = parseTarget(baseUrl)
    const reply = await outbound.send({
      target,
      path: upstreamPath(baseUrl, request.url, definition.proxyUrlPrefixToRemove),
      method: request.method,
      headers: upstreamHeaders(request, definition, options),
      body: await bodyAsDeclared(request),
      // As in WireMock, a target that a stub names is trusted: it is often a test system with a home-made certificate.
      verifyCertificate: request.browserProxyRequest && !options.trusts(endpointOf(target).host),
      timeout,
      hops: hopsOf(request.headers),
    })
    return { ...reply, headers: endToEnd(reply.headers).concat(HeaderList.from(definition.headers)), source: 'proxy' }
  }
}

/** The base URL's own path, as written, and then the request's. */
function upstreamPath(baseUrl: string, url: string, prefixToRemove = ''): string {
  return writtenPathOf(baseUrl) + (url.startsWith(prefixToRemove) ? url.slice(prefixToRemove.length) : url)
}

function upstreamHeaders(request: MockRequest, definition: ResponseDefinition, options: ForwardOptions): HeaderList {
  const added = HeaderList.from(definition.additionalProxyRequestHeaders)
  let headers = endToEnd(request.headers).without('host')
  if (options.preserveHostHeader && !added.has('host')) headers = headers.append('Host', request.authority)
  if (options.userAgent) {
    headers = added.has('user-agent') ? headers.without('user-agent') : headers.with('User-Agent', options.userAgent)
  }
  if (options.encodings) headers = keepEncodings(headers, options.encodings)
  return headers.without(...(definition.removeProxyRequestHeaders ?? [])).concat(added)
}

function endToEnd(headers: HeaderList): HeaderList {
  return headers.without(...HOP_BY_HOP, ...listIn(headers, 'connection'))
}

function keepEncodings(headers: HeaderList, supported: readonly string[]): HeaderList {
  const kept = listIn(headers, 'accept-encoding').filter((item) => supported.includes(item.replace(/\s*;.*/, '')))
  return kept.length > 0 ? headers.with('Accept-Encoding', kept.join(',')) : headers.without('accept-encoding')
}

function listIn(headers: HeaderList, name: string): string[] {
  return headers.getAll(name).flatMap((value) => value.split(',').map((item) => item.trim()))
}

/** Gzip was undone for matching; a request that still declares it must have it again. */
async function bodyAsDeclared({ headers, body }: MockRequest): Promise<Buffer> {
  const wasUnzipped = headers.get('content-encoding')?.includes('gzip') && !(body[0] === 0x1f && body[1] === 0x8b)
  return wasUnzipped && body.length > 0 ? promisify((await import('node:zlib')).gzip)(body) : body
}
