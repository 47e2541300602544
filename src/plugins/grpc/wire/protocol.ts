import type { IncomingHttpHeaders, OutgoingHttpHeaders } from 'node:http2'
import { percentDecode } from '../../../model/named-values.ts'
import type { MockRequest } from '../../../model/request.ts'
import { percentEncode } from '../../../proxy/target-url.ts'
import { type CallStatus, STATUS_NAMES } from '../status.ts'

export const CONTENT_TYPE = 'application/grpc'

// gRPC-Web, and messages in other formats than protobuf, are left to the HTTP stubs.
const GRPC = /^application\/grpc(?:\+proto)?\s*(?:;|$)/i
const UNIT_MILLIS: Record<string, number> = { H: 3_600_000, M: 60_000, S: 1000, m: 1, u: 1e-3, n: 1e-6 }
// Clients refuse more than 8 kB of trailers, and would then report that in place of the status.
const MAX_DESCRIPTION_BYTES = 4096

export function isGrpc({ method, protocol, headers }: MockRequest): boolean {
  return protocol.startsWith('HTTP/2') && method === 'POST' && GRPC.test(headers.get('content-type') ?? '')
}

/** How many milliseconds the client will wait, if it says. */
export function timeoutOf({ headers }: MockRequest): number | undefined {
  const [, amount, unit] = /^(\d+)([HMSmun])$/.exec(headers.get('grpc-timeout') ?? '') ?? []
  return unit === undefined ? undefined : Number(amount) * (UNIT_MILLIS[unit] as number)
}

export function statusFields({ code, message }: CallStatus): OutgoingHttpHeaders {
  const fields = { 'grpc-status': STATUS_NAMES.indexOf(code) }
  if (message === '') return fields
  // HTTP/2 forbids blanks at either end of a value.
  const encoded = message.replace(/[^ -$&-~]+|^ | $/g, percentEncode)
  if (encoded.length <= MAX_DESCRIPTION_BYTES) return { ...fields, 'grpc-message': encoded }
  // The cut must not leave a part of a character.
  const start = encoded.slice(0, MAX_DESCRIPTION_BYTES).replace(/(?:%[C-F].)?(?:%[89AB].)*(?:%.?)?$/, '')
  return { ...fields, 'grpc-message': `${start}...` }
}

export function statusIn(fields: IncomingHttpHeaders): CallStatus | undefined {
  const { 'grpc-status': number, 'grpc-message': message = '' } = fields
  if (number === undefined) return undefined
  return { code: STATUS_NAMES[Number(number)] ?? 'UNKNOWN', message: percentDecode(String(message)) }
}
