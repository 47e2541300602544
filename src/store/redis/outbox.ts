import { randomBytes } from 'node:crypto'
import { setImmediate as nextTurn } from 'node:timers/promises'
import type { JournalEntry } from '../../model/journal-entry.ts'
import type { Awaitable } from '../../model/response.ts'
import type { Log } from '../../model/services.ts'
import { type EncodedEntry, EntryEncoder } from './entry-encoder.ts'
import type { Session } from './session.ts'

/** How much waits, of all journals together, while Redis is away. */
const MAX_WAITING_WRITES = 10_000
const MAX_WAITING_BYTES = 32 * 1024 * 1024

export interface Write extends EncodedEntry {
  journal: Destination
  entry: JournalEntry
  key: string
  isUpdate: boolean
}

/** A journal, as the outbox sees it. */
export interface Destination {
  /** Must be safe to repeat, since a failure leaves open whether Redis has the batch. */
  deliver(session: Session, writes: Write[]): Promise<void>
  /** Told of each new entry that there was no room to keep. */
  noteLoss(): void
}

/** A node's journal writes. Those that come while one batch is on its way make up the next, so load costs few trips. */
export class Outbox {
  readonly #encoder = new EntryEncoder()
  readonly #keys = new WeakMap<JournalEntry, string>()
  readonly #keyPrefix = randomBytes(6).toString('base64url')
  #keyCount = 0
  #queue: Write[] = []
  #bytes = 0
  #waiters: (() => void)[] = []
  #session: Session | undefined
  #sending: Promise<void> | undefined
  #isAway = false
  #hasOverflowed = false

  constructor(private readonly log: Log) {}

  add(journal: Destination, entry: JournalEntry): Awaitable<void> {
    const key = this.#keyPrefix + (this.#keyCount++).toString(36)
    this.#keys.set(entry, key)
    return this.#send({ ...this.#encoder.encode(entry), journal, entry, key, isUpdate: false })
  }

  update(journal: Destination, entry: JournalEntry): Awaitable<void> {
    const key = this.#keys.get(entry)
    if (key !== undefined) return this.#send({ ...this.#encoder.encode(entry), journal, entry, key, isUpdate: true })
  }

  /** Resolves once all that was given so far is in Redis, or Redis has turned out to be away. */
  flush(): Awaitable<void> {
    if (this.#isAway || (this.#isEmpty && !this.#sending)) return
    this.#sending ??= this.#sendAll()
    return new Promise((resolve) => this.#waiters.push(resolve))
  }

  /** Sends what has waited. From now on, writers wait for their writes again. */
  async resume(session: Session): Promise<void> {
    await this.#sending
    this.#session = session
    this.#isAway = false
    this.#hasOverflowed = false
    await Promise.race([this.flush(), session.ended])
  }

  /** Lets the writers go, and keeps their writes for later. */
  suspend(): void {
    this.#isAway = true
    for (const resolve of this.#waiters.splice(0)) resolve()
  }

  get #isEmpty(): boolean {
    return this.#queue.length === 0 && this.#waiters.length === 0
  }

  #send(write: Write): Awaitable<void> {
    this.#queue.push(write)
    this.#bytes += write.record.length
    return this.#isAway ? this.#keepToLimits() : this.flush()
  }

  async #sendAll(): Promise<void> {
    // Requests that have arrived together get a turn to join the batch.
    await nextTurn()
    while (this.#session && this.#session.cause === undefined && !this.#isEmpty) {
      await this.#sendBatch(this.#session)
    }
    this.#sending = undefined
  }

  async #sendBatch(session: Session): Promise<void> {
    const [batch, bytes, waiterCount] = [this.#queue.splice(0), this.#bytes, this.#waiters.length]
    this.#bytes = 0
    const byJournal = new Map<Destination, Write[]>(batch.map(({ journal }) => [journal, []]))
    for (const write of batch) byJournal.get(write.journal)?.push(write)
    try {
      await Promise.all([...byJournal].map(([journal, writes]) => journal.deliver(session, writes)))
      for (const resolve of this.#waiters.splice(0, waiterCount)) resolve()
    } catch {
      // The session has ended. The writers wait on, until there is another or none can be had.
      this.#queue = batch.concat(this.#queue)
      this.#bytes += bytes
    }
  }

  #keepToLimits(): void {
    while (this.#queue.length > MAX_WAITING_WRITES || this.#bytes > MAX_WAITING_BYTES) {
      const { record, journal, isUpdate } = this.#queue.shift() as Write
      this.#bytes -= record.length
      if (!isUpdate) journal.noteLoss()
      if (this.#hasOverflowed) continue
      this.#hasOverflowed = true
      const limits = `${MAX_WAITING_WRITES} entries or ${MAX_WAITING_BYTES} bytes`
      this.log.warn(`The journal entries that wait for Redis are over ${limits}, so the oldest are being dropped.`)
    }
  }
}
