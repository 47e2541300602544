import { createHash } from 'node:crypto'
import { Kind, type ValueNode } from 'graphql'
import { parseDecimal } from '../../../dialects/decimal.ts'
import { compareNumbers } from '../../../dialects/json/number.ts'
import {
  isJsonNumber,
  isJsonObject,
  type JsonNumber,
  type JsonValue,
  numberFrom,
} from '../../../dialects/json/value.ts'

/** An argument's value, in one form whether it was written in the query or came as a variable. */
export interface Value {
  /** Equal values have the same text. It is short however large the value, which a query may use many times over. */
  readonly text: string
  /** For a word that was written in the query. One from a variable may stand for either. */
  readonly writtenAs?: 'string' | 'enum'
  /** Of a list, or of an object in the order of its `names`. */
  readonly items?: readonly Value[]
  readonly names?: readonly string[]
}

export const NULL: Value = { text: 'null' }

const MAX_TEXT = 256

export function fromLiteral(node: ValueNode, variable: (name: string) => Value): Value {
  switch (node.kind) {
    case Kind.VARIABLE:
      return variable(node.name.value)
    case Kind.STRING:
    case Kind.ENUM:
      return { text: brief(JSON.stringify(node.value)), writtenAs: node.kind === Kind.ENUM ? 'enum' : 'string' }
    case Kind.INT:
    case Kind.FLOAT:
      return fromJson(numberFrom(node.value))
    case Kind.BOOLEAN:
      return fromJson(node.value)
    case Kind.NULL:
      return NULL
    case Kind.LIST:
      return listValue(node.values.map((item) => fromLiteral(item, variable)))
    case Kind.OBJECT: {
      const fields = new Map(node.fields.map(({ name, value }) => [name.value, value]))
      return objectValue([...fields.keys()], (name) => fromLiteral(fields.get(name) as ValueNode, variable))
    }
  }
}

/** `special` may give a value of its own for a string. */
export function fromJson(json: JsonValue, special?: (text: string) => Value | undefined): Value {
  if (Array.isArray(json)) return listValue(json.map((item) => fromJson(item, special)))
  if (isJsonObject(json)) return objectValue(Object.keys(json), (name) => fromJson(json[name] as JsonValue, special))
  if (isJsonNumber(json)) return { text: brief(spellNumber(json)) }
  return (typeof json === 'string' && special?.(json)) || { text: brief(JSON.stringify(json)) }
}

export function listValue(items: readonly Value[]): Value {
  return { text: brief(enclose(items.map(textOf))), items }
}

function objectValue(names: string[], member: (name: string) => Value): Value {
  const items = names.sort().map(member)
  return { text: brief(enclose(items.map(textOf), names)), items, names }
}

function textOf({ text }: Value): string {
  return text
}

export function equalValues(a: Value, b: Value): boolean {
  if (a === b) return true
  if (a.text !== b.text || (a.writtenAs && b.writtenAs && a.writtenAs !== b.writtenAs)) return false
  return a.items?.every((item, at) => equalValues(item, b.items?.[at] as Value)) ?? true
}

/** Texts as a list or, with `names`, as an object. */
export function enclose(texts: readonly string[], names?: readonly string[]): string {
  if (!names) return `[${texts.join(', ')}]`
  return `{${names.map((name, at) => `${/^\w+$/.test(name) ? name : JSON.stringify(name)}: ${texts[at]}`).join(', ')}}`
}

/** The text itself or, if it is long, its start and a digest of the whole. */
export function brief(text: string, limit = MAX_TEXT): string {
  if (text.length <= limit) return text
  return `${text.slice(0, limit / 2)}…${createHash('sha256').update(text).digest('base64url').slice(0, 22)}`
}

export function isAbridged({ text }: Value): boolean {
  return text.charAt(MAX_TEXT / 2) === '…'
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b)
}

function spellNumber(number: number | JsonNumber): string {
  if (typeof number === 'number' || compareNumbers(number, Number(number)) === 0) return String(Number(number))
  const decimal = parseDecimal(String(number))
  if (!decimal) return String(number)
  return `${decimal.sign < 0 ? '-' : ''}${decimal.digits}${decimal.exponent === 0 ? '' : `e${decimal.exponent}`}`
}
