import { entriesOf, isJsonNumber, JsonNumber, type JsonValue, objectFrom } from '../dialects/json/value.ts'

/**
 * What a template works with: JSON data, and the objects below. `undefined` and `null` are both Java's null.
 *
 * A number is its spelling. That carries Java's distinction between the integer `5` and the double `5.0`, which is a
 * `JsonNumber` here: make a double with `doubleValue`.
 */
export type TemplateValue =
  undefined | null | boolean | number | string | JsonNumber | TemplateObject | readonly TemplateValue[] | TemplateMap

export interface TemplateMap {
  readonly [key: string]: TemplateValue
}

/** A value that is more than JSON. Templates see only what these methods give, never its properties. */
export abstract class TemplateObject {
  /** Whether its members are named by a user or a request. If so, `isOpen` is a key and not a getter for `open`. */
  readonly holdsUserKeys: boolean = false

  /** What `{{value}}` prints. */
  abstract toString(): string

  /** What `{{value.name}}` gives. */
  member(_name: string): TemplateValue {
    return undefined
  }

  /** Its items, if it is a list. */
  items(): readonly TemplateValue[] | undefined {
    return undefined
  }

  /** Its members in order, if it is a map. */
  entries(): readonly (readonly [string, TemplateValue])[] | undefined {
    return undefined
  }

  /** What stands for it in JSON. */
  toJson(): JsonValue {
    return collectionToJson(this) ?? this.toString()
  }

  /** What stands for it in a user's helper. */
  toPlain(): TemplateValue {
    return this.toJson()
  }
}

/** An instant that knows how it is displayed. */
export class DateValue extends TemplateObject {
  constructor(
    readonly epochMillis: number,
    /** A zone name or an offset such as `+01:00`; undefined if none was given. */
    readonly zone: string | undefined,
    /** The display format. It is a function so that the date patterns load only with the date helpers. */
    readonly format: (date: DateValue) => string,
  ) {
    super()
  }

  override toString(): string {
    return this.format(this)
  }

  override member(name: string): TemplateValue {
    return name === 'time' ? this.epochMillis : undefined
  }
}

/** A list that prints its first item: the values of a header or a query parameter, or what an XPath found. */
export class ListOrSingle extends TemplateObject {
  constructor(readonly values: readonly TemplateValue[]) {
    super()
  }

  override toString(): string {
    return printValue(this.values[0])
  }

  override items(): readonly TemplateValue[] {
    return this.values
  }

  override member(name: string): TemplateValue {
    if (name === 'first') return this.values[0]
    if (name === 'last') return this.values.at(-1)
    if (name === 'single') return this.values.length === 1
    // WireMock counts back from the last item, so -1 is the last but one.
    if (/^-\d+$/.test(name)) return this.values[this.values.length - 1 + Number(name)]
    return undefined
  }

  override toJson(): JsonValue {
    return this.values.length > 1 ? super.toJson() : toJsonValue(this.values[0] ?? '')
  }

  override toPlain(): TemplateValue {
    return this.values.length > 1 ? this.values : this.values[0]
  }
}

export function isNull(value: TemplateValue): value is null | undefined {
  return value === undefined || value === null
}

/** Whether it is one of Java's integers, of any size. `5.0` is not. */
export function isInteger(value: TemplateValue): value is number | JsonNumber {
  return isJsonNumber(value) && /^-?\d+$/.test(String(value))
}

/** Null, false, the empty string, zero and an empty list are false. An empty map is true. */
export function isTruthy(value: TemplateValue): boolean {
  if (typeof value !== 'object' || value === null) return Boolean(value)
  if (value instanceof JsonNumber) return value.valueOf() !== 0
  return itemsOf(value)?.length !== 0
}

/** The items of a list of any kind; undefined for anything else. */
export function itemsOf(value: TemplateValue): readonly TemplateValue[] | undefined {
  if (Array.isArray(value)) return value
  return value instanceof TemplateObject ? value.items() : undefined
}

/** The members of a map of any kind, in order; undefined for anything else. */
export function membersOf(value: TemplateValue): readonly (readonly [string, TemplateValue])[] | undefined {
  if (value instanceof TemplateObject) return value.entries()
  return isPlainMap(value) ? entriesOf(value) : undefined
}

/** The text that `{{value}}` gives: nothing for null, `[1, two, null]` for a list, `{a=1, b=x}` for a map. */
export function printValue(value: TemplateValue): string {
  if (typeof value === 'string') return value
  return isNull(value) ? '' : printNested(value)
}

function printNested(value: TemplateValue): string {
  if (value instanceof TemplateObject) return value.toString()
  if (Array.isArray(value)) return `[${value.map(printNested).join(', ')}]`
  return isPlainMap(value) ? printMembers(entriesOf(value)) : String(value ?? null)
}

/** A map's members as Java prints them. */
export function printMembers(members: readonly (readonly [string, TemplateValue])[]): string {
  return `{${members.map(([key, member]) => `${key}=${printNested(member)}`).join(', ')}}`
}

/** The value as JSON data. */
export function toJsonValue(value: TemplateValue): JsonValue {
  if (value instanceof TemplateObject) return value.toJson()
  return collectionToJson(value) ?? ((value ?? null) as JsonValue)
}

function collectionToJson(value: TemplateValue): JsonValue | undefined {
  const members = membersOf(value)
  if (members) return objectFrom(members.map(([key, member]) => [key, toJsonValue(member)] as const))
  return itemsOf(value)?.map(toJsonValue)
}

export function isPlainMap(value: TemplateValue): value is TemplateMap {
  if (typeof value !== 'object' || value === null) return false
  return !Array.isArray(value) && !(value instanceof TemplateObject) && !(value instanceof JsonNumber)
}
