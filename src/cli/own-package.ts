import { existsSync } from 'node:fs'
import { createRequire, register } from 'node:module'
import { resolve } from 'node:path'

// It runs on a thread of Node's, so it is given as source. From one of our own files, `stubwire` names this package.
const HOOK = `
let parentURL
export const initialize = (url) => { parentURL = url }
export const resolve = (specifier, context, next) =>
  next(specifier, /^stubwire($|\\/)/.test(specifier) ? { ...context, parentURL } : context)`

/** Lets extension files import `stubwire` where it is not installed beside them, as in a folder mounted into a container. */
export function offerOwnPackageTo(extensions: readonly string[]): void {
  const isStranded = (path: string): boolean => existsSync(path) && !findsPackage(path)
  if (extensions.some(isStranded))
    register(`data:text/javascript,${encodeURIComponent(HOOK)}`, { data: import.meta.url })
}

function findsPackage(from: string): boolean {
  try {
    createRequire(resolve(from)).resolve('stubwire')
    return true
  } catch {
    return false
  }
}
