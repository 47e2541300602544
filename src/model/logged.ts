import { charsetOf, decodeText } from '../dialects/charset.ts'
import { standardHeaderName } from '../dialects/header-names.ts'
import { objectFrom } from '../dialects/json/value.ts'
import { HeaderList, oneOrMany } from './headers.ts'
import type { JournalEntry } from './journal-entry.ts'
import type { ResponseDefinition, Stub } from './mapping.ts'
import type { NamedValues } from './named-values.ts'
import type { MockRequest } from './request.ts'
import type { MockResponse } from './response.ts'
import type { LoggedParameters, LoggedRequest, LoggedResponse, ServeEvent } from './serve-event.ts'

/** What the journal shows as the definition of a request that no stub matched. */
export const NOT_CONFIGURED: ResponseDefinition = { status: 404, fromConfiguredStub: false }

type LoggedBody = Pick<LoggedResponse, 'body' | 'bodyAsBase64'>

export function toServeEvent(entry: JournalEntry): ServeEvent {
  return serveEventWith(entry, loggedBody(entry.response))
}

/**
 * `toServeEvent` for many entries. Those that share a response body share its text too: the journal counts such a body
 * once, and a copy for each entry could take thousands of times the journal's budget.
 */
export function createServeEventMaker(): (entry: JournalEntry) => ServeEvent {
  const bodies = new Map<Buffer, { type: string | undefined; logged: LoggedBody }>()
  return (entry) => {
    const { body, headers } = entry.response
    const type = headers.get('content-type')
    let known = bodies.get(body)
    if (!known || known.type !== type) {
      known = { type, logged: loggedBody(entry.response) }
      bodies.set(body, known)
    }
    return serveEventWith(entry, known.logged)
  }
}

function serveEventWith(entry: JournalEntry, body: LoggedBody): ServeEvent {
  const { request, stub, processTime, addedDelay, responseSendTime } = entry
  const serveTime = processTime + responseSendTime
  return {
    id: request.id,
    request: toLoggedRequest(entry),
    responseDefinition: entry.definition,
    response: toLoggedResponse(entry.response, body),
    wasMatched: stub !== undefined,
    timing: { addedDelay, processTime, responseSendTime, serveTime, totalTime: serveTime + addedDelay },
    subEvents: entry.subEvents ?? [],
    stubMapping: stub ?? standInStub(request.id),
  }
}

export function toLoggedRequest({ request, receivedAt }: Pick<JournalEntry, 'request' | 'receivedAt'>): LoggedRequest {
  const logged: LoggedRequest = {
    url: request.url,
    absoluteUrl: request.absoluteUrl,
    method: request.method,
    clientIp: request.clientIp,
    headers: loggedHeaders(request),
    cookies: objectFrom([...request.cookies].map(([name, values]) => [name, oneOrMany(values)])),
    browserProxyRequest: request.browserProxyRequest,
    loggedDate: receivedAt,
    bodyAsBase64: request.body.toString('base64'),
    body: request.text,
    protocol: request.protocol,
    scheme: request.scheme,
    host: request.host,
    port: request.port,
    loggedDateString: new Date(receivedAt).toISOString(),
    queryParams: loggedParameters(request.query),
    formParams: loggedParameters(request.form),
  }
  request.releaseViews()
  return logged
}

function loggedParameters(parameters: NamedValues): LoggedParameters {
  return objectFrom([...parameters].map(([key, values]) => [key, { key, values: [...values] }]))
}

function loggedHeaders({ headers }: MockRequest): LoggedRequest['headers'] {
  return new HeaderList([...headers].flatMap(([name, value]) => [standardHeaderName(name), value])).toJSON()
}

function toLoggedResponse({ status, headers, fault }: MockResponse<Buffer>, body: LoggedBody): LoggedResponse {
  return { status, ...(headers.raw.length > 0 && { headers: headers.toJSON() }), ...body, ...(fault && { fault }) }
}

function loggedBody({ headers, body }: MockResponse<Buffer>): LoggedBody {
  return { bodyAsBase64: body.toString('base64'), body: decodeText(body, charsetOf(headers.get('content-type'))) }
}

// WireMock's clients expect every entry to name a stub.
function standInStub(id: string): Stub {
  return { id, request: { method: 'ANY' }, response: NOT_CONFIGURED, uuid: id }
}
