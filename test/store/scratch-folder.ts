import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'

/** Text, bytes, a symbolic link, or a value to write as JSON. */
type Content = string | Buffer | { link: string } | object

/** A root folder with these files, which is removed after the test. Paths that start with `../` lie beside it. */
export function scratchFolder(files: Record<string, Content> = {}) {
  const outer = mkdtempSync(join(tmpdir(), 'stubwire-'))
  onTestFinished(() => rmSync(outer, { recursive: true, force: true }))
  const root = join(outer, 'root')
  const path = (name: string): string => join(root, name)
  function write(name: string, content: Content): void {
    mkdirSync(dirname(path(name)), { recursive: true })
    if (typeof content === 'string' || Buffer.isBuffer(content)) writeFileSync(path(name), content)
    else if ('link' in content) symlinkSync(content.link, path(name))
    else writeFileSync(path(name), JSON.stringify(content, null, 2))
  }
  for (const [name, content] of Object.entries(files)) write(name, content)
  return {
    root,
    path,
    write,
    read: (name: string): string => readFileSync(path(name), 'utf8'),
    list: (name: string): string[] => readdirSync(path(name)).sort(),
    remove: (name: string): void => rmSync(path(name), { recursive: true }),
  }
}
