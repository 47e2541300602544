import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { scratchFolder, writeFiles } from '../support/servers.ts'

/** Text, bytes, a symbolic link, or a value to write as JSON. */
type Content = string | Buffer | { link: string } | object

/** A root folder with these files, which is removed after the test. Paths that start with `../` lie beside it. */
export function scratchRoot(files: Record<string, Content> = {}) {
  const root = join(scratchFolder(), 'root')
  const path = (name: string): string => join(root, name)
  function write(name: string, content: Content): void {
    mkdirSync(dirname(path(name)), { recursive: true })
    if (typeof content === 'object' && 'link' in content) symlinkSync(content.link, path(name))
    else writeFiles(root, { [name]: content })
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
