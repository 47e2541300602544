import { fromText } from '@bufbuild/protobuf/txtpb'
import { BytesValueSchema } from '@bufbuild/protobuf/wkt'
import { positionAt } from '../../../dialects/json/syntax-error.ts'
import { TextFileError } from '../../../dialects/text-file.ts'

interface Token {
  kind: 'word' | 'number' | 'string' | 'symbol' | 'end'
  text: string
  offset: number
}

const BLANK = /\s+|\/\/[^\r\n]*|\/\*[\s\S]*?\*\//y
const STRING = /"(?:[^"\\\r\n]|\\.)*"|'(?:[^'\\\r\n]|\\.)*'/y
const KINDS = [
  ['word', /[A-Za-z_]\w*/y],
  ['number', /0[xX]\w+|\.?\d(?:[eE][-+]|[\w.])*/y],
  ['string', STRING],
  ['symbol', /[-+=;:,.(){}[\]<>]|\/(?!\*)/y],
] as const

/** Reads a .proto file token by token. Whatever is not as expected is a `TextFileError`. */
export class Tokens {
  readonly #tokens: Token[] = []
  #at = 0

  constructor(readonly text: string) {
    for (let offset = 0; offset < text.length; ) {
      const blank = matchAt(BLANK, text, offset)
      const token = blank === undefined ? this.#scan(offset) : undefined
      if (token) this.#tokens.push(token)
      offset += (token?.text ?? (blank as string)).length
    }
    this.#tokens.push({ kind: 'end', text: '', offset: text.trimEnd().length })
  }

  /** Where the next token starts. */
  get offset(): number {
    return this.peek().offset
  }

  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#at + ahead, this.#tokens.length - 1)] as Token
  }

  next(): Token {
    const token = this.peek()
    this.#at++
    return token
  }

  /** Takes the next token if it is this one. */
  take(text: string): boolean {
    if (this.peek().text !== text) return false
    this.#at++
    return true
  }

  expect(text: string): void {
    if (this.take(text)) return
    // A forgotten semicolon shows only at the next statement, which may be many lines further on.
    const before = text === ';' ? this.#tokens[this.#at - 1] : undefined
    this.unexpected(`\`${text}\``, before && before.offset + before.text.length)
  }

  word(what: string): string {
    return this.peek().kind === 'word' ? this.next().text : this.unexpected(what)
  }

  /** A name such as `Item`, `shop.Item` or `.shop.Item`. */
  dottedName(what: string): string {
    let name = (this.take('.') ? '.' : '') + this.word(what)
    while (this.take('.')) name += `.${this.word(what)}`
    return name
  }

  integer(what: string): bigint {
    const sign = this.take('-') ? -1n : 1n
    if (!/^(?:0[xX][\da-fA-F]+|0[0-7]*|[1-9]\d*)$/.test(this.peek().text)) this.unexpected(what)
    return sign * BigInt(this.next().text.replace(/^0(?=\d)/, '0o'))
  }

  /** What one string literal, or several in a row, spell. */
  bytes(what: string): Buffer {
    const { offset, kind } = this.peek()
    if (kind !== 'string') this.unexpected(`${what} in quotes`)
    let literals = ''
    while (this.peek().kind === 'string') literals += this.next().text
    try {
      return Buffer.from(fromText(BytesValueSchema, `value: ${literals}`).value)
    } catch {
      return this.fail('this string has an unknown escape; write a backslash as `\\\\`', offset)
    }
  }

  /** Calls `statement` for each one between braces. */
  block(statement: () => void): void {
    const opened = this.offset
    this.expect('{')
    while (!this.take('}')) {
      if (this.peek().kind === 'end') this.fail('this `{` is never closed', opened)
      if (!this.take(';')) statement()
    }
  }

  unexpected(what: string, offset = this.offset): never {
    const { kind, text } = this.peek()
    return this.fail(`expected ${what}, but ${kind === 'end' ? 'the file ends' : `found \`${text}\``}`, offset)
  }

  fail(reason: string, offset = this.offset): never {
    throw new TextFileError(reason, positionAt(this.text, offset))
  }

  #scan(offset: number): Token {
    for (const [kind, pattern] of KINDS) {
      const text = matchAt(pattern, this.text, offset)
      if (text !== undefined) return { kind, text, offset }
    }
    const character = String.fromCodePoint(this.text.codePointAt(offset) as number)
    if (character === '/') this.fail('this comment is never closed', offset)
    if (character === '"' || character === "'") this.fail('this string is not closed on its line', offset)
    const advice = /[“”‘’]/.test(character) ? '; use straight quotes' : ''
    return this.fail(`the character ${JSON.stringify(character)} does not belong here${advice}`, offset)
  }
}

export function withoutComments(text: string): string {
  return text.replace(new RegExp(`(${STRING.source})|${BLANK.source}`, 'g'), '$1')
}

function matchAt(pattern: RegExp, text: string, offset: number): string | undefined {
  pattern.lastIndex = offset
  return pattern.exec(text)?.[0]
}
