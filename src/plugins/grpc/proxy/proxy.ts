import { parseJson } from '../../../dialects/json/parse.ts'
import type { PluginServices } from '../../../engine/plugin.ts'
import { messageOf } from '../../../model/errors.ts'
import { HeaderList } from '../../../model/headers.ts'
import type { ResponseDefinition } from '../../../model/mapping.ts'
import { emptyResponse } from '../../../model/plain-responses.ts'
import type { MockRequest } from '../../../model/request.ts'
import type { MockResponse } from '../../../model/response.ts'
import { endpointOf } from '../../../proxy/dialer.ts'
import { parseTarget } from '../../../proxy/target-url.ts'
import { UpstreamError } from '../../../proxy/upstream-error.ts'
import type { Method } from '../calls/method.ts'
import type { GrpcSettings } from '../settings.ts'
import {
  type CallStatus,
  REASON_HEADER,
  STATUS_HEADER,
  StatusError,
  type StatusName,
  TRAILER_PREFIX,
} from '../status.ts'
import { type ClientReply, callServer } from '../wire/client-call.ts'
import { metadataIn, toMetadata } from '../wire/metadata.ts'
import { timeoutOf } from '../wire/protocol.ts'
import { Sessions } from './sessions.ts'

const HOPS_HEADER = 'x-stubwire-hops'
const MAX_HOPS = 8

/** What the journal and recordings show for an error. Any other is a 500. */
const HTTP_STATUS: Partial<Record<StatusName, number>> = {
  OK: 200,
  INTERNAL: 400,
  UNAUTHENTICATED: 401,
  PERMISSION_DENIED: 403,
  UNIMPLEMENTED: 404,
  UNAVAILABLE: 504,
}

/** Passes calls on to real services, and gives their replies in the form of a stub's. */
export class GrpcProxy {
  readonly #sessions: Sessions

  constructor(
    { outbound, stopping }: PluginServices,
    private readonly settings: GrpcSettings,
  ) {
    this.#sessions = new Sessions(outbound, stopping)
  }

  /** Rejects with an `UpstreamError` if the service gives no reply. */
  async forward(method: Method, request: MockRequest, definition: ResponseDefinition): Promise<MockResponse> {
    try {
      const response = toResponse(await this.#call(method, request, definition), method)
      return { ...response, headers: response.headers.concat(HeaderList.from(definition.headers)), source: 'proxy' }
    } catch (error) {
      // This status is ours and not the service's, so it has no source and is not recorded.
      if (error instanceof StatusError) return emptyResponse(500, statusHeaders(error))
      throw error
    }
  }

  async #call(method: Method, request: MockRequest, definition: ResponseDefinition): Promise<ClientReply> {
    const { maxMessageBytes: maxBytes, proxyTimeout, trusts } = this.settings
    if (method.kind === 'client_streaming' || method.kind === 'bidi_streaming') {
      throw new StatusError('UNIMPLEMENTED', `${method.path} takes a stream of messages, which cannot be proxied.`)
    }
    const target = parseTarget(definition.proxyBaseUrl ?? '')
    const metadata = toMetadata(this.#headersFor(target, request, definition))
    const message = method.input.toBytes(parseJson(request.text))
    const session = await this.#sessions.to(target, request.browserProxyRequest && !trusts(target.hostname))

    const deadline = timeoutOf(request) ?? Number.POSITIVE_INFINITY
    const patience = new AbortController()
    const timer = setTimeout(() => patience.abort(), Math.min(deadline, proxyTimeout))
    const path = target.pathname.replace(/\/$/, '') + method.path
    try {
      return await callServer(session, { path, metadata, message, maxBytes, signal: patience.signal })
    } catch (error) {
      const { aborted } = patience.signal
      if (aborted && deadline <= proxyTimeout) throw new StatusError('DEADLINE_EXCEEDED', 'Deadline exceeded')
      if (aborted) throw new UpstreamError('timeout', `${target.origin} did not answer within ${proxyTimeout} ms.`)
      if (error instanceof StatusError) throw error
      throw new UpstreamError('unreachable', `${target.origin} gave no reply: ${messageOf(error)}.`)
    } finally {
      clearTimeout(timer)
    }
  }

  #headersFor(target: URL, request: MockRequest, definition: ResponseDefinition): HeaderList {
    const added = HeaderList.from(definition.additionalProxyRequestHeaders)
    const replaced = [...added].map(([name]) => name)
    const headers = request.headers.without(...(definition.removeProxyRequestHeaders ?? []), ...replaced).concat(added)
    if (!this.settings.isOwnPort(endpointOf(target).port)) return headers
    // A stub may proxy to another stub of the same server, so only a long chain of such hops is taken for a loop.
    const hops = (Number(request.headers.get(HOPS_HEADER)) || 0) + 1
    if (hops <= MAX_HOPS) return headers.with(HOPS_HEADER, String(hops))
    throw new UpstreamError('loop', `${target.origin} is this server: the proxy points at itself, in a loop.`)
  }
}

function toResponse({ headers, messages, trailers, status }: ClientReply, { kind, output }: Method): MockResponse {
  const texts = messages.map((message) => output.toJson(message))
  const isOk = status.code === 'OK'
  if (kind === 'unary' && isOk && texts.length !== 1) {
    throw new StatusError('INTERNAL', `The service answered with ${texts.length} messages in place of one.`)
  }
  const content = kind === 'unary' ? (texts[0] ?? '') : `[${texts.join(', ')}]`
  const body = isOk || texts.length > 0 ? content : ''
  const own = [
    ...(body === '' ? [] : ['Content-Type', 'application/json']),
    ...metadataIn(headers).flat(),
    ...metadataIn(trailers).flatMap(([name, value]) => [TRAILER_PREFIX + name, value]),
  ]
  return {
    status: HTTP_STATUS[status.code] ?? 500,
    headers: new HeaderList(own).concat(statusHeaders(status)),
    body: Buffer.from(body),
  }
}

function statusHeaders({ code, message }: CallStatus): HeaderList {
  return new HeaderList([STATUS_HEADER, code, ...(code === 'OK' || message === '' ? [] : [REASON_HEADER, message])])
}
