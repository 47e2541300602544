import { printJson } from '../../dialects/json/print.ts'
import type { Position } from '../../dialects/json/syntax-error.ts'
import { isJsonObject, type JsonObject, type JsonValue, keysOf } from '../../dialects/json/value.ts'

/** The text of a mapping file, parsed as JSON or as YAML. */
export interface ParsedText {
  readonly value: JsonValue
  /** Where text starts that comes after the value and is not read. */
  readonly ignoredText?: Position
  locate(pointer: string): Position
  /**
   * The text of `revised`, which keeps the comments and layout of all that is unchanged.
   * @param removed Which items of `mappings` to leave out. `revised` still has them, so that the others line up.
   */
  rewrite(revised: JsonValue, removed: ReadonlySet<number>): string
}

/** Throws `JsonSyntaxError` or `TextFileError`. */
export type FileFormat = (text: string) => ParsedText

/** Equal, and with the same order of keys and spelling of numbers. */
export function isWrittenAlike(a: unknown, b: unknown): boolean {
  return a === b || printJson(a) === printJson(b)
}

/** Whether both are lists, with their items in the same places. */
export function listsLineUp(before: JsonValue, after: JsonValue): after is JsonValue[] {
  return Array.isArray(before) && Array.isArray(after) && before.length === after.length
}

/** Whether one object turns into the other by changing and dropping members, and adding some at the end. */
export function objectsLineUp(before: JsonValue, after: JsonValue): after is JsonObject {
  if (!isJsonObject(before) || !isJsonObject(after)) return false
  const kept = keysOf(before).filter((key) => Object.hasOwn(after, key))
  const keys = keysOf(after)
  return kept.length > 0 && kept.every((key, index) => key === keys[index])
}
