import { DialectError } from '../dialect-error.ts'
import { tryParseJson } from '../json/parse.ts'
import { JsonNumber, type JsonValue } from '../json/value.ts'

const MAX_NESTING = 50
const SPACES = / */y
const NUMBER = /-?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y
const KEYWORD = /(?:true|false|null)/y
const ESCAPE = /\\(u[\da-fA-F]{4}|.)/gs
const CONTROLS: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t' }

/** A place in a JSONPath expression, and the reading of its tokens. */
export class Cursor {
  at = 0
  private nesting = 0

  constructor(readonly text: string) {}

  /** The character at the cursor, or `''` at the end. */
  get next(): string {
    return this.text.charAt(this.at)
  }

  /** Moves past `token` if it comes next. */
  skip(token: string): boolean {
    const found = this.text.startsWith(token, this.at)
    if (found) this.at += token.length
    return found
  }

  /** Moves past what a sticky pattern matches here, and returns it. */
  take(pattern: RegExp): string {
    pattern.lastIndex = this.at
    const token = pattern.exec(this.text)?.[0] ?? ''
    this.at += token.length
    return token
  }

  skipSpaces(): this {
    this.take(SPACES)
    return this
  }

  expect(token: string): void {
    if (!this.skipSpaces().skip(token)) this.failExpecting(`\`${token}\``)
  }

  /** Reads one or more items with `separator` between them. */
  list<T>(separator: string, readItem: () => T): T[] {
    const items: T[] = []
    do {
      this.skipSpaces()
      items.push(readItem())
    } while (this.skipSpaces().skip(separator))
    return items
  }

  /** Runs a reader that may call itself, within the nesting limit. */
  nested<T>(read: () => T): T {
    if (++this.nesting > MAX_NESTING) this.fail(`it nests deeper than the limit of ${MAX_NESTING} levels`)
    const result = read()
    this.nesting--
    return result
  }

  /** The raw text between the character at the cursor and its next unescaped twin. */
  delimited(): string {
    const delimiter = this.next
    const opening = this.at++
    while (this.next !== delimiter) {
      if (this.next === '') this.fail(`this ${delimiter} is never closed`, opening)
      this.at += this.next === '\\' ? 2 : 1
    }
    return this.text.slice(opening + 1, this.at++)
  }

  atString(): boolean {
    return this.next === "'" || this.next === '"'
  }

  string(): string {
    return this.delimited().replace(ESCAPE, (_, code: string) =>
      code.length > 1 ? String.fromCharCode(Number.parseInt(code.slice(1), 16)) : (CONTROLS[code] ?? code),
    )
  }

  literal(): JsonValue {
    if (this.atString()) return this.string()
    if (this.next === '[' || this.next === '{') return this.arrayOrObject()
    const keyword = this.take(KEYWORD)
    if (keyword !== '') return keyword === 'null' ? null : keyword === 'true'
    const number = this.take(NUMBER)
    if (number === '') this.failExpecting('a path that starts with @ or $, a number or quoted text')
    return String(Number(number)) === number ? Number(number) : new JsonNumber(number)
  }

  private arrayOrObject(): JsonValue {
    const opening = this.at
    let open = 0
    do {
      if (this.next === '') this.fail(`this ${this.text[opening]} is never closed`, opening)
      if ('[{'.includes(this.next)) open++
      if (']}'.includes(this.next)) open--
      if (this.atString()) this.delimited()
      else this.at++
    } while (open > 0)
    return tryParseJson(this.text.slice(opening, this.at), 'smart') ?? this.fail('this is not valid JSON', opening)
  }

  failExpecting(expected: string): never {
    return this.fail(`expected ${expected} but found ${this.next === '' ? 'the end' : JSON.stringify(this.next)}`)
  }

  fail(reason: string, offset = this.at): never {
    throw new DialectError(`not a valid JSONPath: ${reason} (at character ${offset + 1})`)
  }
}
