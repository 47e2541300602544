import { printIndentedJson } from '../dialects/json/print.ts'
import { type ComparedPart, type Comparison, matcherLabel } from '../matching/comparison.ts'
import { compileRequestPattern } from '../matching/compile-request-pattern.ts'
import { readLoggedRequest } from '../model/read/read-logged-request.ts'
import { readRequestPattern } from '../model/read/read-request-pattern.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import type { NearMiss } from '../model/serve-event.ts'
import type { InnerServices } from '../model/services.ts'

// Only custom matchers use the other services, and those stay on the server.
const CLOCK = { now: Date.now } as InnerServices

/** How a request differs from a pattern. It is worked out here, so that it reads the same whichever server was asked. */
export async function compareNearMiss(pattern: RequestPattern, nearMiss: NearMiss): Promise<Comparison> {
  const { customMatcher, ...builtIn } = readRequestPattern(pattern)
  const compiled = await compileRequestPattern(builtIn, { matchers: new Map() })
  const { request } = readLoggedRequest(nearMiss.request)
  const { parts } = compiled.compare(request, CLOCK)
  request.releaseViews()
  if (customMatcher) parts.push(...customParts(customMatcher, nearMiss, parts))
  return { distance: nearMiss.matchResult.distance, parts }
}

/** What the server says of a custom matcher or, failing that, the blame for a miss that nothing else explains. */
function customParts(
  { name, parameters = {} }: NonNullable<RequestPattern['customMatcher']>,
  { matchResult: { diffDescriptions = [] } }: NearMiss,
  others: ComparedPart[],
): ComparedPart[] {
  const failed = { label: matcherLabel(name), matches: false }
  const described = diffDescriptions.map(({ expected, actual, errorMessage }) => ({
    ...failed,
    expected: String(expected ?? ''),
    actual: String(actual ?? ''),
    hint: errorMessage ? String(errorMessage) : undefined,
  }))
  if (described.length > 0 || others.some(({ matches }) => !matches)) return described
  return [{ ...failed, expected: printIndentedJson(parameters), actual: '(does not match)' }]
}
