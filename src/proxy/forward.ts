import { promisify } from 'node:util'
import { HeaderList } from '../model/headers.ts'
import type { ResponseDefinition } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { MockResponse } from '../model/response.ts'
import { startsLikeGzip } from '../model/whole-body.ts'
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
    const { status, statusMessage, headers, body } = await outbound.send({
      target,
      path: upstreamPath(baseUrl, request.url, definition.proxyUrlPrefixToRemove),
      method: request.method,
      headers: upstreamHeaders(request, definition, options),
      body: wasUnzipped(request) ? await zipped(request.body) : request.body,
      // As in WireMock, a target that a stub names is trusted: it is often a test system with a home-made certificate.
      verifyCertificate: request.browserProxyRequest && !options.trusts(endpointOf(target).host),
      timeout,
      hops: hopsOf(request.headers),
    })
    const passed = headers.without(...hopByHop(headers)).concat(HeaderList.from(definition.headers))
    return { status, statusMessage, headers: passed, body, source: 'proxy' }
  }
}

/** The base URL's own path, as written, and then the request's. */
function upstreamPath(baseUrl: string, url: string, prefixToRemove = ''): string {
  return writtenPathOf(baseUrl) + (url.startsWith(prefixToRemove) ? url.slice(prefixToRemove.length) : url)
}

function upstreamHeaders(request: MockRequest, definition: ResponseDefinition, options: ForwardOptions): HeaderList {
  const { preserveHostHeader, userAgent, encodings } = options
  const added = HeaderList.from(definition.additionalProxyRequestHeaders)
  const dropped = [...hopByHop(request.headers), 'host']
  const own: string[] = []
  if (preserveHostHeader && !added.has('host')) own.push('Host', request.authority)
  if (userAgent) dropped.push('user-agent')
  if (userAgent && !added.has('user-agent')) own.push('User-Agent', userAgent)
  let headers = request.headers.without(...dropped).concat(new HeaderList(own))
  if (encodings) headers = keepEncodings(headers, encodings)
  if (definition.removeProxyRequestHeaders) headers = headers.without(...definition.removeProxyRequestHeaders)
  return headers.concat(added)
}

function hopByHop(headers: HeaderList): string[] {
  return [...HOP_BY_HOP, ...listIn(headers, 'connection')]
}

function keepEncodings(headers: HeaderList, supported: readonly string[]): HeaderList {
  const kept = listIn(headers, 'accept-encoding').filter((item) => supported.includes(item.replace(/\s*;.*/, '')))
  return kept.length > 0 ? headers.with('Accept-Encoding', kept.join(',')) : headers.without('accept-encoding')
}

function listIn(headers: HeaderList, name: string): string[] {
  return headers.getAll(name).flatMap((value) => value.split(',').map((item) => item.trim()))
}

/** Gzip was undone for matching; a request that still declares it must have it again. */
function wasUnzipped({ headers, body }: MockRequest): boolean {
  return body.length > 0 && !startsLikeGzip(body) && (headers.get('content-encoding')?.includes('gzip') ?? false)
}

async function zipped(body: Buffer): Promise<Buffer> {
  return promisify((await import('node:zlib')).gzip)(body)
}
