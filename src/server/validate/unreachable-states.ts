import type { CompiledStub, Finding } from '../../engine/compiled-stub.ts'
import { STARTED } from '../../model/mapping.ts'
import { didYouMean } from '../../model/read/did-you-mean.ts'

/** The stubs that wait for a state to which no chain of requests leads. */
export function findUnreachableStates(stubs: readonly CompiledStub[]): Map<CompiledStub, Finding> {
  const scenarios = new Map<string, CompiledStub[]>()
  for (const stub of stubs) {
    const name = stub.mapping.scenarioName
    if (name === undefined) continue
    if (!scenarios.has(name)) scenarios.set(name, [])
    scenarios.get(name)?.push(stub)
  }

  const findings = new Map<CompiledStub, Finding>()
  for (const [name, members] of scenarios) {
    const reachable = reachableStates(members)
    for (const stub of members) {
      const state = stub.mapping.requiredScenarioState
      if (state === undefined || reachable.has(state)) continue
      const advice = didYouMean(state, reachable) || ', so this matches only once the admin API sets it'
      const message = `nothing leads the scenario "${name}" to the state "${state}"${advice}`
      findings.set(stub, { severity: 'warning', pointer: '/requiredScenarioState', message })
    }
  }
  return findings
}

function reachableStates(members: CompiledStub[]): Set<string> {
  const reachable = new Set([STARTED])
  // A set's iterator also visits what is added on the way.
  for (const state of reachable) {
    for (const { mapping } of members) {
      const { requiredScenarioState = state, newScenarioState } = mapping
      if (requiredScenarioState === state && newScenarioState !== undefined) reachable.add(newScenarioState)
    }
  }
  return reachable
}
