import { messageOf } from '../model/errors.ts'
import type { BodyFile } from '../model/services.ts'
import { type BodyFileStore, normaliseBodyPath, noSuchBodyFile } from '../store/body-files.ts'
import type { Space } from './space.ts'

/** The document that lists deleted files, which other nodes may still have on their disks. */
const DELETED_FILES = 'deletedFiles'
const MAX_DELETED_FILES = 1000

/** The root's body files in a shared store: uploads count on every node, and also go to the disk of the one that took them. */
export class SharedFiles implements BodyFileStore {
  /** The uploads that this node has put on its disk. */
  readonly #saved = new WeakSet<BodyFile>()

  constructor(
    private readonly root: Space,
    private readonly disk: BodyFileStore,
  ) {}

  async open(path: string): Promise<BodyFile | undefined> {
    return (await this.#uploads.open(path)) ?? (this.#isDeleted(path) ? undefined : this.disk.open(path))
  }

  async read(path: string): Promise<Buffer> {
    if (await this.#uploads.open(path)) return this.#uploads.read(path)
    if (this.#isDeleted(path)) throw noSuchBodyFile(path)
    return this.disk.read(path)
  }

  async list(): Promise<string[]> {
    const uploaded = await this.#uploads.list()
    return [...new Set(uploaded.concat((await this.disk.list()).filter((path) => !this.#isDeleted(path))))].sort()
  }

  async write(path: string, content: Buffer): Promise<void> {
    await this.#uploads.write(path, content)
    const upload = await this.#uploads.open(path)
    await this.#onDisk(path, async () => {
      await this.disk.write(path, content)
      if (upload) this.#saved.add(upload)
    })
  }

  async remove(path: string): Promise<void> {
    const name = normaliseBodyPath(path)
    if (name === undefined) return
    await this.root.state.exclusively(async () => {
      await this.#storeDeleted([...this.#deleted.filter((other) => other !== name), name].slice(-MAX_DELETED_FILES))
      await this.#uploads.remove(name)
      await this.#onDisk(name, () => this.disk.remove(name))
    })
  }

  /** For a reset: what has been edited, deleted or put back on this node's disk since then counts again. */
  async followDisk(): Promise<void> {
    for (const path of await this.#uploads.list()) if (await this.#isOverruled(path)) await this.#uploads.remove(path)
    const stillGone: string[] = []
    for (const path of this.#deleted) if (!(await this.disk.open(path))) stillGone.push(path)
    if (stillGone.length < this.#deleted.length) await this.#storeDeleted(stillGone)
  }

  get #uploads(): BodyFileStore {
    return this.root.state.files
  }

  get #deleted(): string[] {
    return (this.root.documents.get(DELETED_FILES)?.paths ?? []) as string[]
  }

  #isDeleted(path: string): boolean {
    return this.#deleted.length > 0 && this.#deleted.includes(normaliseBodyPath(path) ?? '')
  }

  #storeDeleted(paths: string[]): Promise<void> {
    return this.root.state.commit({ documents: { [DELETED_FILES]: { paths } } })
  }

  async #isOverruled(path: string): Promise<boolean> {
    const [upload, file] = [await this.#uploads.open(path), await this.disk.open(path)]
    if (!upload) return false
    const mayHaveChanged = this.#saved.has(upload) || (file !== undefined && file.modified > upload.modified)
    return mayHaveChanged && !(file?.size === upload.size && upload.bytes?.equals(await this.disk.read(path)))
  }

  // The store has the change and every node follows it, so a read-only folder is no reason to fail.
  #onDisk(path: string, change: () => Promise<void>): Promise<void> {
    return change().catch((error: unknown) =>
      this.root.services.log.warn(`${path} has changed in the store, but not in __files: ${messageOf(error)}`),
    )
  }
}
