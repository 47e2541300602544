import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import type { Rolldown } from 'tsdown'

const PACKAGE_FOLDER = /^.*[/\\]node_modules[/\\](?:@[^/\\]+[/\\])?[^/\\]+/
const RULE = '='.repeat(80)

/**
 * Writes the licence of every library that ends up in the bundle.
 * @param others The folders of libraries that another bundler puts into the package.
 */
export function thirdPartyLicenses(others: string[]): Rolldown.Plugin {
  return {
    name: 'third-party-licenses',
    generateBundle(_, bundle): void {
      const chunks = Object.values(bundle).filter((file) => file.type === 'chunk' && file.fileName.endsWith('.js'))
      const modules = chunks
        .flatMap((chunk) => (chunk as Rolldown.OutputChunk).moduleIds)
        .filter((id) => !id.startsWith('\0'))
      const folders = new Set([...others, ...modules.flatMap((id) => PACKAGE_FOLDER.exec(id)?.[0] ?? [])])
      const sections = [...folders].map((folder) => describe(folder, modules)).sort()
      const source = ['Stubwire bundles these libraries, each under its own licence.\n', ...sections].join(
        `\n${RULE}\n`,
      )
      this.emitFile({ type: 'asset', fileName: 'THIRD-PARTY-LICENSES.txt', source })
    },
  }
}

function describe(folder: string, modules: string[]): string {
  const read = (path: string): string => readFileSync(path, 'utf8').trim()
  const { name, version, license, author, homepage } = JSON.parse(read(join(folder, 'package.json')))
  const files = readdirSync(folder).filter((file) => /^(?:licen[sc]e|notice)/i.test(file))
  // A library without such a file has its terms at the top of its modules.
  const headers = (): string[] =>
    modules
      .filter((id) => PACKAGE_FOLDER.exec(id)?.[0] === folder)
      .flatMap((id) => /^\/\/ Copyright.*(?:\n\/\/.*)*/.exec(read(id))?.[0] ?? [])
  const texts = new Set(files.length > 0 ? files.map((file) => read(join(folder, file))) : headers())
  if (texts.size === 0)
    texts.add(
      `By ${author?.name ?? author}, under the standard ${license} terms. It ships no licence file; see ${homepage}`,
    )
  return `${name} ${version} (${license})\n\n${[...texts].join('\n\n')}\n`
}
