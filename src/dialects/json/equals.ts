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
