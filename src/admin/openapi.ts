import type { JsonObject } from '../dialects/json/value.ts'
import { VERSION } from '../model/version.ts'
import { apiSchemas, ref } from './openapi-schemas.ts'
import type { Route } from './route.ts'

/** An extension may use another method, for which OpenAPI has no place. */
const METHODS = ['GET', 'PUT', 'POST', 'DELETE', 'OPTIONS', 'HEAD', 'PATCH', 'TRACE']

/** The OpenAPI description of the admin API, made from the routes themselves so that it cannot fall behind them. */
export function describeApi(groups: Record<string, Route[]>): JsonObject {
  const paths: Record<string, JsonObject> = {}
  for (const [tag, routes] of Object.entries(groups)) {
    for (const route of routes.filter(({ summary, method }) => summary && METHODS.includes(method))) {
      const path = `/__admin${route.path.replace('*}', '}')}`
      paths[path] ??= {}
      // As in the router, the first route for a method and a path wins.
      paths[path][route.method.toLowerCase()] ??= describeRoute(tag, route)
    }
  }
  return {
    openapi: '3.1.0',
    info: {
      title: 'Stubwire admin API',
      version: VERSION,
      description: 'Each route is also served under /__ns/NAME, for the namespace NAME.',
      license: { name: 'Apache-2.0', identifier: 'Apache-2.0' },
    },
    tags: Object.keys(groups).map((name) => ({ name })),
    security: [{}, { basicAuth: [] }],
    paths,
    components: { schemas: apiSchemas(), securitySchemes: { basicAuth: { type: 'http', scheme: 'basic' } } },
  }
}

function describeRoute(tag: string, { path, summary = '', query = {}, takes, gives, status = 200 }: Route): JsonObject {
  const schema = { type: 'string' }
  const inPath = [...path.matchAll(/\{(\w+)/g)].map(([, name = '']) => ({ name, in: 'path', required: true, schema }))
  const inQuery = Object.entries(query).map(([name, description]) => ({ name, in: 'query', description, schema }))
  return {
    tags: [tag],
    summary,
    parameters: [...inPath, ...inQuery],
    ...(takes && { requestBody: { content: contentOf(takes) } }),
    responses: {
      [status]: { description: 'Done', ...(gives && { content: contentOf(gives) }) },
      default: { description: 'Refused, with the reasons', content: contentOf('errorList') },
    },
  }
}

function contentOf(schemaName: string): JsonObject {
  return schemaName === 'bytes'
    ? { 'application/octet-stream': {} }
    : { 'application/json': { schema: ref(schemaName) } }
}
