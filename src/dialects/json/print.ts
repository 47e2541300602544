import { printBigDecimal, printPlainDecimal } from '../decimal.ts'
import { DialectError } from '../dialect-error.ts'
import { printSmartNumber } from './number.ts'
import {
  entriesOf,
  hasOwnKeyOrder,
  isJsonObject,
  JavaDouble,
  JsonNumber,
  type JsonValue,
  keysOf,
  MAX_JSON_DEPTH,
} from './value.ts'

/** Compact JSON with number spelling and key order intact. Otherwise it treats values as `JSON.stringify` does. */
export function printJson(value: unknown): string {
  const delicate = new Set<object>()
  findDelicate(value, delicate, 0)
  return print(value, { ...COMPACT, isPlain: (container) => !delicate.has(container) })
}

/** The layout of `JSON.stringify(value, null, 2)`, with number spelling and key order intact. */
export function printIndentedJson(value: unknown): string {
  return print(value, INDENTED)
}

/** What `jsonBody` sends: compact, with exponents written out and emoji escaped. */
export function printJacksonJson(value: unknown): string {
  return printJacksonText(value).replace(/[\ud800-\udfff]/g, upperCaseEscape)
}

/** What the helpers that edit JSON write: the same, with emoji as they are. */
export function printJacksonText(value: unknown): string {
  return print(value, JACKSON)
}

/** What `formatJson` writes as compact, which keeps exponents: `1e2` is `1E+2`. */
export function printJacksonCompact(value: JsonValue): string {
  return print(value, { ...JACKSON, number: (number) => printBigDecimal(String(number)) })
}

/** WireMock's pretty layout: `"a" : 1`, one member a line, and arrays on the line where they start. */
export function printJacksonPretty(value: unknown): string {
  return print(value, JACKSON_PRETTY)
}

/** How Java prints a list that JSONPath found: compact, with decimals as doubles, `\/`, and some symbols escaped. */
export function printSmartJson(value: JsonValue): string {
  return print(value, SMART)
}

/** Java's `toString` of what JSONPath found: bare text for a string, `{a=1, b=x}` for an object, JSON for the rest. */
export function printAsJava(value: JsonValue): string {
  if (typeof value === 'string' || Number.isSafeInteger(value)) return String(value)
  if (!isJsonObject(value)) return printSmartJson(value)
  const members = entriesOf(value).map(([key, member]) => `${key}=${printAsJava(member)}`)
  return `{${members.join(', ')}}`
}

interface Style {
  readonly colon: string
  /** What the items of an array are indented by, relative to the array. */
  readonly itemIndent: string
  string(text: string): string
  number(number: number | JsonNumber): string
  array(items: string[], indent: string): string
  object(members: string[], indent: string): string
  /** Whether `JSON.stringify`, which is much faster, can print this array or object. */
  isPlain?(container: object): boolean
}

const STEP = '  '
/** Admin replies wrap documents that may themselves be at the limit. */
const MAX_PRINT_DEPTH = MAX_JSON_DEPTH + 100

const COMPACT: Style = {
  colon: ':',
  itemIndent: '',
  string: JSON.stringify,
  number: String,
  array: (items) => `[${items.join(',')}]`,
  object: (members) => `{${members.join(',')}}`,
}

const INDENTED: Style = {
  ...COMPACT,
  colon: ': ',
  itemIndent: STEP,
  array: (items, indent) => (items.length === 0 ? '[]' : `[${oneALine(items, indent)}]`),
  object: (members, indent) => (members.length === 0 ? '{}' : `{${oneALine(members, indent)}}`),
}

const JACKSON: Style = {
  ...COMPACT,
  string: (text) =>
    JSON.stringify(text).replace(/\\(?:u(.{4})|\\)/g, (pair, hex?: string) => (hex ? `\\u${hex.toUpperCase()}` : pair)),
  number: (number) => (number instanceof JavaDouble ? number.text : printPlainDecimal(String(number))),
}

const JACKSON_PRETTY: Style = {
  ...JACKSON,
  colon: ' : ',
  array: (items) => (items.length === 0 ? '[ ]' : `[ ${items.join(', ')} ]`),
  object: (members, indent) => (members.length === 0 ? '{ }' : `{${oneALine(members, indent)}}`),
}

const SMART: Style = {
  ...COMPACT,
  string: (text) =>
    JACKSON.string(text)
      .replaceAll('/', '\\/')
      .replace(/[\u007f-\u009f\u2000-\u20ff]/g, upperCaseEscape),
  number: printSmartNumber,
}

function oneALine(parts: string[], indent: string): string {
  return `\n${indent}${STEP}${parts.join(`,\n${indent}${STEP}`)}\n${indent}`
}

function upperCaseEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}`
}

function print(value: unknown, style: Style): string {
  return printValue(value, style, '', 0) ?? 'null'
}

/** Gives undefined for what JSON cannot hold, such as a function or `undefined` itself. */
function printValue(value: unknown, style: Style, indent: string, depth: number): string | undefined {
  if (typeof value === 'string') return style.string(value)
  if (value instanceof JsonNumber || Number.isFinite(value)) return style.number(value as number | JsonNumber)
  if (typeof value !== 'object' || value === null || style.isPlain?.(value)) return JSON.stringify(value)
  checkDepth(depth)
  if (hasToJson(value)) return printValue(value.toJSON(), style, indent, depth + 1)
  const parts: string[] = []
  if (Array.isArray(value)) {
    for (const item of value) parts.push(printValue(item, style, indent + style.itemIndent, depth + 1) ?? 'null')
    return style.array(parts, indent)
  }
  for (const key of keysOf(value)) {
    const member = printValue((value as Record<string, unknown>)[key], style, indent + STEP, depth + 1)
    if (member !== undefined) parts.push(style.string(key) + style.colon + member)
  }
  return style.object(parts, indent)
}

/** Collects the arrays and objects that hold, at any depth, something that `JSON.stringify` would change. */
function findDelicate(value: unknown, found: Set<object>, depth: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (value instanceof JsonNumber) return true
  checkDepth(depth)
  let delicate = hasOwnKeyOrder(value)
  if (Array.isArray(value)) {
    for (const item of value) if (findDelicate(item, found, depth + 1)) delicate = true
  } else if (!hasToJson(value)) {
    for (const key in value)
      if (findDelicate((value as Record<string, unknown>)[key], found, depth + 1)) delicate = true
  }
  if (delicate) found.add(value)
  return delicate
}

function hasToJson(value: object): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown }).toJSON === 'function'
}

function checkDepth(depth: number): void {
  if (depth >= MAX_PRINT_DEPTH) {
    throw new DialectError(`the value contains itself, or nests deeper than the limit of ${MAX_JSON_DEPTH} levels`)
  }
}
