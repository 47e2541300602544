// The page is at ROOT/__admin/ui or ROOT/__ns/NAME/__admin/ui, where a reverse proxy may have put a path into ROOT.
const [, rootPath = '', segment = ''] = /^(.*?)(?:\/__ns\/([^/]+))?\/__admin\/ui$/.exec(location.pathname) ?? []

export const ROOT_URL = location.origin + rootPath

/** Empty for the root. */
export const NAMESPACE = decodeURIComponent(segment)

/** Where clients reach the stubs that the page shows. */
export const BASE_URL = baseUrlOf(NAMESPACE)

export function baseUrlOf(namespace: string): string {
  return namespace ? `${ROOT_URL}/__ns/${namespace}` : ROOT_URL
}
