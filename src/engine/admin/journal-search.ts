import { clip } from '../../matching/comparison.ts'
import { GIVEN_UP } from '../../matching/examination.ts'
import type { MockRequest } from '../../model/request.ts'
import { SearchLimit } from './search-limit.ts'

const MAX_URL_SHOWN = 200

/** One admin call's way through the journal. It throws an AdminError at the limit of a search. */
export class JournalSearch {
  readonly #limit = new SearchLimit(
    'The search of the journal was given up',
    'Make them more specific, or reset the journal sooner.',
  )

  /** Gives what `work` finds out about a request, and leaves nothing parsed behind. */
  examine<T>(request: MockRequest, work: (request: MockRequest) => T): T {
    this.#limit.refuseIfSpent()
    // A request that is still being served holds what its stubs made of it.
    request.releaseViews()
    try {
      const result = work(request)
      if (request.hasRead(GIVEN_UP)) this.#refuseIfUndecided(request)
      this.#limit.charge(request.regexBudget)
      return result
    } finally {
      request.releaseViews()
    }
  }

  #refuseIfUndecided(request: MockRequest): void {
    const [cause] = request.view(GIVEN_UP).values()
    if (typeof cause !== 'object') return
    const subject = `${request.method} ${clip(request.url, MAX_URL_SHOWN)} (request ${request.id})`
    this.#limit.refuseAsUndecided(subject, cause.reason)
  }
}
