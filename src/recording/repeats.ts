import { STARTED, type Stub } from '../model/mapping.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import { pathWords } from './names.ts'

/** The same for patterns that are equal, whatever the order of their members and the case of header names. */
export function patternKey(pattern: RequestPattern): string {
  const headers = Object.entries(pattern.headers ?? {}).map(([name, matcher]) => [name.toLowerCase(), matcher])
  return JSON.stringify({ ...pattern, headers: Object.fromEntries(headers) }, (_key, value: unknown) =>
    typeof value === 'object' && value !== null && !Array.isArray(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
      : value,
  )
}

/** The stubs by request pattern. Groups, and the stubs in them, keep the order given. */
export function groupByPattern(stubs: readonly Stub[]): Stub[][] {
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

/** How a scenario and its states after the first are named. `group` counts from 1, and `step` from 2. */
export interface ScenarioNaming {
  scenario(pattern: RequestPattern, group: number): string
  state(scenario: string, step: number): string
}

/** WireMock's names. A name that is in use is passed over, or two recordings would drive each other's scenario. */
export function numberedScenarios(taken: ReadonlySet<string>): ScenarioNaming {
  const used = new Set(taken)
  return {
    scenario(pattern, group): string {
      let number = group
      const name = (): string => `scenario-${number}-${pathWords(pathOf(pattern))}`
      while (used.has(name())) number++
      used.add(name())
      return name()
    },
    state: (scenario, step) => `${scenario}-${step}`,
  }
}

/** Makes stubs with equal patterns answer one after another, and the last from then on. They are listed newest first. */
export function repeatsAsScenarios(stubs: readonly Stub[], naming: ScenarioNaming): Stub[] {
  const steps = new Map<Stub, Stub>()
  const repeated = groupByPattern(stubs).filter((group) => group.length > 1)
  repeated.forEach((group, at) => {
    const scenarioName = naming.scenario((group[0] as Stub).request, at + 1)
    group.toReversed().forEach((stub, index) => {
      const requiredScenarioState = index === 0 ? STARTED : naming.state(scenarioName, index + 1)
      const next = index + 1 < group.length && { newScenarioState: naming.state(scenarioName, index + 2) }
      steps.set(stub, { ...stub, scenarioName, requiredScenarioState, ...next })
    })
  })
  return stubs.map((stub) => steps.get(stub) ?? stub)
}

export function pathOf({ url, urlPath, urlPathTemplate, urlPathPattern, urlPattern }: RequestPattern): string {
  return url?.replace(/\?.*/s, '') ?? urlPath ?? urlPathTemplate ?? urlPathPattern ?? urlPattern ?? ''
}
