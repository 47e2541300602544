import type { BodyFile } from '../../model/services.ts'
import { type BodyFileStore, normaliseBodyPath, noSuchBodyFile, unusableBodyPath } from '../body-files.ts'
import { encodeAnnouncement, encodeFile } from './codec.ts'
import type { Link } from './link.ts'
import { CHANGE_FILE } from './lua/changes.ts'
import type { SpaceCopy } from './mirror.ts'
import { unavailable } from './unavailable.ts'

/** Uploaded body files. Every node holds them all, so serving one needs no Redis. */
export class RedisFiles implements BodyFileStore {
  constructor(
    private readonly link: Link,
    private readonly space: SpaceCopy,
  ) {}

  async open(path: string): Promise<BodyFile | undefined> {
    await this.link.caughtUp()
    return this.space.files.get(path) ?? this.space.files.get(normaliseBodyPath(path) ?? '')
  }

  async read(path: string): Promise<Buffer> {
    const bytes = (await this.open(path))?.bytes
    if (!bytes) throw noSuchBodyFile(path)
    return Buffer.from(bytes)
  }

  async list(): Promise<string[]> {
    await this.link.caughtUp()
    return [...this.space.files.keys()].sort()
  }

  async write(path: string, content: Buffer): Promise<void> {
    const name = normaliseBodyPath(path)
    if (name === undefined) throw unusableBodyPath(path)
    await this.#change(name, [encodeFile(content, Date.now())])
  }

  async remove(path: string): Promise<void> {
    const name = normaliseBodyPath(path)
    if (name !== undefined) await this.#change(name, [])
  }

  async #change(path: string, record: [Buffer] | []): Promise<void> {
    const member = await this.link.member()
    if (this.space.isDropped) return
    const space = this.space.name
    const head = encodeAnnouncement({ kind: 'file', space, path })
    const version = await member.session.run<number | null>(CHANGE_FILE, [space, head, path, ...record])
    if (version === null) throw unavailable(`the namespace ${space} was removed during this call`)
    await member.settled(version)
  }
}
