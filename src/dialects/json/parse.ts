import { JsonReader } from './reader.ts'
import { SmartJsonReader } from './smart-reader.ts'
import { JsonSyntaxError } from './syntax-error.ts'
import { type JsonValue, MAX_JSON_DEPTH } from './value.ts'

export { JsonSyntaxError }

/**
 * - `strict`: standard JSON.
 * - `jackson`: also comments, single quotes and text after the first value, as WireMock reads bodies and stubs.
 * - `file`: those, and trailing commas.
 * - `smart`: bare keys and bare text too, as WireMock reads a body for JSONPath. Most plain text is a string.
 */
export type JsonSyntax = 'strict' | 'jackson' | 'file' | 'smart'

/** Parses without losing number spelling or key order. Throws a JsonSyntaxError that says what to mend, and where. */
export function parseJson(text: string, syntax: JsonSyntax = 'jackson'): JsonValue {
  const value = parseNatively(text)
  if (value !== undefined) return value
  if (syntax === 'smart') return new SmartJsonReader(text).readDocument()
  return new JsonReader(text, { relaxed: syntax !== 'strict', trailingCommas: syntax === 'file' }).readDocument()
}

export function tryParseJson(text: string, syntax?: JsonSyntax): JsonValue | undefined {
  try {
    return parseJson(text, syntax)
  } catch (error) {
    if (error instanceof JsonSyntaxError) return undefined
    throw error
  }
}

// Both patterns may also match inside a string, which costs only speed.
const INTEGER_KEY = /"(?:\d|\\u003\d){1,10}"\s*:/
/** Negative zero, a run of zeros after the point, a last zero after it, an exponent, or more than 15 digits. */
const FRAGILE_NUMBER = /(?:^|[:,[])\s*(?:-0(?![.\d])|-?(?:0\.0{6}|\d+\.\d*0(?!\d)|\d[\d.]*[eE][-+\d]|\d[\d.]{15}))/

/** The result of `JSON.parse`, several times faster than our readers, unless it fails or might lose something. */
function parseNatively(text: string): JsonValue | undefined {
  if (FRAGILE_NUMBER.test(text) || INTEGER_KEY.test(text)) return undefined
  let value: JsonValue
  try {
    value = JSON.parse(text)
  } catch {
    return undefined
  }
  return text.length > 2 * MAX_JSON_DEPTH && nestsDeeperThan(value, MAX_JSON_DEPTH) ? undefined : value
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  if (levels === 0) return true
  if (Array.isArray(value)) return value.some((item) => nestsDeeperThan(item, levels - 1))
  for (const key in value) if (nestsDeeperThan((value as Record<string, unknown>)[key], levels - 1)) return true
  return false
}
