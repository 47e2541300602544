import { percentDecode } from '../model/named-values.ts'
import type { Route } from './route.ts'

export type Router = (method: string, path: string) => { route: Route; variables: Record<string, string> } | undefined

/** Finds the first route for a method and a raw path. */
export function createRouter(routes: readonly Route[]): Router {
  // Most servers in a test run are never called over HTTP, so nothing is compiled until one is.
  let compiled: { route: Route; pattern: RegExp }[] | undefined
  return (method, path) => {
    compiled ??= routes.map((route) => ({ route, pattern: compilePath(route.path) }))
    for (const { route, pattern } of compiled) {
      const found = route.method === method ? pattern.exec(path) : null
      if (!found) continue
      const variables = Object.entries(found.groups ?? {}).map(([name, value]) => [name, percentDecode(value)])
      return { route, variables: Object.fromEntries(variables) }
    }
    return undefined
  }
}

function compilePath(path: string): RegExp {
  const source = path.replace(/\{([a-zA-Z]\w*)(\*?)\}|[^\w/]/g, (special, name?: string, isRest?: string) =>
    name ? `(?<${name}>${isRest ? '.+' : '[^/]+'})` : `\\${special}`,
  )
  return new RegExp(`^${source}$`)
}
