import type { MockRequest } from '../../model/request.ts'
import type { MockResponse } from '../../model/response.ts'
import type { Protocol } from './views.ts'

// Every row of the list is labelled, so a glance at the start of the body must do.
const GLANCE_BYTES = 2048
const DOCUMENT = /(?:"query"\s*:\s*"|[?&]query=)(?:\s|\\[nrt]|\+)*(?:\{|(?:query|mutation|subscription|fragment)\b)/
const NAMED_IN_REQUEST = /(?:"operationName"\s*:\s*"|[?&]operationName=)(\w+)/
const NAMED_IN_DOCUMENT = /(?:\\[nrt]|\b)(?:query|mutation|subscription)[\s+]+(\w+)/

/** What a request speaks on top of HTTP, by the look of it. */
export function protocolOf(request: MockRequest): Protocol | undefined {
  const type = request.headers.get('content-type') ?? ''
  if (type.startsWith('application/grpc')) return 'gRPC'
  return type.startsWith('application/graphql') || DOCUMENT.test(glanceAt(request)) ? 'GraphQL' : undefined
}

/** The name of a GraphQL request's operation. */
export function operationOf(request: MockRequest): string | undefined {
  const text = glanceAt(request)
  return (NAMED_IN_REQUEST.exec(text) ?? NAMED_IN_DOCUMENT.exec(text))?.[1]
}

/** How a reply fails, where its status does not say. */
export function failureOf({ fault, headers }: MockResponse): string | undefined {
  const grpcStatus = headers.get('grpc-status-name')
  return fault ?? (grpcStatus === 'OK' ? undefined : grpcStatus)
}

function glanceAt({ body, url }: MockRequest): string {
  if (body.length > 0) return body.toString('latin1', 0, GLANCE_BYTES)
  return url
    .slice(0, GLANCE_BYTES)
    .replace(/%(?:20|0A)/gi, ' ')
    .replace(/%7B/gi, '{')
}
