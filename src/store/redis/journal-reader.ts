import type { JournalEntry } from '../../model/journal-entry.ts'
import { EntryDecoder, type OpenRecord, openRecord } from './entry-decoder.ts'
import { READ_ENTRIES } from './lua/journal.ts'
import type { Session } from './session.ts'

type Page = [oldest: number, newest: number, edits: number, sequences: number[], records: Buffer[]]

/** Entries, and how their journal stood when the reading began. */
export interface Look {
  entries: JournalEntry[]
  /** Every entry with a lower sequence has been dropped or cleared. */
  oldest: number
  newest: number
  /** Rises when entries are replaced or removed. */
  edits: number
}

/** Reads one journal in pages, so that a long one does not hold up the other nodes. */
export class JournalReader {
  readonly #decoder = new EntryDecoder()

  constructor(
    readonly session: Session,
    private readonly space: string,
    private readonly journal: string,
  ) {}

  /** The entries of a higher sequence than `after`, oldest first. */
  async read(after: number): Promise<Look> {
    let page = await this.#page(after, Number.MAX_SAFE_INTEGER)
    // The first page fixes the end, or a busy cluster could keep this going for ever.
    const [oldest, newest, edits] = page
    const entries: JournalEntry[] = []
    for (;;) {
      const [, , , sequences, bytes] = page
      const records = bytes.map(openRecord)
      await this.#fetchParts(records)
      // Redis works on the next page while this one is decoded.
      const last = sequences.at(-1) ?? newest
      const next = last < newest ? this.#page(last, newest) : undefined
      // It is never awaited if a record turns out to be damaged.
      next?.catch(() => {})
      for (const [at, record] of records.entries()) {
        const entry = this.#decoder.decode(record, sequences[at] as number)
        if (entry) entries.push(entry)
      }
      if (!next) return { entries, oldest, newest, edits }
      page = await next
    }
  }

  #page(after: number, upTo: number): Promise<Page> {
    return this.session.run(READ_ENTRIES, [this.space, this.journal, after, upTo])
  }

  async #fetchParts(records: OpenRecord[]): Promise<void> {
    const digests = this.#decoder.lacking(records)
    if (digests.length === 0) return
    const key = this.session.layout.space(this.space, `${this.journal}:parts`)
    const parts = await this.session.ask((redis) => redis.hmgetBuffer(key, ...digests))
    for (const [at, part] of parts.entries()) if (part) this.#decoder.parts.set(digests[at] as string, part)
  }
}
