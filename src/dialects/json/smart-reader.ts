import { javaTrim } from '../java-trim.ts'
import { JsonScanner } from './scanner.ts'
import { type JsonValue, numberFrom, objectFrom } from './value.ts'

const UNTIL_END = /.*/sy
const UNTIL_ITEM_END = /[^,\]]*/y
const UNTIL_MEMBER_END = /[^,}]*/y
const UNTIL_COLON = /[^:]*/y
const SEPARATORS = /[, \t\r\n]*/y
const NUMBER = /^(-?)(?=\.?\d)0*([1-9]\d*)?(?:\.(\d*))?([eE][+-]?\d+)?$/

/**
 * Reads a body as leniently as WireMock does for JSONPath. Keys and text need no quotes and run up to the next
 * delimiter, commas may be doubled or left over, and whatever follows the first value is ignored.
 */
export class SmartJsonReader extends JsonScanner {
  readDocument(): JsonValue {
    return this.readValue(UNTIL_END, 0)
  }

  private readValue(bareText: RegExp, depth: number): JsonValue {
    this.skipWhitespace()
    const first = this.text[this.at]
    if (first === '{') return this.readObject(depth)
    if (first === '[') return this.readArray(depth)
    if (first === '"' || first === "'") return this.readString()
    if (first === ':' || first === ']' || first === '}') this.fail(`expected a value but found ${this.found()}`)
    return bareValue(javaTrim(this.take(bareText)))
  }

  private readArray(depth: number): JsonValue {
    this.checkDepth(depth)
    const opening = this.at++
    const items: JsonValue[] = []
    while (this.hasNext(opening, ']')) items.push(this.readValue(UNTIL_ITEM_END, depth + 1))
    return items
  }

  private readObject(depth: number): JsonValue {
    this.checkDepth(depth)
    const opening = this.at++
    const members: [string, JsonValue][] = []
    while (this.hasNext(opening, '}')) {
      members.push([this.readKey(), this.readValue(UNTIL_MEMBER_END, depth + 1)])
      this.skipWhitespace()
      if (!',}'.includes(this.text.charAt(this.at))) this.fail(`expected \`,\` or \`}\` but found ${this.found()}`)
    }
    return objectFrom(members)
  }

  private readKey(): string {
    const first = this.text.charAt(this.at)
    if (':[]{'.includes(first)) this.fail(`expected a key but found ${this.found()}`)
    const key = first === '"' || first === "'" ? this.readString() : javaTrim(this.take(UNTIL_COLON))
    this.skipWhitespace()
    if (this.text[this.at] !== ':') this.fail(`expected \`:\` after the key but found ${this.found()}`)
    this.at++
    return key
  }

  private hasNext(opening: number, closing: string): boolean {
    this.take(SEPARATORS)
    if (this.at === this.text.length) this.failUnclosed(opening)
    if (this.text[this.at] !== closing) return true
    this.at++
    return false
  }

  protected readEscape(): string {
    if (this.text[this.at + 1] === 'x') return this.readHexEscape(2)
    const escaped = this.readKnownEscape()
    if (escaped === undefined) this.at += 2
    return escaped ?? ''
  }

  protected onControlCharacter(): void {
    // Raw line breaks and tabs are part of the string.
  }
}

function bareValue(token: string): JsonValue {
  if (token === 'true' || token === 'false') return token === 'true'
  if (token === 'null') return null
  const match = token.startsWith('.') ? null : NUMBER.exec(token)
  if (match === null) return token
  const [, sign, whole = '0', fraction, power = ''] = match
  return numberFrom(`${sign}${whole}${fraction === undefined ? '' : `.${fraction || '0'}`}${power}`)
}
