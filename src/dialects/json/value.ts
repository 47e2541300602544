/**
 * JSON as plain JavaScript data, with two additions so that nothing is lost: a number that a double would spell
 * differently keeps its text, and an object whose keys JavaScript would reorder remembers their order.
 * For nearly every document this is exactly what `JSON.parse` gives.
 */
export type JsonValue = null | boolean | number | string | JsonNumber | JsonValue[] | JsonObject

/** Read it with `keysOf` and `memberOf`, and build it with `objectFrom`, wherever the keys come from a user. */
export interface JsonObject {
  [key: string]: JsonValue
}

/** How deep arrays and objects may nest in a document. Code that walks a parsed value can therefore recurse. */
export const MAX_JSON_DEPTH = 1000

/** A number such as `1.0`, `1e3` or `9007199254740993`, which would not come out of a double as it went in. */
export class JsonNumber {
  constructor(readonly text: string) {}

  valueOf(): number {
    return Number(this.text)
  }

  toString(): string {
    return this.text
  }

  toJSON(): number {
    return this.valueOf()
  }
}

/** One of Java's doubles. Unlike a BigDecimal of the same spelling, it keeps an exponent or `-0.0` in print. */
export class JavaDouble extends JsonNumber {}

/** One of Java's BigDecimals, which JSONPath does not turn into a double as it does a number in a text. */
export class JavaBigDecimal extends JsonNumber {}

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/

export function spellsJsonNumber(text: string): boolean {
  return JSON_NUMBER.test(text)
}

/** A fraction as JavaScript writes it: with no zero at its end, and not so small as to get an exponent. */
const PLAIN_FRACTION = /^-?(?:0(?!\.0{6})|[1-9]\d*)\.\d*[1-9]$/
/** A point and 15 digits, which a double always gives back as they were. */
const EXACT_LENGTH = 16

/** The number that `text`, a valid JSON number, spells. */
export function numberFrom(text: string): number | JsonNumber {
  const value = Number(text)
  // Printing a fraction takes far longer than this look at it.
  const isKept = (text.length <= EXACT_LENGTH && PLAIN_FRACTION.test(text)) || String(value) === text
  return isKept ? value : new JsonNumber(text)
}

export function isJsonNumber(value: unknown): value is number | JsonNumber {
  return typeof value === 'number' || value instanceof JsonNumber
}

export function isJsonObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof JsonNumber)
}

const KEY_ORDER = Symbol('key order')
const INTEGER_LIKE = /^(?:0|[1-9]\d*)$/

/** An object with these members, in this order. A repeated key keeps its first place and its last value. */
export function objectFrom<T>(entries: Iterable<readonly [string, T]>): Record<string, T> {
  const object: Record<string, T> = {}
  let order: string[] | undefined
  for (const [key, value] of entries) {
    if (order === undefined && INTEGER_LIKE.test(key)) order = Object.keys(object)
    if (order !== undefined && !Object.hasOwn(object, key)) order.push(key)
    if (key !== '__proto__') object[key] = value
    else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true })
  }
  return order === undefined ? object : Object.defineProperty(object, KEY_ORDER, { value: order })
}

/** Whether `Object.keys` may give another order than `keysOf`. */
export function hasOwnKeyOrder(object: object): boolean {
  return KEY_ORDER in object
}

/** The keys in document order. */
export function keysOf(object: object): readonly string[] {
  return (object as { [KEY_ORDER]?: string[] })[KEY_ORDER] ?? Object.keys(object)
}

/** The members in document order. */
export function entriesOf<T>(object: Readonly<Record<string, T>>): [string, T][] {
  return keysOf(object).map((key) => [key, object[key] as T])
}

/** An own member, so that `constructor` and `__proto__` are keys like any other. */
export function memberOf<T>(object: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined
}

/** A copy in which `change` has had its say on every scalar. A member that becomes undefined is left out. */
export function mapScalars(
  value: JsonValue,
  change: (scalar: JsonValue) => JsonValue | undefined,
): JsonValue | undefined {
  if (Array.isArray(value)) return value.map((item) => mapScalars(item, change) ?? null)
  if (!isJsonObject(value)) return change(value)
  const members = entriesOf(value).map(([key, member]) => [key, mapScalars(member, change)] as const)
  return objectFrom(members.filter((member): member is [string, JsonValue] => member[1] !== undefined))
}

/** WireMock leaves out the null members of a map when it writes one as JSON. Null items stay. */
export function withoutNullMembers(value: JsonValue): JsonValue {
  return mapScalars(value, (scalar) => scalar ?? undefined) ?? null
}
