import type { JournalEntry } from '../model/journal-entry.ts'
import { type Journal, weightOf } from './store.ts'

interface Limits {
  maxEntries: number
  maxBytes: number
  onFull?(): void
}

const UNLIMITED: Limits = { maxEntries: Number.POSITIVE_INFINITY, maxBytes: Number.POSITIVE_INFINITY }

/** A queue of entries within a budget. Adding one takes constant time, however full it is. */
export class MemoryJournal implements Journal {
  // The live entries start at `#head`. The slots before it are emptied at once, and cut off now and then.
  #slots: (JournalEntry | undefined)[] = []
  #head = 0
  #bytes = 0
  #dropped = 0
  #sequence = 0

  constructor(private readonly limits: Limits = UNLIMITED) {}

  add(entry: JournalEntry): void {
    entry.sequence = ++this.#sequence
    this.#slots.push(entry)
    this.#bytes += weightOf(entry)
    this.#keepToBudget()
  }

  update(entry: JournalEntry, changes: Partial<JournalEntry>): void {
    const growth = (changes.responseBytes ?? entry.responseBytes) - entry.responseBytes
    Object.assign(entry, changes)
    if (growth === 0 || this.#slots[this.#indexAfter(entry.sequence - 1)] !== entry) return
    this.#bytes += growth
    this.#keepToBudget()
  }

  async entries(after = 0): Promise<JournalEntry[]> {
    return this.#slots.slice(this.#indexAfter(after)) as JournalEntry[]
  }

  async remove(entries: readonly JournalEntry[]): Promise<void> {
    const unwanted = new Set(entries)
    this.#replace((this.#slots.slice(this.#head) as JournalEntry[]).filter((entry) => !unwanted.has(entry)))
  }

  async clear(): Promise<void> {
    this.#replace([])
    this.#dropped = 0
  }

  async dropped(): Promise<number> {
    return this.#dropped
  }

  #replace(entries: JournalEntry[]): void {
    this.#slots = entries
    this.#head = 0
    this.#bytes = entries.reduce((sum, entry) => sum + weightOf(entry), 0)
  }

  #keepToBudget(): void {
    while (this.#isOverBudget()) {
      this.#bytes -= weightOf(this.#slots[this.#head] as JournalEntry)
      this.#slots[this.#head++] = undefined
      if (this.#dropped++ === 0) this.limits.onFull?.()
    }
    if (this.#head * 2 > this.#slots.length) {
      this.#slots = this.#slots.slice(this.#head)
      this.#head = 0
    }
  }

  #isOverBudget(): boolean {
    const count = this.#slots.length - this.#head
    // The newest entry stays even if it is over the budget by itself, so that it can be verified.
    return count > this.limits.maxEntries || (count > 1 && this.#bytes > this.limits.maxBytes)
  }

  #indexAfter(sequence: number): number {
    let [low, high] = [this.#head, this.#slots.length]
    while (low < high) {
      const middle = (low + high) >>> 1
      if ((this.#slots[middle] as JournalEntry).sequence > sequence) high = middle
      else low = middle + 1
    }
    return low
  }
}
