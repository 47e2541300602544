import { object } from '../../model/read/object.ts'
import { text } from '../../model/read/scalars.ts'
import { bodyOf, type Route, thenEmptyObject } from '../route.ts'

const scenarioState = object<{ state?: string }>({ state: text })

export const scenarioRoutes: Route[] = [
  {
    method: 'GET',
    path: '/scenarios',
    summary: 'List the scenarios and their states',
    gives: 'scenarioList',
    handle: async ({ admin }) => ({ scenarios: await admin.listScenarios() }),
  },
  {
    method: 'POST',
    path: '/scenarios/reset',
    summary: 'Send every scenario back to its start',
    handle: ({ admin }) => thenEmptyObject(admin.resetScenarios()),
  },
  {
    method: 'PUT',
    path: '/scenarios/{name}/state',
    summary: "Set a scenario's state; with no body, send it back to its start",
    takes: 'scenarioState',
    handle(call): Promise<object> {
      const { state } = scenarioState.parse(bodyOf(call, {}) ?? {})
      return thenEmptyObject(call.admin.setScenarioState(call.variables.name as string, state))
    },
  },
]
