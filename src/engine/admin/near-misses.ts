import { type Comparison, matcherLabel } from '../../matching/comparison.ts'
import { Examination } from '../../matching/examination.ts'
import type { Admin } from '../../model/admin.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import { toLoggedRequest } from '../../model/logged.ts'
import { readLoggedRequest } from '../../model/read/read-logged-request.ts'
import { readRequestPattern } from '../../model/read/read-request-pattern.ts'
import type { MockRequest } from '../../model/request.ts'
import type { RequestPattern } from '../../model/request-pattern.ts'
import type { LoggedRequest, NearMiss } from '../../model/serve-event.ts'
import { closestTo } from '../pipeline/miss.ts'
import type { Space } from '../space.ts'
import { unmatchedEntries } from './journal.ts'
import { JournalSearch } from './journal-search.ts'
import { mapWithPauses } from './pauses.ts'

const NEAR_MISSES_EACH = 3

export function nearMissAdmin(space: Space): Pick<Admin, Extract<keyof Admin, `findNearMisses${string}`>> {
  const { services } = space
  const stubsNear = (request: MockRequest, logged: LoggedRequest, search: JournalSearch): NearMiss[] => {
    const closest = search.examine(request, () => closestTo(space, request, NEAR_MISSES_EACH))
    return closest.map(({ stub, comparison }) => ({
      request: logged,
      stubMapping: stub.mapping,
      matchResult: matchResult(stub.mapping.request, comparison),
    }))
  }

  return {
    async findNearMissesForUnmatched() {
      const entries = await unmatchedEntries(space)
      const search = new JournalSearch()
      return (await mapWithPauses(entries, (entry) => stubsNear(entry.request, toLoggedRequest(entry), search))).flat()
    },

    async findNearMissesForRequest(given) {
      const { request, echo } = readLoggedRequest(given)
      return stubsNear(request, echo, new JournalSearch())
    },

    async findNearMissesForPattern(given) {
      const requestPattern = readRequestPattern(given)
      const pattern = await space.engine.compiler.compilePattern(requestPattern)
      const search = new JournalSearch()
      // Matching comes first, so that this call is refused wherever a count would be.
      const costOf = (request: MockRequest): number =>
        pattern.matches(request, services) ? 0 : pattern.cost(new Examination(request, services))
      const compare = ({ request }: JournalEntry): Comparison =>
        search.examine(request, () => pattern.compare(request, services))
      const measured = await mapWithPauses((await space.state.journal.entries()).reverse(), (entry) => ({
        entry,
        cost: search.examine(entry.request, costOf),
      }))
      return measured
        .sort((a, b) => a.cost - b.cost)
        .slice(0, NEAR_MISSES_EACH)
        .map(({ entry }) => ({
          request: toLoggedRequest(entry),
          requestPattern,
          matchResult: matchResult(requestPattern, compare(entry)),
        }))
    },
  }
}

/** As in WireMock, only a custom matcher is described: a client can work out the rest for itself. */
function matchResult({ customMatcher }: RequestPattern, { distance, parts }: Comparison): NearMiss['matchResult'] {
  const failed = parts.filter(
    ({ label, matches }) => !matches && customMatcher && label === matcherLabel(customMatcher.name),
  )
  const diffDescriptions = failed.map(({ expected, actual, hint = '' }) => ({ expected, actual, errorMessage: hint }))
  return { distance, subEvents: [], diffDescriptions }
}
