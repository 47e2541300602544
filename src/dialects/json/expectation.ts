import { RegexBudget } from '../regex/budget.ts'
import type { JsonValue } from './value.ts'

/** One place where a document is not as expected. `expected` is left out for an extra value, `actual` for a missing one. */
export interface JsonDifference {
  path: string
  expected?: JsonValue
  actual?: JsonValue
}

/** A compiled part of an expected document. */
export interface Expectation {
  readonly value: JsonValue
  matches(actual: JsonValue, budget?: RegexBudget): boolean
  explain(actual: JsonValue, path: string, differences: Differences): void
}

const MAX_DIFFERENCES = 20
const PLAIN_NAME = /^[\p{L}_][\p{L}\p{N}_-]*$/u

/** The first few differences. Nobody reads more, and a large document has no end of them. */
export class Differences {
  readonly found: JsonDifference[] = []
  /** Shared by all the regex placeholders that are tried on the way. */
  readonly budget = new RegexBudget()

  get full(): boolean {
    return this.found.length >= MAX_DIFFERENCES
  }

  add(difference: JsonDifference): void {
    if (!this.full) this.found.push(difference)
  }
}

/** Whether a value is an array of this many items, or of more if extras are allowed. */
export function isArrayOfLength(actual: JsonValue, length: number, allowsExtras: boolean): actual is JsonValue[] {
  return Array.isArray(actual) && (allowsExtras ? actual.length >= length : actual.length === length)
}

/** The JSONPath of a member or item of the value at `path`. */
export function childPath(path: string, key: string | number): string {
  if (typeof key === 'number') return `${path}[${key}]`
  return PLAIN_NAME.test(key) ? `${path}.${key}` : `${path}['${key.replace(/['\\]/g, '\\$&')}']`
}
