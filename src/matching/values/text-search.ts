/** A filter costs about as much to make as this many searches. */
const SEARCHES_BEFORE_FILTER = 8
const MAX_WINDOW = 12
const MAX_HASH_BITS = 25
const MULTIPLIER = 0x01000193
const SCRAMBLER = 0x9e3779b1

/** A long text that many stubs search. It soon learns to rule out most parts without going through the text again. */
export class TextSearch {
  readonly #text: string
  /** By the width of the window. */
  readonly #searches: number[] = []
  readonly #filters: WindowFilter[] = []

  constructor(text: string) {
    this.#text = text
  }

  includes(part: string): boolean {
    return this.mayInclude(part) && this.#text.includes(part)
  }

  /** False only if the text lacks the part. */
  mayInclude(part: string): boolean {
    const width = Math.min(part.length, MAX_WINDOW)
    const searches = (this.#searches[width] ?? 0) + 1
    this.#searches[width] = searches
    if (width === 0 || searches <= SEARCHES_BEFORE_FILTER) return true
    this.#filters[width] ??= new WindowFilter(this.#text, width)
    return this.#filters[width].mayHold(part)
  }
}

/** A bit for the hash of each stretch of `width` characters in a text. A part with any other stretch is not in it. */
class WindowFilter {
  readonly #width: number
  readonly #hashBits: number
  readonly #bits: Uint8Array

  constructor(text: string, width: number) {
    this.#width = width
    this.#hashBits = Math.min(32 - Math.clz32(text.length) + 3, MAX_HASH_BITS)
    const bits = new Uint8Array(2 ** (this.#hashBits - 3))
    this.#everyWindow(text, (hash) => {
      bits[hash >> 3] = (bits[hash >> 3] as number) | (1 << (hash & 7))
      return true
    })
    this.#bits = bits
  }

  mayHold(part: string): boolean {
    return this.#everyWindow(part, (hash) => ((this.#bits[hash >> 3] as number) & (1 << (hash & 7))) !== 0)
  }

  /** The hash rolls: each character is added as the window reaches it, and taken out as the window leaves it. */
  #everyWindow(text: string, holds: (hash: number) => boolean): boolean {
    const width = this.#width
    const shift = 32 - this.#hashBits
    let weightOfLeaving = 1
    for (let power = 0; power < width; power++) weightOfLeaving = Math.imul(weightOfLeaving, MULTIPLIER)
    let sum = 0
    for (let at = 0; at < text.length; at++) {
      const leaving = at < width ? 0 : Math.imul(text.charCodeAt(at - width), weightOfLeaving)
      sum = (Math.imul(sum, MULTIPLIER) + text.charCodeAt(at) - leaving) | 0
      if (at >= width - 1 && !holds(Math.imul(sum, SCRAMBLER) >>> shift)) return false
    }
    return true
  }
}
