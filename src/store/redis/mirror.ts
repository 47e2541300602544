import { entriesOf, type JsonObject } from '../../dialects/json/value.ts'
import type { BodyFile } from '../../model/services.ts'
import { type Change, type Replica, ROOT, type StoredStub, type Update } from '../store.ts'
import { type Announcement, decodeChange, decodeFile } from './codec.ts'
import type { Session } from './session.ts'

/** What a node holds of one space. */
export class SpaceCopy {
  readonly stubs = new Map<string, StoredStub>()
  readonly documents = new Map<string, JsonObject>()
  readonly files = new Map<string, BodyFile>()
  /** For a namespace that is known to exist. */
  createdAt: number | undefined
  /** The last use that this node has noted. */
  usedAt: number | undefined
  isDropped = false

  constructor(readonly name: string) {}
}

/**
 * The stored state as this node has applied it. It holds the same objects as the replica, so it costs little. With it,
 * a node that comes back passes on only what differs, and can fill a Redis that has lost everything.
 */
export class Mirror {
  readonly spaces = new Map([[ROOT, new SpaceCopy(ROOT)]])
  /** This node's commits that are on their way, by id: the replica is to get these very objects. */
  readonly ownChanges = new Map<string, Change>()
  replica: Replica | undefined

  of(name: string): SpaceCopy {
    const copy = this.spaces.get(name) ?? new SpaceCopy(name)
    this.spaces.set(name, copy)
    return copy
  }

  /** Applies a change as it was announced. Doing so again, in order with those after it, gives the same state. */
  async replay(text: string, session: Session): Promise<void> {
    const [head, ...lines] = text.split('\n')
    const news = JSON.parse(head as string) as Announcement
    switch (news.kind) {
      case 'commit':
        return this.apply(news.space, this.ownChanges.get(news.id) ?? decodeChange(news, lines))
      case 'file':
        return this.fetchFile(news.space, news.path, session)
      case 'made':
        this.of(news.space).createdAt = news.at
        return this.apply(news.space, {})
      case 'removed':
        return this.drop(news.space)
    }
  }

  async apply(name: string, change: Update): Promise<void> {
    const { stubs, documents } = this.of(name)
    await this.replica?.apply(name, change)
    for (const id of change.remove ?? []) stubs.delete(id)
    for (const stub of change.put ?? []) stubs.set(stub.mapping.id, stub)
    for (const [key, document] of entriesOf(change.documents ?? {})) documents.set(key, document)
    for (const key of change.removeDocuments ?? []) documents.delete(key)
  }

  async fetchFile(name: string, path: string, session: Session): Promise<void> {
    const key = session.layout.space(name, 'files')
    // Redis says nothing while it copies a large file, and must be given time for that.
    const size = await session.ask((redis) => redis.hstrlen(key, path))
    const record = await session.ask((redis) => redis.hgetBuffer(key, path), size)
    const { files } = this.of(name)
    if (record) files.set(path, decodeFile(record))
    else files.delete(path)
  }

  drop(name: string): void {
    this.of(name).isDropped = true
    this.spaces.delete(name)
    this.replica?.drop(name)
  }
}
