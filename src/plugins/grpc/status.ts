/** In the order of their codes. */
export const STATUS_NAMES = [
  'OK',
  'CANCELLED',
  'UNKNOWN',
  'INVALID_ARGUMENT',
  'DEADLINE_EXCEEDED',
  'NOT_FOUND',
  'ALREADY_EXISTS',
  'PERMISSION_DENIED',
  'RESOURCE_EXHAUSTED',
  'FAILED_PRECONDITION',
  'ABORTED',
  'OUT_OF_RANGE',
  'UNIMPLEMENTED',
  'INTERNAL',
  'UNAVAILABLE',
  'DATA_LOSS',
  'UNAUTHENTICATED',
] as const

export type StatusName = (typeof STATUS_NAMES)[number]

/** How a call ends. */
export interface CallStatus {
  code: StatusName
  message: string
}

export const OK: CallStatus = { code: 'OK', message: '' }

/** The headers by which a stub gives a status, and the start of those that give trailers. */
export const STATUS_HEADER = 'grpc-status-name'
export const REASON_HEADER = 'grpc-status-reason'
export const TRAILER_PREFIX = 'grpc-trailer-'

/** Ends a call with this status. */
export class StatusError extends Error implements CallStatus {
  override readonly name = 'StatusError'

  constructor(
    readonly code: StatusName,
    message: string,
  ) {
    super(message)
  }
}

export function isStatusName(name: unknown): name is StatusName {
  return STATUS_NAMES.includes(name as StatusName)
}
