import { REPLY_LENGTH, STEPS, VALUES } from '../limits.ts'

/** The source of chance for one reply. It also counts the work, and throws `GraphQLError` past a limit. */
export class Dice {
  #values = 0
  #characters = 0
  #steps = 0

  constructor(readonly random: () => number) {}

  /** A whole number, with both ends included. */
  between(min: number, max: number): number {
    return min + Math.floor(this.random() * (max - min + 1))
  }

  /** One of some items, of which there is at least one. */
  pick<T>(items: ArrayLike<T>): T {
    return items[this.between(0, items.length - 1)] as T
  }

  /** Characters from an ASCII alphabet. */
  text(alphabet: string, length: number): string {
    const bytes = Buffer.allocUnsafe(length)
    for (let at = 0; at < length; at++) bytes[at] = alphabet.charCodeAt(this.between(0, alphabet.length - 1))
    return bytes.toString('latin1')
  }

  countValue(): void {
    VALUES.check(++this.#values)
  }

  countSteps(steps: number): void {
    this.#steps += steps
    STEPS.check(this.#steps)
  }

  /** Gives back a piece of the reply. */
  counted(text: string): string {
    this.#characters += text.length
    REPLY_LENGTH.check(this.#characters)
    return text
  }
}
