import { type AdminApi, errorResponse, isAdminPath } from '../admin/admin-api.ts'
import type { Engine } from '../engine/engine.ts'
import { serve } from '../engine/pipeline/serve.ts'
import type { StubReply } from '../engine/plugin.ts'
import type { Space } from '../engine/space.ts'
import { percentDecode } from '../model/named-values.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable, Reply } from '../model/response.ts'

const NAMESPACE_PREFIX = '/__ns/'
const NAMESPACE_HEADER = 'X-Stubwire-Namespace'

/** A request as its namespace is to see it. */
interface Addressed {
  namespace: string
  request: MockRequest
}

/** Sends each request to its space, and there to the admin API or the stubs. */
export class Dispatcher {
  constructor(
    private readonly engine: Engine,
    private readonly adminApi: AdminApi,
  ) {}

  readonly handle = (incoming: MockRequest): Awaitable<Reply> => {
    const addressed = addressOf(incoming)
    const request = addressed?.request ?? incoming
    // Through the forward proxy, `/__admin` is a path on somebody else's server.
    if (!isAdminPath(request.path) || request.browserProxyRequest) return this.#serve(request, addressed?.namespace)
    return this.adminApi(request, () => this.#spaceOf(addressed?.namespace))
  }

  /** For a plugin that has taken a stream: straight to the stubs. */
  readonly serveStubs = async (incoming: MockRequest): Promise<StubReply> => {
    const addressed = addressOf(incoming)
    return this.#serve(addressed?.request ?? incoming, addressed?.namespace)
  }

  #serve(request: MockRequest, namespace: string | undefined): Awaitable<StubReply> {
    if (namespace === undefined) return serve(this.engine.root, request)
    return this.engine.namespaces.use(namespace).then(
      (space) => serve(space, request),
      (error: unknown) => ({ response: errorResponse(request, error, this.engine.config.log), refusal: 'failure' }),
    )
  }

  #spaceOf(namespace: string | undefined): Awaitable<Space> {
    return namespace === undefined ? this.engine.root : this.engine.namespaces.use(namespace)
  }
}

/** The namespace that a request names, by its path or else by its header. Neither goes any further. */
function addressOf(request: MockRequest): Addressed | undefined {
  const inHeader = request.headers.get(NAMESPACE_HEADER)
  const isInPath = request.path.startsWith(NAMESPACE_PREFIX) && !request.browserProxyRequest
  if (!isInPath && inHeader === undefined) return undefined
  const headers = inHeader === undefined ? request.headers : request.headers.without(NAMESPACE_HEADER)
  if (!isInPath) return { namespace: inHeader as string, request: request.with({ headers }) }

  const segment = request.path.split('/')[2] as string
  const basePath = NAMESPACE_PREFIX + segment
  const rest = request.url.slice(basePath.length)
  const url = rest.startsWith('/') ? rest : `/${rest}`
  return { namespace: percentDecode(segment), request: request.with({ url, headers, basePath }) }
}
