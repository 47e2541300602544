import { statSync } from 'node:fs'
import { join } from 'node:path'
import { walk } from './walk.ts'

/** For each file under a folder, by its path from the root folder, a text that changes whenever the file does. */
export type Versions = ReadonlyMap<string, string>

export function versionsOf(rootDir: string, folder: string): Versions {
  const versions = new Map<string, string>()
  for (const { path, realPath } of walk(join(rootDir, folder)).files) {
    const stats = statSync(realPath, { throwIfNoEntry: false })
    if (stats) versions.set(`${folder}/${path}`, `${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`)
  }
  return versions
}

/** The files that have gone, and then those that are new or changed. */
export function changedFiles(before: Versions, now: Versions): string[] {
  const gone = [...before.keys()].filter((file) => !now.has(file))
  return [...gone, ...[...now.keys()].filter((file) => now.get(file) !== before.get(file)).sort()]
}
