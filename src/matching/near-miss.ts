import type { Stub, StubOrigin } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { InnerServices } from '../model/services.ts'
import { COST, type ComparedPart, type Comparison, capped, distanceOf } from './comparison.ts'
import type { CompiledPattern } from './compiled-pattern.ts'
import { Examination } from './examination.ts'

/** What ranking and explaining need of a stub. */
export interface Comparable {
  readonly mapping: Stub
  readonly pattern: CompiledPattern
  readonly origin?: StubOrigin
}

type StateOf = (scenarioName: string) => string

interface Ranked<T> {
  stub: T
  cost: number
}

/**
 * The `count` stubs that come closest to serving a request, closest first; among equals, the first given.
 *
 * Every stub gets a cheap look, which runs no pattern and gives a lower bound of its cost. Only the most promising
 * are matched in full, and only the winners are described.
 */
export function closestStubs<T extends Comparable>(
  request: MockRequest,
  stubs: Iterable<T>,
  count: number,
  services: InnerServices,
  stateOf: StateOf,
): { stub: T; comparison: Comparison }[] {
  const examination = new Examination(request, services)
  const promising = new Shortlist<T>(Math.max(count, examination.passes))
  for (const stub of stubs) {
    const cost = stub.pattern.evidentCost(examination, promising.limit)
    if (cost < promising.limit) promising.offer(stub, cost + scenarioCost(stub.mapping, stateOf))
  }

  const closest = new Shortlist<T>(count)
  for (const { stub, cost } of promising.entries) {
    if (cost >= closest.limit) break
    closest.offer(stub, stub.pattern.cost(examination) + scenarioCost(stub.mapping, stateOf))
  }

  return closest.entries.map(({ stub, cost }) => {
    const parts = [...stub.pattern.parts(examination), ...scenarioParts(stub.mapping, stateOf)]
    return { stub, comparison: { distance: distanceOf(cost), parts } }
  })
}

/** Keeps the cheapest of what it is offered, in order. */
class Shortlist<T> {
  readonly entries: Ranked<T>[] = []
  /** What a newcomer must cost less than. */
  limit = Number.POSITIVE_INFINITY

  constructor(readonly size: number) {}

  offer(stub: T, cost: number): void {
    if (cost >= this.limit || this.size === 0) return
    const { entries } = this
    let at = Math.min(entries.length, this.size - 1)
    for (; at > 0 && (entries[at - 1] as Ranked<T>).cost > cost; at--) entries[at] = entries[at - 1] as Ranked<T>
    entries[at] = { stub, cost }
    if (entries.length === this.size) this.limit = (entries[this.size - 1] as Ranked<T>).cost
  }
}

function scenarioCost({ scenarioName, requiredScenarioState }: Stub, stateOf: StateOf): number {
  if (scenarioName === undefined || requiredScenarioState === undefined) return 0
  return stateOf(scenarioName) === requiredScenarioState ? 0 : COST.scenario
}

function scenarioParts({ scenarioName, requiredScenarioState: expected }: Stub, stateOf: StateOf): ComparedPart[] {
  if (scenarioName === undefined || expected === undefined) return []
  const actual = stateOf(scenarioName)
  const matches = actual === expected
  const hint = `Scenario "${scenarioName}" is in state "${actual}", and this stub answers only in state "${expected}".`
  return [capped({ label: `Scenario ${scenarioName}`, expected, actual, matches, hint: matches ? undefined : hint })]
}
