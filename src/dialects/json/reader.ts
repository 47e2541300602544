import { JsonScanner } from './scanner.ts'
import { isJsonNumber, type JsonNumber, type JsonValue, numberFrom, objectFrom, spellsJsonNumber } from './value.ts'

/** What is accepted beyond standard JSON. */
export interface Allowances {
  /** Comments, single quotes, and any text after the first value. */
  readonly relaxed: boolean
  readonly trailingCommas: boolean
}

/** Hears of each value before it is read: its key or index (none for the root), how deep it is and where it starts. */
export type ValueListener = (key: string | number | undefined, depth: number, offset: number) => void

const WORD = /[\p{L}\p{N}_$]+/uy
const NUMBER_LIKE = /[\w.+-]+/y
const SHORT_NUMBER_LENGTH = 4
const REST_OF_LINE = /[^\r\n]*/y
const VALUE_START = /["'{[\w-]/
const KEYWORDS: ReadonlyMap<string, JsonValue> = new Map(Object.entries({ true: true, false: false, null: null }))

/** Reads JSON without losing number spelling or key order, and says in plain words what is wrong with it. */
export class JsonReader extends JsonScanner {
  /** By their spelling. There are few of them, and a large body can repeat `0.0` a million times. */
  private readonly shortNumbers = new Map<string, number | JsonNumber>()

  constructor(
    text: string,
    private readonly allow: Allowances,
    private readonly listener?: ValueListener,
  ) {
    super(text)
  }

  readDocument(): JsonValue {
    if (this.peek() === undefined) this.fail('there is no JSON value here; the text is empty')
    this.listener?.(undefined, 0, this.at)
    const value = this.readValue(0)
    const end = this.at
    this.skipWhitespace()
    // A number has no closing mark, so `12:30` is not 12 with something after it.
    const restIsIgnored = this.allow.relaxed && (this.at > end || !isJsonNumber(value))
    if (this.at < this.text.length && !restIsIgnored) {
      this.fail(`found ${this.found()} after the end of the JSON value; remove it`)
    }
    return value
  }

  private readValue(depth: number): JsonValue {
    const first = this.peek() ?? ''
    if (first === '{') return this.readObject(depth)
    if (first === '[') return this.readArray(depth)
    if (this.atString()) return this.readString()
    const start = this.at
    if (first === '-' || (first >= '0' && first <= '9')) {
      const token = this.take(NUMBER_LIKE)
      const number = this.numberSpelt(token)
      if (number !== undefined) return number
      this.at = start
      this.fail(`${this.found()} is not a JSON number; write it like 7, -0.5 or 1e3, or put it in double quotes`)
    }
    const keyword = KEYWORDS.get(this.take(WORD))
    if (keyword !== undefined) return keyword
    this.at = start
    const hint = /[\p{L}$%]/u.test(first) ? '; put text in double quotes, and true, false and null in lower case' : ''
    return this.failExpecting('a value', hint)
  }

  private numberSpelt(token: string): number | JsonNumber | undefined {
    const isShort = token.length <= SHORT_NUMBER_LENGTH
    const known = isShort ? this.shortNumbers.get(token) : undefined
    if (known !== undefined || !spellsJsonNumber(token)) return known
    const number = numberFrom(token)
    if (isShort) this.shortNumbers.set(token, number)
    return number
  }

  private readArray(depth: number): JsonValue {
    this.checkDepth(depth)
    const opening = this.at++
    const items: JsonValue[] = []
    while (this.hasNext(opening, ']', items.length)) {
      this.listener?.(items.length, depth + 1, this.at)
      items.push(this.readValue(depth + 1))
    }
    return items
  }

  private readObject(depth: number): JsonValue {
    this.checkDepth(depth)
    const opening = this.at++
    const members: [string, JsonValue][] = []
    while (this.hasNext(opening, '}', members.length)) {
      const start = this.at
      if (!this.atString()) this.failExpecting('a key in double quotes')
      const key = this.readString()
      if (this.peek() !== ':') this.failExpecting('`:` after the key')
      this.at++
      this.listener?.(key, depth + 1, start)
      members.push([key, this.readValue(depth + 1)])
    }
    return objectFrom(members)
  }

  /** Moves to the next item of an array or object, or past its closing bracket. */
  private hasNext(opening: number, closing: string, count: number): boolean {
    let next = this.peek()
    if (count > 0 && next === ',') {
      const comma = this.at++
      next = this.peek()
      if (next === closing && !this.allow.trailingCommas) {
        this.fail(`a comma cannot come just before \`${closing}\`; remove it`, comma)
      }
    } else if (count > 0 && next !== closing && next !== undefined) {
      const hint = VALUE_START.test(next) ? '; add the missing comma, or write a quote inside a string as \\"' : ''
      this.failExpecting(`\`,\` or \`${closing}\``, hint)
    }
    if (next === undefined) this.failUnclosed(opening)
    if (next === closing) this.at++
    return next !== closing
  }

  /** Skips whitespace and comments, and returns the character after them. */
  private peek(): string | undefined {
    for (;;) {
      this.skipWhitespace()
      const next = this.text[this.at]
      if (next !== '/' || !this.allow.relaxed) return next
      if (this.text[this.at + 1] === '/') this.take(REST_OF_LINE)
      else if (this.text[this.at + 1] === '*') this.skipBlockComment()
      else return next
    }
  }

  private skipBlockComment(): void {
    const end = this.text.indexOf('*/', this.at + 2)
    if (end < 0) this.fail('this comment is never closed; add the missing `*/`')
    this.at = end + 2
  }

  private atString(): boolean {
    const next = this.text[this.at]
    return next === '"' || (next === "'" && this.allow.relaxed)
  }

  protected readEscape(): string {
    const escaped = this.allow.relaxed || this.text[this.at + 1] !== "'" ? this.readKnownEscape() : undefined
    return escaped ?? this.fail('this backslash starts no JSON escape; for a backslash, as in a regex, write \\\\')
  }

  protected onControlCharacter(): void {
    const character = this.text.charAt(this.at)
    if ('\r\n'.includes(character)) {
      this.fail('a string cannot hold a line break; close the string, or write the break as \\n')
    }
    this.fail(`a string cannot hold ${this.found()}; write it as ${JSON.stringify(character).slice(1, -1)}`)
  }

  private failExpecting(expected: string, hint = ''): never {
    return this.fail(`expected ${expected} but found ${this.found()}${this.hintForCharacter() ?? hint}`)
  }

  private hintForCharacter(): string | undefined {
    const next = this.text.charAt(this.at)
    if (/[#/]/.test(next)) return this.allow.relaxed ? '; comments start with // or /*' : '; remove any comment'
    if (/[“”‘’]/.test(next) || (next === "'" && !this.allow.relaxed)) return '; use straight double quotes'
    if (/[\s\p{Cf}]/u.test(next)) return '; remove this invisible character'
    return undefined
  }
}
