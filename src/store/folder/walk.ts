import { type Dirent, readdirSync, realpathSync, statSync } from 'node:fs'
import { sep } from 'node:path'
import { codeOf } from '../../model/errors.ts'
import { isTemporary } from './durable-write.ts'

export interface FoundFile {
  /** Relative to the folder that was walked, with forward slashes. */
  path: string
  /** Absolute, with every symbolic link resolved. */
  realPath: string
}

export interface Walk {
  /** Those that are reached without a symbolic link come first. */
  files: FoundFile[]
  unreadableFolders: { path: string; error: unknown }[]
  brokenLinks: string[]
}

/** Kubernetes keeps the versions of a mounted ConfigMap in `..data` and its kin, and links to them from outside. */
export function isVersionFolder(name: string): boolean {
  return name.startsWith('..')
}

/**
 * Every regular file under a folder, which need not exist. Each folder is visited once, however many links lead to it.
 * Synchronous, because the thread pool makes thousands of small calls several times slower.
 */
export function walk(folder: string, mayFollow: (realPath: string) => boolean = () => true): Walk {
  const found: Walk = { files: [], unreadableFolders: [], brokenLinks: [] }
  const visited = new Set<string>()
  const links: { path: string; location: string }[] = []

  function entriesOf(path: string, location: string): Dirent[] {
    try {
      return readdirSync(location, { withFileTypes: true })
    } catch (error) {
      if (codeOf(error) !== 'ENOENT') found.unreadableFolders.push({ path, error })
      return []
    }
  }

  function visit(prefix: string, realFolder: string): void {
    if (visited.has(realFolder)) return
    visited.add(realFolder)
    for (const entry of entriesOf(prefix, realFolder)) {
      const path = prefix + entry.name
      const location = realFolder + sep + entry.name
      if (entry.isFile() && !isTemporary(entry.name)) found.files.push({ path, realPath: location })
      else if (isVersionFolder(entry.name)) continue
      else if (entry.isDirectory()) visit(`${path}/`, location)
      else if (entry.isSymbolicLink()) links.push({ path, location })
    }
  }

  const top = realPathOf(folder) ?? folder
  visit('', top)
  for (const { path, location } of links) {
    const realPath = realPathOf(location)
    if (realPath === undefined) found.brokenLinks.push(path)
    // A link to a folder above is a loop too, and would bring in all that lies beside this one.
    if (realPath === undefined || isWithin(realPath, top) || !mayFollow(realPath)) continue
    const stats = statSync(realPath, { throwIfNoEntry: false })
    if (stats?.isFile()) found.files.push({ path, realPath })
    else if (stats?.isDirectory()) visit(`${path}/`, realPath)
  }
  return found
}

/** Undefined if the path leads to nothing that can be reached. */
export function realPathOf(path: string): string | undefined {
  try {
    return realpathSync.native(path)
  } catch {
    return undefined
  }
}

/** Whether a real path is a folder or lies under it. */
export function isWithin(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith(sep) ? folder : folder + sep)
}
