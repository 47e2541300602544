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
