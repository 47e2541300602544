import { type JsonValue, MAX_JSON_DEPTH, numberFrom } from './value.ts'

const INTEGER_KEY = /"(?:\d|\\u003\d){1,10}"\s*:/y
const NUMBER = /[-+.\deE]+/y
const QUOTE = 0x22
const MINUS = 0x2d
const BACKSLASH = 0x5c
const OPEN_BRACKET = 0x5b
const CLOSE_BRACKET = 0x5d
const OPEN_BRACE = 0x7b
const CLOSE_BRACE = 0x7d
/** A double holds every whole number of this many digits. */
const SAFE_DIGITS = 15

/** The result of `JSON.parse`, several times faster than our readers, unless it fails or would lose something. */
export function parseNatively(text: string): JsonValue | undefined {
  if (!suitsJsonParse(text)) return undefined
  try {
    return JSON.parse(text)
  } catch {
    return undefined
  }
}

/** False if a number would change its spelling, a key its place, or the nesting is over the limit. */
function suitsJsonParse(text: string): boolean {
  let depth = 0
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at)
    if (code === QUOTE) {
      if (isIntegerKey(text, at)) return false
      at = closingQuote(text, at)
    } else if (isDigit(code) || code === MINUS) {
      const end = endOfExactNumber(text, at)
      if (end === undefined) return false
      at = end - 1
    } else if (code === OPEN_BRACKET || code === OPEN_BRACE) {
      if (++depth > MAX_JSON_DEPTH) return false
    } else if (code === CLOSE_BRACKET || code === CLOSE_BRACE) {
      depth--
    }
  }
  return true
}

/** Where the number at `start` ends; undefined if a double would spell it differently. */
function endOfExactNumber(text: string, start: number): number | undefined {
  let end = start
  while (isDigit(text.charCodeAt(end))) end++
  const isSmallWhole =
    end > start && end - start <= SAFE_DIGITS && text[end] !== '.' && text[end] !== 'e' && text[end] !== 'E'
  if (isSmallWhole) return end
  NUMBER.lastIndex = start
  NUMBER.test(text)
  return typeof numberFrom(text.slice(start, NUMBER.lastIndex)) === 'number' ? NUMBER.lastIndex : undefined
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39
}

function isIntegerKey(text: string, opening: number): boolean {
  const first = text.charCodeAt(opening + 1)
  if (!isDigit(first) && first !== BACKSLASH) return false
  INTEGER_KEY.lastIndex = opening
  return INTEGER_KEY.test(text)
}

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes++
    if (backslashes % 2 === 0) return at
  }
  return text.length
}
