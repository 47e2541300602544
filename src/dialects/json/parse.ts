import { parseNatively } from './native.ts'
import { JsonReader } from './reader.ts'
import { SmartJsonReader } from './smart-reader.ts'
import { JsonSyntaxError } from './syntax-error.ts'
import type { JsonValue } from './value.ts'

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
