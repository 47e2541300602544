import { RegexSyntaxError } from './errors.ts'
import type { CaseFolding } from './letter-case.ts'
import { widthOf } from './unicode.ts'

const MAX_NESTING = 250
const FILLER = /(?:[ \t-\r]|#[^\n\r\x85\u2028\u2029]*)*/y
const UNIX_FILLER = /(?:[ \t-\r]|#[^\n]*)*/y

/** Reads a pattern by code point. It hides `\Q`, `\E`, and the spaces and comments of `(?x)`. */
export class Scanner {
  readonly source: string
  /** The letters of the inline flags that are on. */
  flags: string
  index = 0
  #quoting = false
  #depth = 0

  constructor(source: string, flags: string) {
    this.source = source
    this.flags = flags
  }

  get folding(): CaseFolding | undefined {
    if (!this.flags.includes('i')) return undefined
    return this.flags.includes('u') ? 'unicode' : 'ascii'
  }

  get done(): boolean {
    this.#skipHidden()
    return this.index >= this.source.length
  }

  /** The next character, or '' if it is quoted and so cannot be syntax. */
  peek(): string {
    this.#skipHidden()
    return this.#quoting ? '' : this.source.charAt(this.index)
  }

  accept(syntax: string): boolean {
    if (this.peek() !== syntax) return false
    this.index++
    return true
  }

  /** Takes the very next code point, even a space under `(?x)`. */
  take(): number {
    const code = this.source.codePointAt(this.index) ?? this.fail('The pattern ends too early')
    this.index += widthOf(code)
    return code
  }

  /** Takes up to `limit` characters of one kind. */
  takeWhile(kind: RegExp, limit = Infinity): string {
    let taken = ''
    while (taken.length < limit && kind.test(this.peek())) taken += this.source[this.index++]
    return taken
  }

  /** Goes back to a place outside any quotation. */
  rewind(index: number): void {
    this.index = index
    this.#quoting = false
  }

  nested<T>(parse: () => T): T {
    if (++this.#depth > MAX_NESTING) this.fail(`Groups and classes are nested more than ${MAX_NESTING} deep`)
    const result = parse()
    this.#depth--
    return result
  }

  fail(problem: string, index = this.index): never {
    throw new RegexSyntaxError(problem, this.source, index)
  }

  #skipHidden(): void {
    for (;;) {
      if (!this.#quoting && this.flags.includes('x')) {
        const filler = this.flags.includes('d') ? UNIX_FILLER : FILLER
        filler.lastIndex = this.index
        if (filler.test(this.source)) this.index = filler.lastIndex
      }
      if (this.source[this.index] !== '\\' || this.source[this.index + 1] !== (this.#quoting ? 'E' : 'Q')) return
      this.#quoting = !this.#quoting
      this.index += 2
    }
  }
}
