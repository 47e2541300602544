import { join } from 'node:path'
import type { FileProblem, Problem } from '../../model/errors.ts'
import type { StubOrigin } from '../../model/mapping.ts'
import { reasonOf } from './disk-errors.ts'
import type { FileFormat, ParsedText } from './file-format.ts'
import { parseJsonFile } from './json-format.ts'
import { type FileReport, isYaml, readMappingFile, readTextFile, skipped } from './mapping-file.ts'
import { walk } from './walk.ts'

/** How the name of every mapping file starts, relative to the root folder. */
export const MAPPINGS = 'mappings/'

const EXTENSION = /\.(?:json|ya?ml)$/
const EXTENSION_IN_ANY_CASE = new RegExp(EXTENSION, 'i')

export interface Listing {
  /** Sorted by name, each real file once. */
  files: { file: string; realPath: string }[]
  problems: FileProblem[]
  warnings: FileProblem[]
}

/** Finds and reads the files under a root folder's `mappings/`. It never writes. */
export class MappingReader {
  #parseYaml: FileFormat | undefined
  /** Problems that are found later come in runs for one file, which should not be parsed for each. */
  #lastLocated: WeakRef<{ text: string; parsed: ParsedText }> | undefined

  constructor(private readonly rootDir: string) {}

  list(): Listing {
    const { files, unreadableFolders, brokenLinks } = walk(join(this.rootDir, MAPPINGS))
    const byRealPath = new Map<string, Listing['files'][number]>()
    for (const { path, realPath } of files) {
      if (!EXTENSION_IN_ANY_CASE.test(path) || byRealPath.has(realPath)) continue
      byRealPath.set(realPath, { file: MAPPINGS + path, realPath })
    }
    return {
      files: [...byRealPath.values()].sort((a, b) => (a.file < b.file ? -1 : 1)),
      problems: unreadableFolders.map(({ path, error }) => ({
        file: MAPPINGS + path,
        message: `cannot be read: ${reasonOf(error)}`,
      })),
      warnings: brokenLinks
        .filter((path) => EXTENSION.test(path))
        .map((path) => ({ file: MAPPINGS + path, message: 'skipped, since this symbolic link leads nowhere' })),
    }
  }

  /** Loads the YAML library if one of these files needs it. Call it before `read`. */
  async prepareFor(files: string[]): Promise<void> {
    if (files.some(isYaml)) this.#parseYaml ??= (await import('./yaml-format.ts')).parseYamlFile
  }

  read(file: string, heldStubs: boolean, path = join(this.rootDir, file)): FileReport {
    if (EXTENSION.test(file)) return readMappingFile(file, path, this.#formatOf(file), heldStubs)
    const extension = EXTENSION_IN_ANY_CASE.exec(file)?.[0].toLowerCase()
    return extension
      ? skipped(file, `skipped, since its extension has capitals; rename it to end in ${extension}`)
      : { problems: [], warnings: [] }
  }

  locate({ file, pointer: within }: StubOrigin, { pointer, message }: Problem): FileProblem {
    const problem = { file, pointer: within + pointer, message }
    try {
      const text = readTextFile(join(this.rootDir, file))
      let last = this.#lastLocated?.deref()
      if (last?.text !== text) last = { text, parsed: this.#formatOf(file)(text) }
      this.#lastLocated = new WeakRef(last)
      return { ...problem, ...last.parsed.locate(problem.pointer) }
    } catch {
      // The file has gone or broken since it was loaded. The pointer still says where the problem was.
      return problem
    }
  }

  #formatOf(file: string): FileFormat {
    return isYaml(file) ? (this.#parseYaml as FileFormat) : parseJsonFile
  }
}
