import { compareNumbers } from '../../dialects/json/number.ts'
import { tryParseJson } from '../../dialects/json/parse.ts'
import { printJacksonText } from '../../dialects/json/print.ts'
import {
  entriesOf,
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  objectFrom,
  withoutNullMembers,
} from '../../dialects/json/value.ts'
import type { JsonPath } from '../../dialects/json-path/json-path.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, type TemplateValue } from '../values.ts'
import { quoted, spendOnParsing } from './arguments.ts'
import { reviewJsonPath, tryJsonPath } from './json-path.ts'

/** Input that a helper of this file reports in place, without failing the response. */
class Refusal extends Error {}

function refuse(reason: string): never {
  throw new Refusal(reason)
}

/** A helper that is handed its own copy of the JSON in its first argument, and gives the new text. */
function jsonEdit(edit: (document: JsonValue, call: HelperCall) => string): Helper {
  return (call) => {
    try {
      return edit(readJson(call, call.subject, 'the first argument'), call)
    } catch (error) {
      if (error instanceof Refusal) return inlineError(error.message)
      throw error
    }
  }
}

function readJson(call: HelperCall, text: TemplateValue, what: string): JsonValue {
  if (typeof text !== 'string') refuse(`${what} must be a string of JSON; \`toJson\` makes one of any value`)
  spendOnParsing(call, text)
  const value = tryParseJson(text)
  return value === undefined ? refuse(`${quoted(text)} is not JSON`) : value
}

/** The JSON that is added: the block's content, or else the second argument. */
function readAddition(call: HelperCall): JsonValue {
  return readJson(call, call.isBlock ? call.content() : call.args[1], 'what is added')
}

function readJsonPath(call: HelperCall, expression: TemplateValue): JsonPath {
  const path = typeof expression === 'string' ? call.compiled(tryJsonPath, expression) : 'the JSONPath must be a string'
  return typeof path === 'string' ? refuse(path) : path
}

function flag({ named }: HelperCall, name: string): boolean {
  const value = named.get(name) ?? false
  return typeof value === 'boolean' ? value : refuse(`${name} must be true or false`)
}

function choice({ named }: HelperCall, name: string, choices: readonly [string, string]): string {
  const value = named.get(name) ?? choices[0]
  return choices.find((one) => one === value) ?? refuse(`${name} must be '${choices[0]}' or '${choices[1]}'`)
}

function replaceItems(array: JsonValue[], items: readonly JsonValue[]): void {
  array.length = items.length
  for (const [index, item] of items.entries()) array[index] = item
}

function merged(base: JsonObject, patch: JsonObject, removeNulls: boolean): JsonObject {
  const members = new Map(entriesOf(base))
  for (const [key, value] of entriesOf(patch)) {
    const earlier = members.get(key)
    if (value === null && removeNulls) members.delete(key)
    else members.set(key, isJsonObject(earlier) && isJsonObject(value) ? merged(earlier, value, removeNulls) : value)
  }
  return objectFrom(members)
}

function jsonMerge(base: JsonValue, call: HelperCall): string {
  const patch = readAddition(call)
  if (!isJsonObject(base) || !isJsonObject(patch)) refuse('jsonMerge merges two JSON objects')
  return printJacksonText(merged(base, patch, flag(call, 'removeNulls')))
}

function jsonArrayAdd(document: JsonValue, call: HelperCall): string {
  const expression = call.named.get('jsonPath') ?? '$'
  const path = readJsonPath(call, expression)
  const arrays = path
    .locate(document)
    .map(({ value }) => value)
    .filter((value) => Array.isArray(value))
  if (path.definite && arrays.length === 0) refuse(`there is no array at ${quoted(expression)}`)
  const addition = readAddition(call)
  const added = flag(call, 'flatten') && Array.isArray(addition) ? addition : [addition]
  const maxItems = call.named.get('maxItems') ?? Number.MAX_SAFE_INTEGER
  if (typeof maxItems !== 'number' || !Number.isInteger(maxItems) || maxItems < 0) {
    refuse('maxItems must be an integer, and not negative')
  }
  if (arrays.length > 1) call.reserve(arrays.length * printJacksonText(added).length)
  for (const array of arrays) {
    const items = [...array, ...added]
    replaceItems(array, items.slice(Math.max(0, items.length - maxItems)))
  }
  return printJacksonText(withoutNullMembers(document))
}

