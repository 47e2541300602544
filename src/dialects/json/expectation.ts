import type { RegexBudget } from '../regex/budget.ts'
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

  get full(): boolean {
    return this.found.length >= MAX_DIFFERENCES
  }

  add(difference: JsonDifference): void {
    if (!this.full) this.found.push(difference)
  }
}

/** The JSONPath of a member or item of the value at `path`. */
export function childPath(path: string, key: string | number): string {
  if (typeof key === 'number') return `${path}[${key}]`
  return PLAIN_NAME.test(key) ? `${path}.${key}` : `${path}['${key.replace(/['\\]/g, '\\$&')}']`
}
