import { isJsonObject, type JsonValue, memberOf } from '../json/value.ts'
import type { RegexBudget } from '../regex/budget.ts'
import { Evaluation } from './evaluation.ts'
import type { JsonLocation } from './location.ts'
import { parsePath } from './parse-path.ts'
import { isDefinite, plainStepsOf } from './shape.ts'

export type { JsonLocation }

export interface JsonPathOptions {
  /** A last name that an object lacks gives null, as it does in the `jsonPath` template helper. */
  missingAsNull?: boolean
}

/** `read` and `locate` throw a DialectError only when a regex or a scan runs into its limit. */
export interface JsonPath {
  /** Whether `read` gives the one value that is found, not a list. */
  readonly definite: boolean
  /** The names and indexes (negative from the end) of a path that has nothing else. */
  readonly plainSteps?: (string | number)[]
  /** The regexes in its filters that can take very long on some text. */
  readonly riskyPatterns: string[]
  /** Gives undefined if the path leads nowhere. Numbers keep their spelling; `printSmartNumber` gives Java's. */
  read(document: JsonValue, budget?: RegexBudget): JsonValue | undefined
  /** The places in the document that the path finds. */
  locate(document: JsonValue): JsonLocation[]
}

/** Compiles an expression in the dialect of Jayway's JsonPath. Throws a DialectError if it is not one. */
export function compileJsonPath(expression: string, { missingAsNull = false }: JsonPathOptions = {}): JsonPath {
  const { path, regexes } = parsePath(expression)
  const plainSteps = plainStepsOf(path)
  return {
    definite: isDefinite(path),
    plainSteps,
    riskyPatterns: regexes.filter((regex) => regex.risky).map((regex) => regex.source),
    read: plainSteps
      ? (document) => readPlain(document, plainSteps, missingAsNull)
      : (document, budget) => new Evaluation(document, missingAsNull ? 'null' : 'skip', budget).read(path, document),
    locate: (document) => new Evaluation(document, 'skip').locate(path),
  }
}

/** Most paths are plain, and reading one allocates nothing. */
function readPlain(document: JsonValue, keys: (string | number)[], missingAsNull: boolean): JsonValue | undefined {
  let parent: JsonValue | undefined
  let value: JsonValue | undefined = document
  for (const key of keys) {
    parent = value
    if (typeof key === 'number') value = Array.isArray(parent) ? parent.at(key) : undefined
    else value = isJsonObject(parent) ? memberOf(parent, key) : undefined
  }
  const lacksLastName = value === undefined && isJsonObject(parent) && typeof keys.at(-1) === 'string'
  return missingAsNull && lacksLastName ? null : value
}
