const FIRST_SLOTS = 1024
const MAX_NUMBERS = 4 * 1024 * 1024
const EMPTY = 0
const MIXER = 0x9e3779b1

/**
 * The visits of a pattern with back-references, where a visit is the same only if the groups hold the same too.
 * It is a hash table of numbers: a Set of strings takes several times as long, and slows down further as it grows.
 */
export class KeyedVisits {
  readonly #watched: readonly number[]
  /** The instruction plus one, so that no key starts as an empty slot does; the position; the watched registers. */
  readonly #key: Int32Array
  #table = new Int32Array(0)
  #slots = 0
  #count = 0

  /** `watched` lists the registers that back-references depend on. */
  constructor(watched: readonly number[]) {
    this.#watched = watched
    this.#key = new Int32Array(2 + watched.length)
  }

  /** Notes a visit, and tells whether it is the first. Past the size limit, no more are noted. */
  isFirst(at: number, position: number, registers: readonly number[]): boolean {
    const key = this.#key
    key[0] = at + 1
    key[1] = position
    for (let i = 2; i < key.length; i++) key[i] = registers[this.#watched[i - 2] as number] as number
    const hasRoom = 2 * this.#count < this.#slots || this.#grow()
    const offset = this.#find(key, 0)
    if (this.#table[offset] !== EMPTY) return false
    if (hasRoom) this.#add(key, 0, offset)
    return true
  }

  clear(): void {
    if (this.#count === 0) return
    this.#table = new Int32Array(0)
    this.#slots = this.#count = 0
  }

  #grow(): boolean {
    const width = this.#key.length
    const old = this.#table
    if (4 * old.length > MAX_NUMBERS) return false
    this.#slots = 4 * this.#slots || FIRST_SLOTS
    this.#table = new Int32Array(this.#slots * width)
    this.#count = 0
    for (let start = 0; start < old.length; start += width) {
      if (old[start] !== EMPTY) this.#add(old, start, this.#find(old, start))
    }
    return true
  }

  /** The offset of the slot that holds the key at `start` of `keys`, or else of the empty one where it belongs. */
  #find(keys: Int32Array, start: number): number {
    const table = this.#table
    const width = this.#key.length
    let hash = 0
    for (let i = 0; i < width; i++) hash = Math.imul(hash ^ (hash >>> 15) ^ (keys[start + i] as number), MIXER)
    for (let slot = hash ^ (hash >>> 15); ; slot++) {
      const offset = (slot & (this.#slots - 1)) * width
      let same = 0
      while (same < width && table[offset + same] === keys[start + same]) same++
      if (same === width || table[offset] === EMPTY) return offset
    }
  }

  #add(keys: Int32Array, start: number, offset: number): void {
    for (let i = 0; i < this.#key.length; i++) this.#table[offset + i] = keys[start + i] as number
    this.#count++
  }
}
