import { HeaderList } from '../../../model/headers.ts'
import type { MockResponse } from '../../../model/response.ts'
import type { Method } from '../calls/method.ts'
import {
  type CallStatus,
  REASON_HEADER,
  STATUS_HEADER,
  StatusError,
  type StatusName,
  TRAILER_PREFIX,
} from '../status.ts'
import type { ClientReply } from '../wire/client-call.ts'
import { metadataIn } from '../wire/metadata.ts'

/** What the journal and recordings show for an error. Any other is a 500. */
const HTTP_STATUS: Partial<Record<StatusName, number>> = {
  OK: 200,
  INTERNAL: 400,
  UNAUTHENTICATED: 401,
  PERMISSION_DENIED: 403,
  UNIMPLEMENTED: 404,
  UNAVAILABLE: 504,
}

/** A real service's reply, as the response of a stub that would give the same. */
export function asResponse(
  { headers, messages, trailers, status }: ClientReply,
  { kind, output }: Method,
): MockResponse {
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

export function statusHeaders({ code, message }: CallStatus): HeaderList {
  return new HeaderList([STATUS_HEADER, code, ...(code === 'OK' || message === '' ? [] : [REASON_HEADER, message])])
}
