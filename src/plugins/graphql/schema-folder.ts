import { join } from 'node:path'
import type { GraphQLSchema } from 'graphql'
import { BadFilesError, type FileProblem } from '../../model/errors.ts'
import { didYouMean } from '../../model/read/did-you-mean.ts'
import { reasonOf } from '../../store/folder/disk-errors.ts'
import { type FoundFile, isWithin, realPathOf, walk } from '../../store/folder/walk.ts'

export const FOLDER = 'graphql'
export const DEFAULT_SCHEMA = 'schema.graphql'

/** Hidden files are editors' locks and the resource forks of macOS. */
const SCHEMA_FILE = /(?:^|\/)[^./][^/]*\.(?:graphqls?|gql)$/

/** The schemas under `graphql/`. A stub can only choose among those that were found, so no name leads to the disk. */
export class SchemaFolder {
  /** By path within the folder: the last good version, or why there is none. */
  #schemas = new Map<string, GraphQLSchema | string>()

  constructor(private readonly rootDir: string | undefined) {}

  get names(): string[] {
    return [...this.#schemas.keys()]
  }

  /** The schema of that name, or why there is none. */
  find(name: string): GraphQLSchema | string {
    const found = this.#schemas.get(name)
    if (found !== undefined) return found
    if (this.rootDir === undefined) return 'the server has no root folder; give it a `rootDir`, or the stub an `sdl`'
    return `there is no schema ${FOLDER}/${name}${didYouMean(name, this.names)}`
  }

  /** Throws `BadFilesError` for the files that are broken, once the others have been taken in. */
  async load(): Promise<void> {
    if (this.rootDir === undefined) return
    const path = join(this.rootDir, FOLDER)
    const { files, unreadableFolders } = walk(path)
    const problems: FileProblem[] = unreadableFolders.map((folder) => ({
      file: `${FOLDER}/${folder.path}`,
      message: `cannot be read: ${reasonOf(folder.error)}`,
    }))
    const schemas = new Map<string, GraphQLSchema | string>()
    for (const found of files.filter((file) => SCHEMA_FILE.test(file.path))) {
      schemas.set(found.path, await this.#read(found, realPathOf(path) ?? path, problems))
    }
    this.#schemas = schemas
    if (problems.length > 0) throw new BadFilesError(problems)
  }

  async #read({ path, realPath }: FoundFile, folder: string, problems: FileProblem[]): Promise<GraphQLSchema | string> {
    const file = `${FOLDER}/${path}`
    if (!isWithin(folder, realPath)) return `${file} is a symbolic link that leads out of ${FOLDER}/`
    const { readSchemaFile } = await import('./data/read-schema.ts')
    const { schema, faults, holdsOperations } = readSchemaFile(realPath)
    if (schema) return schema
    // Projects often keep their queries beside their schema.
    if (holdsOperations && path !== DEFAULT_SCHEMA) return `${file} holds queries, not a schema`
    problems.push(...faults.map((fault) => ({ file, ...fault })))
    return this.#schemas.get(path) ?? `${file} is broken`
  }
}
