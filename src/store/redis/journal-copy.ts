import type { JournalEntry } from '../../model/journal-entry.ts'
import { Turns } from '../turns.ts'
import type { JournalReader, Look } from './journal-reader.ts'
import { COPY_LIFE } from './timing.ts'

/** A journal as this node last read it. Verifications come in runs, and all but the first need only the new entries. */
export class JournalCopy {
  readonly #turns = new Turns()
  /** The reader stays with what it has read, so that old and new entries share their parts. */
  #held: { reader: JournalReader; look: Look } | undefined
  #expiry: NodeJS.Timeout | undefined

  /** All that the journal holds now, oldest first. `reader` is used if it has to be read from its start. */
  update(reader: JournalReader): Promise<JournalEntry[]> {
    return this.#turns.take(async () => {
      const { entries } = (await this.#readNews(reader)) ?? (await this.#readWhole(reader))
      return [...entries]
    })
  }

  /** Undefined if what is held cannot be built on. Another session may have met other data under the same sequences. */
  async #readNews({ session }: JournalReader): Promise<Look | undefined> {
    const held = this.#held
    if (held?.reader.session !== session) return undefined
    const news = await held.reader.read(held.look.newest)
    if (news.edits !== held.look.edits) return undefined
    const kept = held.look.entries.filter(({ sequence }) => sequence >= news.oldest)
    held.look = { ...news, entries: kept.concat(news.entries) }
    return held.look
  }

  async #readWhole(reader: JournalReader): Promise<Look> {
    this.#forget()
    const look = await reader.read(0)
    this.#held = { reader, look }
    this.#expiry = setTimeout(() => this.#forget(), COPY_LIFE).unref()
    return look
  }

  #forget(): void {
    clearTimeout(this.#expiry)
    this.#held = undefined
  }
}
