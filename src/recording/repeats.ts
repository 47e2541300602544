import { canonicalText } from '../dialects/json/equals.ts'
import type { JsonObject } from '../dialects/json/value.ts'
import { STARTED, type Stub } from '../model/mapping.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import { pathWords } from './names.ts'

/** The same for patterns that are equal, whatever the order of their members and the case of header names. */
export function patternKey(pattern: RequestPattern): string {
  const headers = Object.entries(pattern.headers ?? {}).map(([name, matcher]) => [name.toLowerCase(), matcher])
  return canonicalText({ ...pattern, headers: Object.fromEntries(headers) } as unknown as JsonObject)
}

/** The stubs by request pattern. Groups, and the stubs in them, keep the order given. */
function groupByPattern(stubs: readonly Stub[]): Stub[][] {
  const groups = new Map<string, Stub[]>()
  for (const stub of stubs) {
    const key = patternKey(stub.request)
    const group = groups.get(key)
    if (group) group.push(stub)
    else groups.set(key, [stub])
  }
  return [...groups.values()]
}

/** Of stubs with equal patterns, keeps the one that is listed first. */
export function keepFirstOfEach(stubs: readonly Stub[]): Stub[] {
  return groupByPattern(stubs).map(([first]) => first as Stub)
}

/**
 * Makes stubs with equal patterns answer one after another, and the last from then on. They are listed newest first.
 * The names are WireMock's, but one that is `taken` is passed over, or two recordings would drive each other's scenario.
 */
export function repeatsAsScenarios(stubs: readonly Stub[], taken: Iterable<string>): Stub[] {
  const used = new Set(taken)
  const steps = new Map<Stub, Stub>()
  const repeated = groupByPattern(stubs).filter((group) => group.length > 1)
  repeated.forEach((group, at) => {
    const scenarioName = freeScenarioName((group[0] as Stub).request, at + 1, used)
    used.add(scenarioName)
    group.toReversed().forEach((stub, index) => {
      const requiredScenarioState = index === 0 ? STARTED : `${scenarioName}-${index + 1}`
      const next = index + 1 < group.length && { newScenarioState: `${scenarioName}-${index + 2}` }
      steps.set(stub, { ...stub, scenarioName, requiredScenarioState, ...next })
    })
  })
  return stubs.map((stub) => steps.get(stub) ?? stub)
}

function freeScenarioName(pattern: RequestPattern, first: number, used: ReadonlySet<string>): string {
  for (let number = first; ; number++) {
    const name = `scenario-${number}-${pathWords(pathOf(pattern))}`
    if (!used.has(name)) return name
  }
}

export function pathOf({ url, urlPath, urlPathTemplate, urlPathPattern, urlPattern }: RequestPattern): string {
  return url?.replace(/\?.*/s, '') ?? urlPath ?? urlPathTemplate ?? urlPathPattern ?? urlPattern ?? ''
}
