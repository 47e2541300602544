/** A longer chain of `+=` keeps all its links alive, which is slow for a text with a million references. */
const PIECES_A_JOIN = 1000

/** Text that is no node yet, since a reference may continue it. */
export class PendingText {
  /** Where it is written, if it is of one piece. */
  start = 0
  #text = ''
  #pieces: string[] = []

  add(piece: string): void {
    if (this.#text === '') this.#text = piece
    else if (this.#pieces.push(piece) === PIECES_A_JOIN) this.#join()
  }

  /** Gives all that was added, and starts again. */
  take(): string {
    if (this.#pieces.length > 0) this.#join()
    const text = this.#text
    this.#text = ''
    return text
  }

  #join(): void {
    this.#text += this.#pieces.join('')
    this.#pieces = []
  }
}
