const MAX_BYTES = 64 * 1024 * 1024

/** One bit for each choice point (a row) and each position in the text. Rows past the size limit remember nothing. */
export class Visits {
  readonly #bits: Uint8Array
  readonly #rowBytes: number
  /** The highest position noted since this was last set. */
  furthest = 0

  constructor(rowCount: number, textLength: number) {
    this.#rowBytes = (textLength >> 3) + 1
    this.#bits = new Uint8Array(Math.min(rowCount * this.#rowBytes, MAX_BYTES))
  }

  /** Notes a visit, and tells whether it is the first. */
  isFirst(row: number, position: number): boolean {
    const index = row * this.#rowBytes + (position >> 3)
    const byte = this.#bits[index] ?? 0
    const bit = 1 << (position & 7)
    if (byte & bit) return false
    this.#bits[index] = byte | bit
    if (position > this.furthest) this.furthest = position
    return true
  }

  /** Drops the visits from a position on, and returns how many bytes that took. */
  forget(firstRow: number, endRow: number, position: number): number {
    const first = position >> 3
    const end = Math.max(first, this.furthest >> 3) + 1
    for (let row = firstRow; row < endRow; row++) {
      this.#bits.fill(0, row * this.#rowBytes + first, row * this.#rowBytes + end)
    }
    return (endRow - firstRow) * (end - first)
  }
}
