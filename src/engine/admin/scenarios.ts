import type { Admin, Scenario } from '../../model/admin.ts'
import { AdminError } from '../../model/errors.ts'
import type { Stub } from '../../model/mapping.ts'
import type { Space } from '../space.ts'

const UNSUPPORTED_STATE = 11

export function scenarioAdmin(space: Space): Pick<Admin, 'listScenarios' | 'setScenarioState' | 'resetScenarios'> {
  const { scenarios } = space.state
  return {
    async listScenarios(): Promise<Scenario[]> {
      const stateOf = await scenarios.current()
      const names = new Set(space.visibleStubs.flatMap((stubs) => stubs.scenarioNames()))
      return [...names].map((name) => {
        const mappings = stubsIn(space, name)
        return { id: name, name, state: stateOf(name), possibleStates: statesOf(mappings), mappings }
      })
    },

    async setScenarioState(name, state): Promise<void> {
      const mappings = stubsIn(space, name)
      if (mappings.length === 0) {
        throw new AdminError(404, [{ code: 404, title: `There is no scenario named ${JSON.stringify(name)}` }])
      }
      if (state === undefined) return scenarios.reset([name])
      const possible = statesOf(mappings)
      if (possible.includes(state)) return scenarios.set(name, state)
      const title = `The scenario ${JSON.stringify(name)} has no state ${JSON.stringify(state)}`
      throw new AdminError(422, [{ code: UNSUPPORTED_STATE, title, detail: `its states are ${possible.join(', ')}` }])
    },

    resetScenarios: () => scenarios.reset(),
  }
}

function stubsIn(space: Space, name: string): Stub[] {
  return space.visibleStubs.flatMap((stubs) => [...(stubs.inScenario(name) ?? [])].map(({ mapping }) => mapping))
}

function statesOf(stubs: Stub[]): string[] {
  const named = stubs.flatMap(({ requiredScenarioState, newScenarioState }) => [
    requiredScenarioState,
    newScenarioState,
  ])
  return [...new Set(named.filter((state) => state !== undefined))]
}
