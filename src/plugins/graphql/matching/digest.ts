import { parseDecimal } from '../../../dialects/decimal.ts'
import { compareNumbers } from '../../../dialects/json/number.ts'
import { isJsonObject, JsonNumber, type JsonValue } from '../../../dialects/json/value.ts'

// A digest is a 32-bit hash that equal values share. It orders values and rules pairs out, but never proves a match.

const [LIST, OBJECT, STRING, OTHER] = [1, 2, 3, 4]
/** A double holds any such number exactly enough to give it back. */
const SHORT_NUMBER = /^[-\d.]{1,15}$/

/** One pass that builds nothing, since a variable may hold millions of values. */
export function digestOfJson(json: JsonValue): number {
  if (typeof json === 'string') return digestOfText(STRING, json)
  if (Array.isArray(json)) return digestOfList(json, digestOfJson)
  if (isJsonObject(json)) return digestOfObject(Object.keys(json), (name) => digestOfJson(json[name] as JsonValue))
  return digestOfText(OTHER, spellScalar(json))
}

export function digestOfList<T>(items: readonly T[], digestOf: (item: T, at: number) => number): number {
  let digest = LIST
  for (let at = 0; at < items.length; at++) digest = mix(digest, digestOf(items[at] as T, at))
  return digest
}

/** A sum, so that the names need no sorting. */
export function digestOfObject(names: readonly string[], digestOf: (name: string, at: number) => number): number {
  let digest = OBJECT
  for (let at = 0; at < names.length; at++) {
    const name = names[at] as string
    digest = (digest + mix(digestOfText(STRING, name), digestOf(name, at))) | 0
  }
  return digest
}

/** Equal numbers have one spelling. */
export function spellScalar(scalar: number | JsonNumber | boolean | null): string {
  if (!(scalar instanceof JsonNumber)) return String(scalar)
  const { text } = scalar
  if (SHORT_NUMBER.test(text) || compareNumbers(scalar, Number(text)) === 0) return String(Number(text))
  const decimal = parseDecimal(text)
  if (!decimal) return text
  return `${decimal.sign < 0 ? '-' : ''}${decimal.digits}${decimal.exponent === 0 ? '' : `e${decimal.exponent}`}`
}

function digestOfText(kind: number, text: string): number {
  let digest = kind
  for (let at = 0; at < text.length; at++) digest = mix(digest, text.charCodeAt(at))
  return digest
}

function mix(digest: number, next: number): number {
  const mixed = Math.imul(Math.imul(digest, 0x21f0aaad) + next, 0x735a2d97)
  return mixed ^ (mixed >>> 15)
}
