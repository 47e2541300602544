import { tryParseJson } from '../../dialects/json/parse.ts'
import { isJsonObject, type JsonObject, type JsonValue, memberOf } from '../../dialects/json/value.ts'
import type { MockRequest, RequestView } from '../../model/request.ts'
import { JSON_BODY } from '../../model/request-views.ts'

/** What a GraphQL request carries over HTTP. A persisted query has no `query`. */
export interface Envelope {
  query: string | undefined
  operationName: string | undefined
  variables: JsonObject
}

/** The request's envelope, or a sentence that says why it has none. Reading it takes no GraphQL parser. */
export const ENVELOPE: RequestView<Envelope | string> = {
  read(request) {
    if (request.method === 'GET' || request.method === 'HEAD') return envelopeOf((name) => parameter(request, name))
    if (/^\s*application\/graphql\s*(?:;|$)/i.test(request.headers.get('content-type') ?? '')) {
      return envelopeOf((name) => (name === 'query' ? request.text : parameter(request, name)))
    }
    const body = request.view(JSON_BODY)
    if (isJsonObject(body)) return envelopeOf((name) => memberOf(body, name))
    return Array.isArray(body)
      ? 'Batched queries are not supported. Send each in a request of its own.'
      : 'The body must be a JSON object with a `query`, or a query sent as application/graphql.'
  },
}

function parameter(request: MockRequest, name: string): string | undefined {
  return request.query.get(name)?.[0]
}

function envelopeOf(read: (name: keyof Envelope) => JsonValue | undefined): Envelope | string {
  // Clients write null or an empty text for what they leave out.
  const given = (name: keyof Envelope): JsonValue | undefined =>
    read(name) === '' ? undefined : (read(name) ?? undefined)
  const query = given('query')
  const operationName = given('operationName')
  const written = given('variables') ?? null
  const variables = typeof written === 'string' ? tryParseJson(written) : written
  if (query !== undefined && typeof query !== 'string') return '`query` must be a string.'
  if (operationName !== undefined && typeof operationName !== 'string') return '`operationName` must be a string.'
  if (variables !== null && !isJsonObject(variables)) return '`variables` must be a JSON object.'
  return { query, operationName, variables: variables ?? {} }
}
