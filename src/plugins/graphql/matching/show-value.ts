import { isJsonObject, type JsonNumber } from '../../../dialects/json/value.ts'
import { spellScalar } from './digest.ts'
import type { Value } from './value.ts'

const MAX_LENGTH = 256

/**
 * A value as GraphQL. A long one is cut short and ends in its digest, so that two which differ also look different.
 * A word from a variable is shown without quotes if it is among `enums`, so that it looks like what it equals.
 */
export function showValue(value: Value, enums: ReadonlySet<string>): string {
  let text = ''
  for (const piece of piecesOf(value, enums)) {
    text += piece
    if (text.length > MAX_LENGTH) return `${text.slice(0, MAX_LENGTH / 2)}…${(value.digest >>> 0).toString(36)}`
  }
  return text
}

/** The words that are written as enums in these values. */
export function enumsIn(values: readonly Value[]): Set<string> {
  const enums = new Set<string>()
  const written = new Set(values)
  for (const value of written) {
    if (value.writtenAs === 'enum') enums.add(value.json as string)
    if (value.json === undefined) for (const item of value.items ?? []) written.add(item)
  }
  return enums
}

function* piecesOf(value: Value, enums: ReadonlySet<string>): Generator<string> {
  const { json, width, writtenAs } = value
  if (typeof json === 'string') {
    const isEnum = writtenAs ? writtenAs === 'enum' : enums.has(json)
    yield isEnum ? json : JSON.stringify(json.slice(0, MAX_LENGTH))
  } else if (width === undefined) yield json === undefined ? '?' : spellScalar(json as JsonNumber)
  else if (width > MAX_LENGTH) yield summaryOf(value, width)
  else yield* piecesOfItems(value, enums)
}

function* piecesOfItems({ items = [], names }: Value, enums: ReadonlySet<string>): Generator<string> {
  yield names ? '{' : '['
  for (const [at, item] of items.entries()) {
    const name = names?.[at]?.slice(0, MAX_LENGTH)
    if (at > 0) yield ', '
    if (name !== undefined) yield `${/^\w+$/.test(name) ? name : JSON.stringify(name)}: `
    yield* piecesOf(item, enums)
  }
  yield names ? '}' : ']'
}

function summaryOf(value: Value, width: number): string {
  const count = width.toLocaleString('en-US')
  const isObject = value.json === undefined ? value.names : isJsonObject(value.json)
  return isObject ? `{…${count} fields}` : `[…${count} items]`
}
