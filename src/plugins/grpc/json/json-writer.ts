import { unicodeEscape } from '../../../dialects/json/unicode-escape.ts'

const FIRST_CAPACITY = 512
const [QUOTE, SPACE, LINE_FEED] = [0x22, 0x20, 0x0a]

/** How protobuf-java escapes each ASCII character that it escapes. It keeps JSON safe to put in HTML. */
const ESCAPES = Array.from({ length: 0x80 }, (_, code) => {
  const character = String.fromCharCode(code)
  const spelled = "<>&='".includes(character) ? unicodeEscape(character) : JSON.stringify(character).slice(1, -1)
  return spelled === character ? undefined : spelled
})

/** Collects JSON as bytes. Joining the millions of strings of a large message would keep the garbage collector busy. */
export class JsonWriter {
  #bytes = Buffer.allocUnsafe(FIRST_CAPACITY)
  #length = 0

  /** Writes ASCII as it is. */
  raw(text: string): void {
    const bytes = this.#withRoom(text.length)
    for (let at = 0; at < text.length; at++) bytes[this.#length++] = text.charCodeAt(at)
  }

  /** Writes any text as it is. */
  text(text: string): void {
    this.#length += this.#withRoom(Buffer.byteLength(text)).write(text, this.#length)
  }

  /** Writes a text in quotes, escaped as protobuf-java does it. */
  string(text: string): void {
    this.#withRoom(1)[this.#length++] = QUOTE
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at)
      if (code >= 0x80) at = this.#beyondAscii(text, at) - 1
      else if (ESCAPES[code] !== undefined) this.raw(ESCAPES[code])
      else this.#withRoom(1)[this.#length++] = code
    }
    this.#withRoom(1)[this.#length++] = QUOTE
  }

  newLine(depth: number): void {
    const bytes = this.#withRoom(1 + 2 * depth)
    bytes[this.#length++] = LINE_FEED
    for (let at = 0; at < 2 * depth; at++) bytes[this.#length++] = SPACE
  }

  toString(): string {
    return this.#bytes.toString('utf8', 0, this.#length)
  }

  /** Writes the run of such characters that starts here, and gives its end. */
  #beyondAscii(text: string, start: number): number {
    let end = start + 1
    while (text.charCodeAt(end) >= 0x80) end++
    this.text(text.slice(start, end).replace(/[\u2028\u2029]/g, unicodeEscape))
    return end
  }

  #withRoom(size: number): Buffer {
    if (this.#length + size <= this.#bytes.length) return this.#bytes
    const larger = Buffer.allocUnsafe(2 * (this.#length + size))
    this.#bytes.copy(larger, 0, 0, this.#length)
    this.#bytes = larger
    return larger
  }
}