function jsonRemove(document: JsonValue, call: HelperCall): string {
  const path = readJsonPath(call, call.args[1])
  const found = path.read(document)
  if (found === undefined || (!path.definite && Array.isArray(found) && found.length === 0)) return String(call.subject)

  const removedItems = new Map<JsonValue[], Set<unknown>>()
  for (const { parent, key } of path.locate(document)) {
    if (!parent) refuse('jsonRemove cannot remove the whole document')
    if (Array.isArray(parent)) removedItems.set(parent, (removedItems.get(parent) ?? new Set()).add(key))
    // Null members are left out when the document is printed.
    else parent[key as string] = null
  }
  for (const [array, indexes] of removedItems) {
    replaceItems(
      array,
      array.filter((_, index) => !indexes.has(index)),
    )
  }
  return printJacksonText(withoutNullMembers(document))
}

/** The last `[*]` of the path divides it into the arrays to sort and the key within each item. */
function jsonSort(document: JsonValue, call: HelperCall): string {
  const [, expression] = call.args
  const at = typeof expression === 'string' ? expression.lastIndexOf('[*]') : -1
  if (typeof expression !== 'string' || at < 0) refuse("jsonSort needs a JSONPath with [*], such as '$.users[*].name'")
  const arrays = readJsonPath(call, expression.slice(0, at).replace(/\.$/, '')).locate(document)
  const keyPath = call.compiled(tryKeyPath, expression.slice(at + '[*]'.length))
  if (typeof keyPath === 'string') refuse(keyPath)
  const direction = choice(call, 'order', ['asc', 'desc']) === 'asc' ? 1 : -1
  const nullsFirst = choice(call, 'nulls', ['first', 'last']) === 'first'

  if (arrays.length === 0) refuse(`there is no array at ${quoted(expression)}`)
  for (const { value: array } of arrays) {
    if (!Array.isArray(array)) refuse(`there is no array at ${quoted(expression)}`)
    const keyed = array.map((item) => ({ item, key: keyPath.read(item) }))
    const nulls = keyed.filter(({ key }) => isNull(key))
    const others = keyed.filter(({ key }) => !isNull(key)).sort((a, b) => direction * compareKeys(a.key, b.key))
    replaceItems(
      array,
      (nullsFirst ? [...nulls, ...others] : [...others, ...nulls]).map(({ item }) => item),
    )
  }
  return printJacksonText(document)
}

function tryKeyPath(steps: string): JsonPath | string {
  return tryJsonPath(`$${steps}`)
}

function compareKeys(a: JsonValue | undefined, b: JsonValue | undefined): number {
  if (isJsonNumber(a) && isJsonNumber(b)) return compareNumbers(a, b)
  if (typeof a === 'boolean' && typeof b === 'boolean') return Number(a) - Number(b)
  if (typeof a === 'string' && typeof b === 'string') return a < b ? -1 : Number(a > b)
  return refuse('the values to sort by must be all numbers, all strings or all booleans')
}

export const jsonEditHelpers: Record<string, Helper> = {
  jsonMerge: jsonEdit(jsonMerge),
  jsonArrayAdd: jsonEdit(jsonArrayAdd),
  jsonRemove: Object.assign(jsonEdit(jsonRemove), { review: reviewJsonPath }),
  jsonSort: Object.assign(jsonEdit(jsonSort), { review: reviewJsonPath }),
}
