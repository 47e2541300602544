import { NotFoundError } from '../engine/admin/refusals.ts'
import { allowOrigin, isPreflight, preflightResponse } from '../engine/cors.ts'
import type { Engine } from '../engine/engine.ts'
import type { Plugin } from '../engine/plugin.ts'
import { readReturned, runAs } from '../engine/registry.ts'
import type { Space } from '../engine/space.ts'
import { AdminError, messageOf } from '../model/errors.ts'
import { emptyResponse } from '../model/plain-responses.ts'
import { excerpt } from '../model/read/reading.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable, MockResponse, Reply } from '../model/response.ts'
import type { Log } from '../model/services.ts'
import { dashboardRoutes } from './dashboard/routes.ts'
import { createGuard, type GuardOptions } from './guard.ts'
import { type AdminHost, jsonResponse, RawReply, type Route } from './route.ts'
import { createRouter } from './router.ts'
import { docsRoutes } from './routes/docs.ts'
import { fileRoutes } from './routes/files.ts'
import { journalRoutes } from './routes/journal.ts'
import { recordingRoutes } from './routes/recordings.ts'
import { scenarioRoutes } from './routes/scenarios.ts'
import { serverRoutes } from './routes/server.ts'
import { settingsRoutes } from './routes/settings.ts'
import { stubRoutes } from './routes/stubs.ts'

const PREFIX = '/__admin'

const BUILT_IN: Record<string, Route[]> = {
  Stubs: stubRoutes,
  Journal: journalRoutes,
  Scenarios: scenarioRoutes,
  Recording: recordingRoutes,
  Files: fileRoutes,
  Settings: settingsRoutes,
  Server: serverRoutes,
}

/** Answers a request under `/__admin`. The space is opened only for a caller that the guard lets in. */
export type AdminApi = (request: MockRequest, openSpace: () => Awaitable<Space>) => Promise<Reply>

export function isAdminPath(path: string): boolean {
  return path.startsWith(PREFIX) && (path.length === PREFIX.length || path[PREFIX.length] === '/')
}

export function createAdminApi(engine: Engine, host: AdminHost, guardOptions: GuardOptions): AdminApi {
  const guard = createGuard(guardOptions)
  const ofExtensions = engine.registry.plugins.flatMap(routesOf)
  const findRoute = createRouter([
    ...Object.values(BUILT_IN).flat(),
    ...docsRoutes({ ...BUILT_IN, Extensions: ofExtensions }),
    ...dashboardRoutes(),
    ...ofExtensions,
  ])

  async function dispatch(request: MockRequest, openSpace: () => Awaitable<Space>): Promise<Reply> {
    const refusal = guard.checkCredentials(request)
    if (refusal) return { response: refusal }
    const found = findRoute(request.method, request.path.slice(PREFIX.length))
    if (!found)
      throw new NotFoundError(`There is no route ${request.method} ${excerpt(request.path)}; see ${PREFIX}/docs`)
    const space = await openSpace()
    const result = await found.route.handle({ request, variables: found.variables, admin: space.admin, space, host })
    if (result instanceof RawReply) return result
    const { status = 200 } = found.route
    return { response: result === undefined ? emptyResponse(status) : jsonResponse(status, result) }
  }

  return async (request, openSpace) => {
    const refusal = guard.checkCaller(request)
    if (refusal) return { response: refusal }
    // A browser sends no credentials with a preflight.
    if (isPreflight(request)) return { response: preflightResponse(request) }
    const reply = await dispatch(request, openSpace).catch(
      (error: unknown): Reply => ({ response: errorResponse(request, error, engine.config.log) }),
    )
    request.releaseViews()
    return { ...reply, response: allowOrigin(request, reply.response) }
  }
}

export function errorResponse({ method, path }: MockRequest, error: unknown, log: Log): MockResponse {
  if (error instanceof NotFoundError) return jsonResponse(404, { message: error.message })
  if (error instanceof AdminError) return jsonResponse(error.status, { errors: error.errors })
  log.error(`${method} ${path} failed: ${messageOf(error)}`)
  return jsonResponse(500, { errors: [{ code: 500, title: messageOf(error) }] })
}

function routesOf({ name, adminRoutes = [] }: Plugin): Route[] {
  return adminRoutes.map((route) => ({
    method: route.method.toUpperCase(),
    path: route.path,
    summary: `A route of the extension ${name}`,
    async handle({ request, variables, space: { services } }): Promise<RawReply> {
      const definition = await runAs(name, async () =>
        readReturned(await route.handle(request, { ...services, variables })),
      )
      return new RawReply(await services.renderOwn(definition))
    },
  }))
}
