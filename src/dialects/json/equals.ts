import { parseDecimal } from '../decimal.ts'
import { compareNumbers } from './number.ts'
import { isJsonNumber, isJsonObject, type JsonValue, memberOf } from './value.ts'

/** Plain equality: numbers by exact value, keys in any order, no placeholders. */
export function jsonEquals(a: JsonValue | undefined, b: JsonValue | undefined): boolean {
  if (a === b) return true
  if (isJsonNumber(a)) return isJsonNumber(b) && compareNumbers(a, b) === 0
  if (Array.isArray(a)) return Array.isArray(b) && a.length === b.length && a.every((item, i) => jsonEquals(item, b[i]))
  if (!isJsonObject(a) || !isJsonObject(b)) return false
  const keys = Object.keys(a)
  return keys.length === Object.keys(b).length && keys.every((key) => jsonEquals(a[key], memberOf(b, key)))
}

/** A text that two values share exactly when they are equal, for finding repeats without comparing each pair. */
export function canonicalText(value: JsonValue): string {
  if (isJsonNumber(value)) {
    const exact = parseDecimal(String(value))
    return exact === undefined ? String(value) : `${exact.sign < 0 ? '-' : ''}${exact.digits}e${exact.exponent}`
  }
  if (Array.isArray(value)) return `[${value.map(canonicalText).join()}]`
  if (!isJsonObject(value)) return JSON.stringify(value)
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${canonicalText(member)}`)
  return `{${members.sort().join()}}`
}
