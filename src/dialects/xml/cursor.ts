import { DialectError } from '../dialect-error.ts'
import { LimitError } from '../limit-error.ts'

const NAME_START =
  'A-Za-z_\\xc0-\\xd6\\xd8-\\xf6\\xf8-\\u02ff\\u0370-\\u037d\\u037f-\\u1fff\\u2070-\\u218f\\u2c00-\\u2fef\\u3001-\\udfff\\uf900-\\ufdcf\\ufdf0-\\ufffd'
/** The source of a RegExp for a name without a colon. */
export const SIMPLE_NAME = `[${NAME_START}][\\u0300-\\u036f\\u203f\\u2040\\xb7${NAME_START}0-9.-]*`
const NAME = new RegExp(`(?=[:${NAME_START}])[\\u0300-\\u036f\\u203f\\u2040\\xb7:${NAME_START}0-9.-]+`, 'y')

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
    return this.text.startsWith(expected, this.index)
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
    return this.take(NAME) || this.fail('Expected a name; as text, `<` is written `&lt;` and `&` is written `&amp;`')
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
    const lines = this.text.slice(0, this.index).split('\n')
    throw new Kind(`${problem} (at line ${lines.length}, column ${(lines.at(-1) ?? '').length + 1} of the XML)`)
  }
}
