const [VARINT_BITS, VARINT_GOES_ON] = [7, 0x80]

/** What is left of a message as stretches are dropped from it, first to last. It copies nothing until one is. */
export class Remainder {
  readonly #whole: Uint8Array
  #copy: Uint8Array | undefined
  /** Where the bytes begin that have not been moved up yet. */
  #unmoved = 0
  #dropped = 0

  constructor(whole: Uint8Array) {
    this.#whole = whole
  }

  /** How many bytes have been dropped so far. */
  get dropped(): number {
    return this.#dropped
  }

  drop(start: number, end: number): void {
    this.#moveUpTo(start)
    this.#unmoved = end
    this.#dropped += end - start
  }

  /** Corrects a length that lies before the last drop, at its new place. A varint may be padded, so it keeps its width. */
  setLength(at: number, width: number, length: number): void {
    const copy = this.#copy as Uint8Array
    for (let n = 0, rest = length; n < width; n++, rest >>>= VARINT_BITS)
      copy[at + n] = (rest % VARINT_GOES_ON) + (n < width - 1 ? VARINT_GOES_ON : 0)
  }

  finish(): Uint8Array {
    const { length } = this.#whole
    return this.#copy ? this.#moveUpTo(length).subarray(0, length - this.#dropped) : this.#whole
  }

  #moveUpTo(end: number): Uint8Array {
    this.#copy ??= new Uint8Array(this.#whole)
    if (end > this.#unmoved) this.#copy.copyWithin(this.#unmoved - this.#dropped, this.#unmoved, end)
    return this.#copy
  }
}
