import type { Admin } from '../../model/admin.ts'
import { toLoggedRequest } from '../../model/logged.ts'
import { readLoggedRequest } from '../../model/read/read-logged-request.ts'
import { readRequestPattern } from '../../model/read/read-request-pattern.ts'
import type { MockRequest } from '../../model/request.ts'
import type { LoggedRequest, NearMiss } from '../../model/serve-event.ts'
import { closestTo } from '../pipeline/miss.ts'
import type { Space } from '../space.ts'
import { unmatchedEntries } from './journal.ts'
import { mapWithPauses } from './pauses.ts'

const NEAR_MISSES_EACH = 3

export function nearMissAdmin(space: Space): Pick<Admin, Extract<keyof Admin, `findNearMisses${string}`>> {
  const stubsNear = (request: MockRequest, logged: LoggedRequest): NearMiss[] => {
    const closest = closestTo(space, request, NEAR_MISSES_EACH)
    request.releaseViews()
    return closest.map(({ stub, comparison }) => ({
      request: logged,
      stubMapping: stub.mapping,
      matchResult: matchResult(comparison.distance),
    }))
  }

  return {
    async findNearMissesForUnmatched() {
      const entries = await unmatchedEntries(space)
      return (await mapWithPauses(entries, (entry) => stubsNear(entry.request, toLoggedRequest(entry)))).flat()
    },

    async findNearMissesForRequest(given) {
      const { request, echo } = readLoggedRequest(given)
      return stubsNear(request, echo)
    },

    async findNearMissesForPattern(given) {
      const requestPattern = readRequestPattern(given)
      const pattern = await space.engine.compiler.compilePattern(requestPattern)
      const measured = await mapWithPauses((await space.state.journal.entries()).reverse(), (entry) => {
        const { distance } = pattern.compare(entry.request, space.services)
        entry.request.releaseViews()
        return { entry, distance }
      })
      return measured
        .sort((a, b) => a.distance - b.distance)
        .slice(0, NEAR_MISSES_EACH)
        .map(({ entry, distance }) => ({
          request: toLoggedRequest(entry),
          requestPattern,
          matchResult: matchResult(distance),
        }))
    },
  }
}

function matchResult(distance: number): NearMiss['matchResult'] {
  return { distance, subEvents: [], diffDescriptions: [] }
}
