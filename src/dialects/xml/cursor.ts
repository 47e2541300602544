import { DialectError } from '../dialect-error.ts'
import { positionAt } from '../json/syntax-error.ts'
import { LimitError } from '../limit-error.ts'

const NAME_START =
  'A-Za-z_\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\udfff\\uf900-\\ufdcf\\ufdf0-\\ufffd'
/** The source of a RegExp for a name without a colon. */
export const SIMPLE_NAME = `[${NAME_START}][\\u0300-\\u036f\\u203f\\u2040\\xb7${NAME_START}0-9.-]*`
const NAME = new RegExp(`(?=[:${NAME_START}])[\\u0300-\\u036f\\u203f\\u2040\\xb7:${NAME_START}0-9.-]+`, 'y')
const ASCII_NAME_CHARS = Uint8Array.from({ length: 0x80 }, (_, code) =>
  Number(/[\w:.-]/.test(String.fromCharCode(code))),
)
/** Digits, `.` and `-` come before it, and cannot start a name. */
const FIRST_LETTER = 0x41

/** A place in a document, or in the text of one of its entities. */
export class Cursor {
  readonly text: string
  index = 0
  readonly #reference: Cursor | undefined

  /** Errors within an entity are reported at its `reference`. */
  constructor(text: string, reference?: Cursor) {
    this.text = text
    this.#reference = reference
  }

  get done(): boolean {
    return this.index >= this.text.length
  }

  sees(expected: string): boolean {
    const { text, index } = this
    for (let at = 0; at < expected.length; at++)
      if (text.charCodeAt(index + at) !== expected.charCodeAt(at)) return false
    return true
  }

  accept(expected: string): boolean {
    if (!this.sees(expected)) return false
    this.index += expected.length
    return true
  }

  expect(expected: string): void {
    if (!this.accept(expected)) this.fail(`Expected \`${expected}\``)
  }

  /** Takes what a sticky RegExp matches here, if anything. */
  take(pattern: RegExp): string {
    const start = this.index
    pattern.lastIndex = start
    if (pattern.test(this.text)) this.index = pattern.lastIndex
    return this.text.slice(start, this.index)
  }

  /** Takes the text before `end`, and passes `end` too. */
  takeUntil(end: string): string {
    const found = this.text.indexOf(end, this.index)
    if (found < 0) this.fail(`The closing \`${end}\` is missing`)
    const taken = this.text.slice(this.index, found)
    this.index = found + end.length
    return taken
  }

  takeName(): string {
    const { text, index: start } = this
    // Nearly every name is ASCII, which a loop reads in less time than it takes to start a RegExp.
    let end = start
    while (ASCII_NAME_CHARS[text.charCodeAt(end)]) end++
    if (end > start && text.charCodeAt(start) >= FIRST_LETTER && text.charCodeAt(end) < 0x80) {
      this.index = end
      return text.slice(start, end)
    }
    return this.take(NAME) || this.fail('Expected a name; as text, `<` is written `&lt;` and `&` is written `&amp;`')
  }

  /** Takes text up to the next tag or reference. */
  takeText(): string {
    const { text, index: start } = this
    let end = start
    for (; end < text.length; end++) {
      const char = text[end]
      if (char === '<' || char === '&') break
      if (char === ']' && text.startsWith(']]>', end)) {
        this.index = end
        this.fail('In text, `]]>` is written `]]&gt;`')
      }
    }
    this.index = end
    return text.slice(start, end)
  }

  takeQuoted(): string {
    if (this.accept('"')) return this.takeUntil('"')
    return this.accept("'") ? this.takeUntil("'") : this.fail('Expected a value in quotes')
  }

  /** Takes a comment after its `<!--`. */
  takeComment(): string {
    const comment = this.takeUntil('--')
    return this.accept('>') ? comment : this.fail('A comment may not hold `--`')
  }

  /** Tells whether there was any. */
  skipSpace(): boolean {
    const start = this.index
    while (this.text.charCodeAt(this.index) <= 0x20) this.index++
    return this.index > start
  }

  failLimit(problem: string): never {
    return this.fail(problem, LimitError)
  }

  fail(problem: string, Kind = DialectError): never {
    if (this.#reference) return this.#reference.fail(problem, Kind)
    const { line, column } = positionAt(this.text, this.index)
    throw new Kind(`${problem} (at line ${line}, column ${column} of the XML)`)
  }
}
