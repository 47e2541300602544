import type { JournalEntry } from '../../model/journal-entry.ts'
import type { Awaitable } from '../../model/response.ts'
import type { Journal, JournalBudget } from '../store.ts'
import { encodePart } from './entry-encoder.ts'
import { JournalCopy } from './journal-copy.ts'
import { JournalReader } from './journal-reader.ts'
import type { Link } from './link.ts'
import { CLEAR_ENTRIES, REMOVE_ENTRIES, WRITE_ENTRIES } from './lua/journal.ts'
import { type Argument, each } from './lua/script.ts'
import type { SpaceCopy } from './mirror.ts'
import type { Destination, Write } from './outbox.ts'
import type { Session } from './session.ts'

type Written = [hasBecomeFull: number, sequences: number[]]

const UNLIMITED = Number.MAX_SAFE_INTEGER

/** A journal that all nodes write to and read. */
export class RedisJournal implements Journal, Destination {
  /** Entries that this node could not keep during an outage, and has not yet reported. */
  #lost = 0
  readonly #copy = new JournalCopy()

  constructor(
    private readonly link: Link,
    private readonly space: SpaceCopy,
    private readonly name: 'journal' | 'recording',
    private readonly budget?: JournalBudget,
  ) {}

  add(entry: JournalEntry): Awaitable<void> {
    return this.link.outbox.add(this, entry)
  }

  update(entry: JournalEntry, changes: Partial<JournalEntry>): Awaitable<void> {
    return this.link.outbox.update(this, Object.assign(entry, changes))
  }

  async entries(after = 0): Promise<JournalEntry[]> {
    const session = await this.#session()
    const reader = new JournalReader(session, this.space.name, this.name)
    // A recording is read once, and has no budget that would bound a copy.
    return after === 0 && this.budget ? this.#copy.update(reader) : (await reader.read(after)).entries
  }

  async remove(entries: readonly JournalEntry[]): Promise<void> {
    await (await this.#session()).run(REMOVE_ENTRIES, this.#with(entries.map(({ sequence }) => sequence)))
  }

  async clear(): Promise<void> {
    await (await this.#session()).run(CLEAR_ENTRIES, this.#with([]))
  }

  async dropped(): Promise<number> {
    const session = await this.#session()
    const tally = session.layout.space(this.space.name, `${this.name}:tally`)
    return Number(await session.ask((redis) => redis.hget(tally, 'dropped')))
  }

  noteLoss(): void {
    this.#lost++
  }

  async deliver(session: Session, writes: Write[]): Promise<void> {
    if (this.space.isDropped) return
    const { maxEntries = UNLIMITED, maxBytes = UNLIMITED } = this.budget ?? {}
    const lost = this.#lost
    const parts = [...new Map(writes.flatMap((write) => write.parts))]
    const added = writes.filter(({ isUpdate }) => !isUpdate)
    const records = [added, writes.filter(({ isUpdate }) => isUpdate)].flatMap((group) =>
      each(group.map(({ key, record }) => [key, record])),
    )
    const write = (withParts: boolean): Promise<Written | null> => {
      const given = each(parts.map(([digest, part]) => [digest, withParts ? encodePart(part) : '']))
      return session.run(WRITE_ENTRIES, this.#with([maxEntries, maxBytes, lost, ...given, ...records]))
    }
    // Redis nearly always has the parts already.
    const [hasBecomeFull, sequences] = (await write(false)) ?? ((await write(true)) as Written)
    this.#lost -= lost
    for (const [at, { entry }] of added.entries()) entry.sequence = sequences[at] ?? 0
    if (hasBecomeFull) this.budget?.onFull(this.space.name)
  }

  /** The session, once this node's own writes are through. */
  async #session(): Promise<Session> {
    await this.link.outbox.flush()
    return (await this.link.member()).session
  }

  #with(args: Argument[]): Argument[] {
    return [this.space.name, this.name, ...args]
  }
}
