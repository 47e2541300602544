import { Readable } from 'node:stream'
import type { BodyFile } from '../model/services.ts'
import { type BodyFileStore, normaliseBodyPath, noSuchBodyFile, unusableBodyPath } from './body-files.ts'

/** A body file whose content is at hand. */
export function heldBodyFile(bytes: Buffer, modified: number): BodyFile {
  const stream: BodyFile['stream'] = (range) =>
    Readable.from([range ? bytes.subarray(range.start, range.end + 1) : bytes], { objectMode: false })
  return { size: bytes.length, modified, bytes, stream }
}

/** The body files of a server that has no root folder. */
export class MemoryBodyFiles implements BodyFileStore {
  readonly #files = new Map<string, BodyFile>()

  /** @param now The clock that dates the files. */
  constructor(private readonly now: () => number = Date.now) {}

  async open(path: string): Promise<BodyFile | undefined> {
    return this.#files.get(path) ?? this.#files.get(normaliseBodyPath(path) ?? '')
  }

  async read(path: string): Promise<Buffer> {
    const bytes = (await this.open(path))?.bytes
    if (!bytes) throw noSuchBodyFile(path)
    return Buffer.from(bytes)
  }

  async list(): Promise<string[]> {
    return [...this.#files.keys()].sort()
  }

  async write(path: string, content: Buffer): Promise<void> {
    const name = normaliseBodyPath(path)
    if (name === undefined) throw unusableBodyPath(path)
    this.#files.set(name, heldBodyFile(Buffer.from(content), this.now()))
  }

  async remove(path: string): Promise<void> {
    this.#files.delete(normaliseBodyPath(path) ?? '')
  }
}
