import { messageOf } from '../model/errors.ts'

/** Why a call to another service gave no reply. */
export type UpstreamFailure = 'refused' | 'unreachable' | 'timeout' | 'loop'

// A target that the rules refuse is a fault in the set-up, not in the service.
const STATUS: Record<UpstreamFailure, number> = { refused: 500, unreachable: 502, timeout: 504, loop: 508 }

/** A failed call to another service. The message names the service and the cause. */
export class UpstreamError extends Error {
  override readonly name = 'UpstreamError'
  /** The status to answer with in place of the service. */
  readonly status: number

  constructor(
    readonly failure: UpstreamFailure,
    message: string,
  ) {
    super(message)
    this.status = STATUS[failure]
  }
}

export function noAnswerWithin(target: URL, millis: number): UpstreamError {
  return new UpstreamError('timeout', `${target.origin} did not answer within ${millis} ms.`)
}

export function asUpstreamError(target: URL, error: unknown): UpstreamError {
  if (error instanceof UpstreamError) return error
  // When every address of a host fails, Node's error has no message of its own.
  const cause = (error as { errors?: unknown[] }).errors?.[0] ?? error
  return new UpstreamError('unreachable', `${target.origin} gave no reply: ${messageOf(cause)}.`)
}
