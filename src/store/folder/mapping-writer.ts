import { lstatSync } from 'node:fs'
import { readFile } from 'node:fs/promises'
import { join } from 'node:path'
import { printIndentedJson } from '../../dialects/json/print.ts'
import { encodeTextFile } from '../../dialects/text-file.ts'
import { describeFileProblem, SetupError } from '../../model/errors.ts'
import type { Stub, StubOrigin } from '../../model/mapping.ts'
import { limitedTo, type Outcomes } from './change-queue.ts'
import { diskError } from './disk-errors.ts'
import { freeFileName } from './file-name.ts'
import { type KnownStub, type KnownStubs, originAt } from './known-stubs.ts'
import { MAPPINGS, type MappingReader } from './mapping-reader.ts'
import { reviseFile, type StubChanges, savedForm } from './revise-file.ts'
import type { Subfolder } from './subfolder.ts'

/** A stub to write, with the name for its file if it has none; or undefined, to remove it. */
export type StubChange = { stub: Stub; newFileName: string } | undefined

const PARALLEL_WRITES = 16

/** Carries out one batch of changes. What is known of a file changes only once the file has. */
export class MappingWriter {
  readonly #inTurn = limitedTo(PARALLEL_WRITES)
  readonly #newNames = new Set<string>()

  constructor(
    private readonly folder: Subfolder,
    private readonly reader: MappingReader,
    private readonly known: KnownStubs,
  ) {}

  /** Writes each file once, however many of its stubs change. */
  apply(changes: ReadonlyMap<string, StubChange>): Outcomes<StubOrigin | undefined> {
    const byFile = new Map<string, Map<string, Stub | undefined>>()
    const fileOf = (id: string): string => this.known.withId(id)?.origin.file ?? ''
    for (const [id, change] of changes) {
      byFile.set(fileOf(id), (byFile.get(fileOf(id)) ?? new Map()).set(id, change?.stub))
    }
    const outcomes = new Map<string, Promise<StubOrigin | undefined>>()
    for (const [file, stubs] of byFile) {
      const rewritten = file ? this.#inTurn(() => this.#rewrite(file, stubs)) : Promise.resolve()
      for (const id of stubs.keys()) {
        const outcome = rewritten.then(() => this.known.withId(id)?.origin ?? this.#create(changes.get(id)))
        outcomes.set(id, outcome)
      }
    }
    return outcomes
  }

  /** Deletes every file that holds a known stub. */
  async deleteAll(): Promise<void> {
    const deletions = this.known.files().map((file) => this.#inTurn(() => this.#delete(file)))
    await Promise.allSettled(deletions)
    await Promise.all(deletions)
  }

  async #create(change: StubChange): Promise<StubOrigin | undefined> {
    if (!change) return undefined
    const name = freeFileName(change.newFileName, (candidate) => this.#isTaken(candidate))
    this.#newNames.add(name)
    const origin = originAt(MAPPINGS + name, false, 0)
    await this.#inTurn(() => {
      const text = `${printIndentedJson(savedForm(change.stub, this.known.size))}\n`
      return this.folder.write(name, Buffer.from(text))
    })
    this.known.set(origin.file, [{ stub: change.stub, origin, idIsMadeUp: false }])
    return origin
  }

  #isTaken(name: string): boolean {
    if (this.#newNames.has(name) || this.known.inFile(MAPPINGS + name).length > 0) return true
    try {
      return lstatSync(join(this.folder.path, name), { throwIfNoEntry: false }) !== undefined
    } catch (error) {
      throw diskError('write', join(this.folder.path, name), error)
    }
  }

  async #rewrite(file: string, changes: StubChanges): Promise<void> {
    const { content, problems } = this.reader.read(file, true)
    if (problems.length > 0) {
      throw new SetupError(`Cannot change ${file} until it is mended:\n${problems.map(describeFileProblem).join('\n')}`)
    }
    if (!content) return this.known.set(file, [])
    const before = this.known.inFile(file)
    const { text, found } = reviseFile(file, content, before, changes)
    if (text === undefined) return this.#delete(file)
    if (found.size > 0) await this.#replace(file.slice(MAPPINGS.length), text)
    const after = before.flatMap((known): KnownStub[] => {
      if (!changes.has(known.stub.id)) return [known]
      const stub = changes.get(known.stub.id)
      return stub && found.has(stub.id) ? [{ ...known, stub, idIsMadeUp: false }] : []
    })
    this.known.set(
      file,
      after.map((known, index) => ({ ...known, origin: originAt(file, content.listed, index) })),
    )
  }

  /** Keeps the file's encoding, and leaves it alone if it would not change. */
  async #replace(name: string, text: string): Promise<void> {
    const path = join(this.folder.path, name)
    const old = await readFile(path).catch((error) => Promise.reject(diskError('read', path, error)))
    const bytes = encodeTextFile(text, old)
    if (!bytes.equals(old)) await this.folder.write(name, bytes)
  }

  async #delete(file: string): Promise<void> {
    await this.folder.remove(file.slice(MAPPINGS.length))
    this.known.set(file, [])
  }
}
