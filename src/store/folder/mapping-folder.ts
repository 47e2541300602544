import { join, relative, resolve, sep } from 'node:path'
import type { FileProblem, Problem } from '../../model/errors.ts'
import type { Stub, StubOrigin } from '../../model/mapping.ts'
import { ChangeQueue } from './change-queue.ts'
import { type KnownStub, KnownStubs, type LoadedStub } from './known-stubs.ts'
import { locateAll } from './mapping-file.ts'
import { MAPPINGS, MappingReader } from './mapping-reader.ts'
import { MappingWriter, type StubChange } from './mapping-writer.ts'
import { Subfolder } from './subfolder.ts'
import { isVersionFolder, realPathOf } from './walk.ts'

export type { LoadedStub }

export interface Loaded<T extends LoadedStub = LoadedStub> {
  /** Oldest first: by file name, and then as written. A file with a problem gives none. */
  stubs: T[]
  problems: FileProblem[]
  warnings: FileProblem[]
}

/**
 * The `mappings/` of a root folder, and which of its files holds which stub. Calls take effect in the order in which
 * they are made. Only `save` creates anything, so the folder may be read-only or missing.
 */
export class MappingFolder {
  readonly #rootDir: string
  readonly #folder: Subfolder
  readonly #reader: MappingReader
  readonly #queue = new ChangeQueue<StubChange, StubOrigin | undefined>((changes) => this.#writer().apply(changes))
  #known = new KnownStubs()

  constructor(rootDir: string) {
    this.#rootDir = resolve(rootDir)
    this.#folder = new Subfolder(join(this.#rootDir, MAPPINGS))
    this.#reader = new MappingReader(this.#rootDir)
  }

  /** Reads every file. A stub without an id keeps the one it got last time, where it can still be told. */
  load(): Promise<Loaded> {
    return this.#queue.run(async () => {
      const { files, problems, warnings } = this.#reader.list()
      await this.#reader.prepareFor(files.map(({ file }) => file))
      const known = new KnownStubs()
      const stubs: LoadedStub[] = []
      for (const { file, realPath } of files) {
        const loaded = this.#read(file, known, realPath)
        if (loaded.problems.length === 0) known.set(file, loaded.stubs)
        for (const { stub, origin } of loaded.stubs) stubs.push({ stub, origin })
        for (const problem of loaded.problems) problems.push(problem)
        for (const warning of loaded.warnings) warnings.push(warning)
      }
      for (const file of new Set(problems.map(({ file }) => file))) {
        const lastGood = this.#known.inFile(file).filter(({ stub }) => !known.withId(stub.id))
        known.set(file, lastGood)
      }
      this.#known = known
      return { stubs, problems, warnings }
    })
  }

  /**
   * Reads one file again, after it was added, changed or deleted. With problems, what is known of it stays as it was.
   * @param path Relative to the root folder, or absolute.
   * @param check Finds further problems, such as a regex that does not compile, before the new stubs count as loaded.
   */
  loadFile(path: string, check?: (stubs: LoadedStub[]) => Promise<FileProblem[]>): Promise<Loaded> {
    return this.#queue.run(async () => {
      const file = nameWithin(this.#rootDir, resolve(this.#rootDir, path))
      if (!this.#wouldList(file)) return { stubs: [], problems: [], warnings: [] }
      await this.#reader.prepareFor([file])
      const loaded = this.#read(file, this.#known)
      const stubs = loaded.stubs.map(({ stub, origin }) => ({ stub, origin }))
      const problems = loaded.problems.length > 0 || !check ? loaded.problems : await check(stubs)
      if (problems.length > 0) return { ...loaded, stubs: [], problems }
      this.#known.set(file, loaded.stubs)
      return { ...loaded, stubs }
    })
  }

  /** Where a stub is written down now. Removing a stub from a list moves those after it. */
  originOf(id: string): StubOrigin | undefined {
    return this.#known.withId(id)?.origin
  }

  /** Adds the file, line and column to a problem whose pointer is relative to a stub. */
  locate(origin: StubOrigin, problem: Problem): FileProblem {
    return this.#reader.locate(origin, problem)
  }

  /**
   * Writes a stub to the file that holds it, or else to a new one. Once this resolves, the stub is on the disk.
   * To save many, call it for all of them before awaiting any: each file is then written once.
   */
  async save(stub: Stub, newFileName: string): Promise<StubOrigin> {
    return (await this.#queue.change(stub.id, { stub, newFileName })) as StubOrigin
  }

  /** Takes a stub out of its file, if it has one, and deletes the file with its last stub. */
  async remove(id: string): Promise<void> {
    await this.#queue.change(id, undefined)
  }

  /** Deletes every file that stubs were loaded from or saved to. */
  removeAll(): Promise<void> {
    return this.#queue.run(() => this.#writer().deleteAll())
  }

  #writer(): MappingWriter {
    return new MappingWriter(this.#folder, this.#reader, this.#known)
  }

  /** @param others The stubs whose ids are taken. */
  #read(file: string, others: KnownStubs, realPath?: string): Loaded<KnownStub> {
    const before = this.#known.inFile(file)
    const { content, problems, warnings } = this.#reader.read(file, before.length > 0, realPath)
    if (!content) return { stubs: [], problems, warnings }
    const { stubs, clashes } = others.identify(file, content, before)
    return { stubs, problems, warnings: warnings.concat(locateAll(file, content.parsed, clashes)) }
  }

  /** False for a file outside `mappings/` or in a ConfigMap's own folders, and for a link to one that is loaded. */
  #wouldList(file: string): boolean {
    if (!file.startsWith(MAPPINGS) || file.split('/').slice(0, -1).some(isVersionFolder)) return false
    const [realFolder, realPath] = [realPathOf(this.#folder.path), realPathOf(join(this.#rootDir, file))]
    const realFile = realFolder && realPath ? MAPPINGS + nameWithin(realFolder, realPath) : file
    return realFile === file || this.#known.inFile(realFile).length === 0
  }
}

function nameWithin(folder: string, path: string): string {
  return relative(folder, path).replaceAll(sep, '/')
}
