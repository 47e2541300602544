import type { StubReply } from '../../../engine/plugin.ts'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import type { MockResponse } from '../../../model/response.ts'
import { type CallStatus, isStatusName, OK, REASON_HEADER, STATUS_HEADER, STATUS_NAMES } from '../status.ts'

/** No stub wanted the message. A stub says the same with a bare 404. */
export const NO_MATCH: CallStatus = {
  code: 'UNIMPLEMENTED',
  message: 'No matching stub mapping found for gRPC request',
}

// The texts are WireMock's, since clients see them.
const NOT_AUTHORIZED = 'You are not authorized to access this resource'
const BY_HTTP_STATUS = new Map<number, CallStatus>([
  [400, { code: 'INTERNAL', message: 'Bad Request' }],
  [401, { code: 'UNAUTHENTICATED', message: NOT_AUTHORIZED }],
  [403, { code: 'PERMISSION_DENIED', message: NOT_AUTHORIZED }],
  [404, NO_MATCH],
  [429, { code: 'UNAVAILABLE', message: 'Too many requests' }],
  [502, { code: 'UNAVAILABLE', message: 'Bad Gateway' }],
  [503, { code: 'UNAVAILABLE', message: 'Service Unavailable' }],
  [504, { code: 'UNAVAILABLE', message: 'Gateway Timeout' }],
])

/** The status that a stub's response asks for. */
export function statusOfResponse({ status, headers }: MockResponse): CallStatus {
  const name = headers.get(STATUS_HEADER)
  if (name === undefined) return BY_HTTP_STATUS.get(status) ?? OK
  if (isStatusName(name)) return name === 'OK' ? OK : { code: name, message: headers.get(REASON_HEADER) ?? '' }
  const advice = didYouMean(STATUS_NAMES[Number.parseInt(name, 10)] ?? name, STATUS_NAMES)
  return { code: 'UNKNOWN', message: `The stub's ${STATUS_HEADER} is \`${name}\`, which is no gRPC status${advice}` }
}

/** The status for a miss, or for a failure of the server's own, whose body says why. Undefined for any other reply. */
export function statusOfRefusal(
  { refusal }: StubReply,
  { status, body }: MockResponse<Buffer>,
): CallStatus | undefined {
  if (refusal === 'miss') return NO_MATCH
  return refusal && { code: BY_HTTP_STATUS.get(status)?.code ?? 'UNKNOWN', message: body.toString() }
}
