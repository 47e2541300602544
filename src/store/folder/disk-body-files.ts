import { createReadStream, readFileSync, type Stats, statSync } from 'node:fs'
import { sep } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { codeOf } from '../../model/errors.ts'
import type { BodyFile } from '../../model/services.ts'
import { type BodyFileStore, normaliseBodyPath, noSuchBodyFile, unusableBodyPath } from '../body-files.ts'
import { heldBodyFile } from '../memory-body-files.ts'
import { diskError, isMissing } from './disk-errors.ts'
import { OutsideRootError, Subfolder } from './subfolder.ts'
import { realPathOf, walk } from './walk.ts'

/** A larger file is streamed from the disk each time. */
const MAX_HELD_FILE_BYTES = 2 * 2 ** 20
const MAX_CACHE_BYTES = 64 * 2 ** 20
/** Counted for each entry, so that empty and streamed files fill the cache too. */
const ENTRY_BYTES = 1024
/** File times advance in ticks, so a file this fresh could change again and keep its times. */
const TICK_MILLIS = 50

interface Entry {
  file: BodyFile
  stats: Stats
  /** Whether any later change is sure to show in `stats`. */
  settled: boolean
}

/** The files of a `__files` folder. Every use checks the file's size and times, so an edit shows at once. */
export class DiskBodyFiles implements BodyFileStore {
  readonly #folder: Subfolder
  readonly #cache = new Map<string, Entry>()
  #cachedBytes = 0

  constructor(folder: string) {
    this.#folder = new Subfolder(folder)
  }

  // Synchronous calls, since one `stat` costs far less than a trip through the thread pool.
  async open(path: string): Promise<BodyFile | undefined> {
    const name = this.#cache.has(path) ? path : normaliseBodyPath(path)
    if (name === undefined) return undefined
    const location = this.#folder.path + sep + name
    try {
      const stats = statSync(location, { throwIfNoEntry: false })
      const cached = this.#cache.get(name)
      if (stats && cached?.settled && isSameVersion(cached.stats, stats)) return cached.file
      this.#forget(name)
      const realPath = stats?.isFile() && realPathOf(location)
      if (!stats || !realPath || !this.#folder.allows(realPath)) return undefined
      return this.#remember(name, readEntry(realPath, stats, cached))
    } catch (error) {
      if (isMissing(error)) return undefined
      throw diskError('read', location, error)
    }
  }

  async read(path: string): Promise<Buffer> {
    const file = await this.open(path)
    if (!file) throw noSuchBodyFile(path)
    // A copy, so that an extension cannot change what others are served.
    if (file.bytes) return Buffer.from(file.bytes)
    return buffer(file.stream()).catch((error) => Promise.reject(diskError('read', path, error)))
  }

  async list(): Promise<string[]> {
    const { files } = walk(this.#folder.path, (realPath) => this.#folder.allows(realPath))
    return files.map(({ path }) => path).sort()
  }

  async write(path: string, content: Buffer): Promise<void> {
    const name = normaliseBodyPath(path)
    if (name === undefined) throw unusableBodyPath(path)
    await this.#folder.write(name, content).catch((error: Error) => {
      const pathIsAtFault = ['EISDIR', 'ENOTDIR', 'EEXIST', 'ENAMETOOLONG'].includes(codeOf(error.cause))
      throw pathIsAtFault || error instanceof OutsideRootError ? unusableBodyPath(path) : error
    })
  }

  async remove(path: string): Promise<void> {
    const name = normaliseBodyPath(path)
    if (name === undefined || !(await this.open(name))) return
    await this.#folder.remove(name)
    this.#forget(name)
  }

  /** The oldest entries make room. One that is still in use costs a single read to bring back. */
  #remember(name: string, entry: Entry): BodyFile {
    this.#cache.set(name, entry)
    this.#cachedBytes += weightOf(entry)
    for (const oldest of this.#cache.keys()) {
      if (this.#cachedBytes <= MAX_CACHE_BYTES) break
      this.#forget(oldest)
    }
    return entry.file
  }

  #forget(name: string): void {
    const entry = this.#cache.get(name)
    if (entry) this.#cachedBytes -= weightOf(entry)
    this.#cache.delete(name)
  }
}

function weightOf({ file }: Entry): number {
  return ENTRY_BYTES + (file.bytes?.length ?? 0)
}

/** The change time catches a copy that keeps the modification time, and the inode a link that now leads elsewhere. */
function isSameVersion(a: Stats, b: Stats): boolean {
  return a.size === b.size && a.mtimeMs === b.mtimeMs && a.ctimeMs === b.ctimeMs && a.ino === b.ino
}

function readEntry(realPath: string, stats: Stats, earlier: Entry | undefined): Entry {
  const { size, mtimeMs: modified } = stats
  if (size > MAX_HELD_FILE_BYTES) {
    // The end keeps a file that grows meanwhile to the length that was announced.
    const stream: BodyFile['stream'] = (range) => createReadStream(realPath, range ?? { end: size - 1 })
    return { file: { size, modified, bytes: undefined, stream }, stats, settled: true }
  }
  const settled = Math.abs(Date.now() - stats.ctimeMs) > TICK_MILLIS
  const bytes = readFileSync(realPath)
  const unchanged = earlier && isSameVersion(earlier.stats, stats) && earlier.file.bytes?.equals(bytes)
  return { file: unchanged ? earlier.file : heldBodyFile(bytes, modified), stats, settled }
}
