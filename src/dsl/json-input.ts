import { types } from 'node:util'
import { entriesOf, JsonNumber, type JsonValue, numberFrom, objectFrom } from '../dialects/json/value.ts'

const FOR_A_REGEXP = 'To match by it, use matching(regex) or matchingJsonPath(path, regex).'

/** A value that `JSON.stringify` could write, or a bigint. Where a whole document is meant, a string is its text. */
export type JsonInput = object | string | number | bigint | boolean | null

/** A deep copy as JSON data, by the rules of `JSON.stringify`, except that long numbers and key order survive. */
export function copyJson<T>(value: T): T {
  return copy(value, []) as T
}

/** A document as a mapping holds it: an object or a list as data, and anything else as text. */
export function toDocument(json: JsonInput): string | JsonValue {
  if (typeof json === 'string') return json
  const value = copy(json, [])
  if (value === undefined) throw new TypeError(`Expected a JSON value, but got ${typeof json}`)
  if (typeof value === 'string') return JSON.stringify(value)
  return typeof value === 'object' && value !== null && !(value instanceof JsonNumber) ? value : String(value)
}

function copy(input: unknown, parents: readonly unknown[]): JsonValue | undefined {
  if (input instanceof JsonNumber) return input
  const value = hasMethod(input, 'toJSON') ? input.toJSON() : input
  if (typeof value === 'bigint') return numberFrom(String(value))
  if (typeof value === 'function' || typeof value === 'symbol') return undefined
  if (typeof value !== 'object' || value === null) return value as JsonValue | undefined

  if (hasMethod(value, 'then')) throw new TypeError('Expected a JSON value, but got a promise. Is an `await` missing?')
  // `JSON.stringify` would write these as `{}`, without a word.
  if (types.isRegExp(value)) throw new TypeError(`Expected a JSON value, but got the RegExp ${value}. ${FOR_A_REGEXP}`)
  if (types.isMap(value) || types.isSet(value)) throw new TypeError('Expected a JSON value, but got a Map or a Set')
  if (parents.includes(input)) throw new TypeError('Expected a JSON value, but got one that contains itself')
  const path = [...parents, input]
  if (Array.isArray(value)) return Array.from(value, (item) => copy(item, path) ?? null)
  const members = entriesOf(value as Record<string, unknown>).map(([key, member]) => [key, copy(member, path)] as const)
  return objectFrom(members.filter(([, member]) => member !== undefined)) as JsonValue
}

/** Builders are told by their methods, not their class, so that anyone can write one. */
export function hasMethod<Name extends string>(value: unknown, name: Name): value is Record<Name, () => unknown> {
  return typeof (value as Record<string, unknown> | null | undefined)?.[name] === 'function'
}
