// Generated folders and scripts, removed when the process ends.
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'

const base = mkdtempSync(join(tmpdir(), 'stubwire-bench-'))
// Each running server and load also listens, to be ended with us.
process.setMaxListeners(0)
process.once('exit', () => rmSync(base, { recursive: true, force: true }))
process.once('SIGINT', () => process.exit(130))

/** A new folder with these files. */
export function folderWith(files) {
  const folder = mkdtempSync(join(base, 'run-'))
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), content)
  }
  return folder
}

/** A root folder with one file for each stub, which is how people keep them, and the slowest way to load. */
export function rootWith(mappings, more = {}) {
  const files = mappings.map((mapping, n) => [`mappings/${n}.json`, JSON.stringify(mapping, null, 2)])
  return folderWith({ ...Object.fromEntries(files), ...more })
}
