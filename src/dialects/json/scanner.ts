import { LimitError } from '../limit-error.ts'
import { JsonSyntaxError, positionAt } from './syntax-error.ts'
import { MAX_JSON_DEPTH } from './value.ts'

const ESCAPES: ReadonlyMap<string, string> = new Map(
  Object.entries({ '"': '"', "'": "'", '\\': '\\', '/': '/', b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }),
)
const WHITESPACE = /[ \t\r\n]*/y
const HEX = /^[\da-f]+$/i
const SHOWN = /^(?:[\p{L}\p{N}_$%.+-]{1,30}|[\p{P}\p{S}])/u
const BACKSLASH = 0x5c
const SPACE = 0x20

/** A cursor in JSON text, with the parts that the standard and the lax reader have in common. */
export abstract class JsonScanner {
  protected at = 0

  constructor(protected readonly text: string) {}

  /** What the backslash at the cursor stands for. Moves past the escape. */
  protected abstract readEscape(): string

  /** Called with the cursor on a control character inside a string. */
  protected abstract onControlCharacter(): void

  /** Reads the string whose opening quote, single or double, is at the cursor. */
  protected readString(): string {
    const { text } = this
    const opening = this.at++
    const quote = text.charCodeAt(opening)
    let value = ''
    let start = this.at
    while (this.at < text.length) {
      const code = text.charCodeAt(this.at)
      if (code === quote) return value + text.slice(start, this.at++)
      if (code === BACKSLASH && this.at + 1 < text.length) {
        value += text.slice(start, this.at) + this.readEscape()
        start = this.at
      } else {
        if (code < SPACE) this.onControlCharacter()
        this.at++
      }
    }
    return this.fail(`this string is never closed; add the closing ${text[opening]}`, opening)
  }

  /** Reads the escape at the cursor if it is one of JSON's own, or `\'`. */
  protected readKnownEscape(): string | undefined {
    const letter = this.text.charAt(this.at + 1)
    if (letter === 'u') return this.readHexEscape(4)
    const character = ESCAPES.get(letter)
    if (character !== undefined) this.at += 2
    return character
  }

  protected readHexEscape(length: number): string {
    const digits = this.text.slice(this.at + 2, this.at + 2 + length)
    if (digits.length < length || !HEX.test(digits)) {
      this.fail(`\\${this.text[this.at + 1]} needs ${length} hexadecimal digits; for a backslash, write \\\\`)
    }
    this.at += 2 + length
    return String.fromCharCode(Number.parseInt(digits, 16))
  }

  /** Moves past what a sticky pattern matches at the cursor, and returns it. */
  protected take(pattern: RegExp): string {
    const start = this.at
    pattern.lastIndex = start
    if (pattern.test(this.text)) this.at = pattern.lastIndex
    return this.text.slice(start, this.at)
  }

  protected skipWhitespace(): void {
    if (this.text.charCodeAt(this.at) <= SPACE) this.take(WHITESPACE)
  }

  protected checkDepth(depth: number): void {
    if (depth < MAX_JSON_DEPTH) return
    const cause = new LimitError(`arrays and objects nest deeper than the limit of ${MAX_JSON_DEPTH} levels`)
    throw new JsonSyntaxError(cause.message, positionAt(this.text, this.at), { cause })
  }

  /** The word or character at the cursor, safe to put in a message. */
  protected found(): string {
    const code = this.text.codePointAt(this.at)
    if (code === undefined) return 'the end of the text'
    const shown = SHOWN.exec(this.text.slice(this.at, this.at + 60))?.[0]
    return shown ? `\`${shown}\`` : `the character U+${code.toString(16).toUpperCase().padStart(4, '0')}`
  }

  protected failUnclosed(opening: number): never {
    const bracket = this.text[opening]
    return this.fail(`this \`${bracket}\` is never closed; add the missing \`${bracket === '[' ? ']' : '}'}\``, opening)
  }

  protected fail(reason: string, offset = this.at): never {
    throw new JsonSyntaxError(reason, positionAt(this.text, offset))
  }
}
