import { clip } from '../../matching/comparison.ts'
import { GIVEN_UP } from '../../matching/examination.ts'
import { AdminError } from '../../model/errors.ts'
import type { MockRequest } from '../../model/request.ts'

const MAX_EXCESS_STEPS = 10_000_000
const MAX_URL_SHOWN = 200

/**
 * One admin call's way through the journal. Each request has its own limits, and a pattern that runs away would reach
 * them once for each entry. So the call is refused as soon as its answer is in doubt, or has cost too much.
 */
export class JournalSearch {
  #excessSteps = 0

  /** Gives what `work` finds out about a request, and leaves nothing parsed behind. */
  examine<T>(request: MockRequest, work: (request: MockRequest) => T): T {
    if (this.#excessSteps > MAX_EXCESS_STEPS) {
      throw refusal(
        `Its regular expressions need more than the limit of ${MAX_EXCESS_STEPS} steps, beyond what ordinary ones take ` +
          'for these requests. Make them more specific, or reset the journal sooner.',
      )
    }
    // A request that is still being served holds what its stubs made of it.
    request.releaseViews()
    try {
      const result = work(request)
      if (request.hasRead(GIVEN_UP)) refuseIfUndecided(request)
      this.#excessSteps += request.regexBudget.excessSteps
      return result
    } finally {
      request.releaseViews()
    }
  }
}

function refuseIfUndecided(request: MockRequest): void {
  const [cause] = request.view(GIVEN_UP).values()
  if (typeof cause !== 'object') return
  const subject = `${request.method} ${clip(request.url, MAX_URL_SHOWN)} (request ${request.id})`
  throw refusal(`There is no telling whether ${subject} matches. ${cause.reason}`)
}

function refusal(detail: string): AdminError {
  return new AdminError(422, [{ code: 422, title: 'The search of the journal was given up', detail }])
}
