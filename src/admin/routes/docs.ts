import type { Route } from '../route.ts'

/** The routes that describe the others, which are given by their heading. */
export function docsRoutes(groups: Record<string, Route[]>): Route[] {
  const handle = async (): Promise<unknown> => (await import('../openapi.ts')).describeApi(groups)
  return ['/docs', '/docs/swagger'].map((path) => ({ method: 'GET', path, handle }))
}
