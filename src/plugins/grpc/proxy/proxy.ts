import { parseJson } from '../../../dialects/json/parse.ts'
import type { PluginServices } from '../../../engine/plugin.ts'
import { HeaderList } from '../../../model/headers.ts'
import type { ResponseDefinition } from '../../../model/mapping.ts'
import { emptyResponse } from '../../../model/plain-responses.ts'
import type { MockRequest } from '../../../model/request.ts'
import type { MockResponse } from '../../../model/response.ts'
import { endpointOf } from '../../../proxy/dialer.ts'
import { HOPS_HEADER, hopsOf, refuseLoop, USER_AGENT } from '../../../proxy/hops.ts'
import type { Outbound } from '../../../proxy/outbound.ts'
import { parseTarget } from '../../../proxy/target-url.ts'
import { asUpstreamError, noAnswerWithin } from '../../../proxy/upstream-error.ts'
import type { Method } from '../calls/method.ts'
import type { GrpcSettings } from '../settings.ts'
import { StatusError } from '../status.ts'
import { type ClientReply, callServer } from '../wire/client-call.ts'
import { toMetadata } from '../wire/metadata.ts'
import { timeoutOf } from '../wire/protocol.ts'
import { asResponse, statusHeaders } from './as-response.ts'
import { Sessions } from './sessions.ts'

/** Passes calls on to real services, and gives their replies in the form of a stub's. */
export class GrpcProxy {
  readonly #outbound: Outbound
  readonly #sessions: Sessions

  constructor(
    { outbound, stopping }: PluginServices,
    private readonly settings: GrpcSettings,
  ) {
    this.#outbound = outbound
    this.#sessions = new Sessions(outbound, stopping)
  }

  /** Rejects with an `UpstreamError` if the service gives no reply. */
  async forward(
    method: Method,
    request: MockRequest,
    definition: ResponseDefinition,
    timeout = this.#outbound.timeout,
  ): Promise<MockResponse> {
    try {
      const response = asResponse(await this.#call(method, request, definition, timeout), method)
      return { ...response, headers: response.headers.concat(HeaderList.from(definition.headers)), source: 'proxy' }
    } catch (error) {
      // This status is ours and not the service's, so it has no source and is not recorded.
      if (error instanceof StatusError) return emptyResponse(500, statusHeaders(error))
      throw error
    }
  }

  async #call(
    method: Method,
    request: MockRequest,
    definition: ResponseDefinition,
    timeout: number,
  ): Promise<ClientReply> {
    const { maxMessageBytes: maxBytes, trusts } = this.settings
    if (method.kind === 'client_streaming' || method.kind === 'bidi_streaming') {
      throw new StatusError('UNIMPLEMENTED', `${method.path} takes a stream of messages, which cannot be proxied.`)
    }
    const target = parseTarget(definition.proxyBaseUrl ?? '')
    const hops = hopsOf(request.headers)
    refuseLoop(target, hops)
    const path = target.pathname.replace(/\/$/, '') + method.path
    const message = method.input.toBytes(parseJson(request.text))
    const headers = this.#headersFor(request, definition)
    const verifyCertificate = request.browserProxyRequest && !trusts(endpointOf(target).host)

    const deadline = timeoutOf(request) ?? Number.POSITIVE_INFINITY
    const patience = new AbortController()
    const { signal } = patience
    const timer = setTimeout(() => patience.abort(), Math.min(deadline, timeout))
    try {
      const session = await unlessAborted(this.#sessions.to(target, verifyCertificate), signal)
      const isCounted = this.#outbound.countsHops(session.socket, hops)
      const metadata = toMetadata(isCounted ? headers.with(HOPS_HEADER, `${hops + 1}`) : headers)
      return await callServer(session, { path, metadata, message, maxBytes, signal })
    } catch (error) {
      if (!signal.aborted) throw error instanceof StatusError ? error : asUpstreamError(target, error)
      throw deadline <= timeout
        ? new StatusError('DEADLINE_EXCEEDED', 'Deadline exceeded')
        : noAnswerWithin(target, timeout)
    } finally {
      clearTimeout(timer)
    }
  }

  #headersFor(request: MockRequest, definition: ResponseDefinition): HeaderList {
    const added = HeaderList.from(definition.additionalProxyRequestHeaders)
    const replaced = [...added].map(([name]) => name)
    // By this name another Stubwire server knows to count the hops.
    const headers = this.settings.preservesUserAgent ? request.headers : request.headers.with('user-agent', USER_AGENT)
    return headers.without(...(definition.removeProxyRequestHeaders ?? []), ...replaced).concat(added)
  }
}

/** Gives up waiting, but not the work: other calls may be waiting for the same connection. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    signal.addEventListener('abort', () => reject(signal.reason))
    work.then(resolve, reject)
  })
}
