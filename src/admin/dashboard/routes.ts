import { type Route, redirectTo } from '../route.ts'
import type { Dashboard, Handler } from './dashboard.ts'

const HANDLERS: [method: string, path: string, Handler][] = [
  ['GET', '', 'page'],
  ['GET', '/api/overview', 'overview'],
  ['GET', '/api/requests/{id}', 'request'],
  ['GET', '/api/requests/{id}/curl', 'curl'],
  ['GET', '/api/requests/{id}/stub', 'draft'],
  ['GET', '/api/stubs', 'stubs'],
  ['GET', '/api/stubs/{id}', 'stub'],
  ['GET', '/api/scenario-states', 'scenarioStates'],
  ['POST', '/api/check', 'check'],
  ['POST', '/api/save', 'save'],
  ['POST', '/api/send', 'send'],
  ['POST', '/api/delay', 'setDelay'],
]

/** The dashboard's page, and the routes that only it calls. Their code loads when the first of them is called. */
export function dashboardRoutes(): Route[] {
  let dashboard: Promise<Dashboard> | undefined
  const routes = HANDLERS.map(
    ([method, path, handler]): Route => ({
      method,
      path: `/ui${path}`,
      async handle(call): Promise<unknown> {
        dashboard ??= import('./dashboard.ts').then((loaded) => new loaded.Dashboard())
        return (await dashboard)[handler](call)
      },
    }),
  )
  return [...routes, { method: 'GET', path: '/ui/', handle: ({ request }) => redirectTo(request, '/__admin/ui') }]
}
