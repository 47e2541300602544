import { DialectError } from '../dialect-error.ts'
import { type JsonObject, type JsonValue, MAX_JSON_DEPTH } from '../json/value.ts'
import type { RegexBudget } from '../regex/budget.ts'
import type { JavaRegex } from '../regex/java-regex.ts'

/** Why a value is not valid. `keys` lead to it from the document, innermost first. */
export interface Failure {
  readonly message: string
  readonly keys: (string | number)[]
}

/** The keys or indexes of a value that some keyword has covered. Kept only when an `unevaluated…` keyword will ask. */
export type Covered = Set<string | number> | undefined

/** A compiled schema or keyword. Gives undefined for a valid value. */
export type Check = (value: JsonValue, run: Run, covered: Covered) => Failure | undefined

/** The schema that a keyword stands in. */
export interface Site {
  readonly schema: JsonObject
  readonly draft: number
  /** OpenAPI's `nullable`, which WireMock also takes from the schema around this one. */
  readonly nullable: boolean
  compile(subschema: JsonValue): Check
  /** Throws a SchemaFault if the pattern is not valid. */
  regex(pattern: string): JavaRegex
}

/** Compiles the value of one keyword. Gives undefined if there is nothing to check. */
export type Keyword = (operand: JsonValue, site: Site) => Check | undefined

/** The schema cannot judge the value. Unlike a Failure, this is not turned round by `not` or passed over by `anyOf`. */
export class SchemaFault extends Error {}

export function fail(message: string): Failure {
  return { message, keys: [] }
}

export function failureAt(key: string | number, failure: Failure): Failure {
  failure.keys.push(key)
  return failure
}

/** Enough to follow one `$ref` for each level of the deepest document. */
const MAX_DEPTH = 2 * MAX_JSON_DEPTH + 100
const BASE_STEPS = 2_000_000
const STEPS_PER_CHARACTER = 2

/** One validation. With `$ref`, a schema can loop or take exponential time, so depth and work are bounded. */
export class Run {
  /** The URI of each schema that is being applied, outermost first, for `$dynamicRef`. */
  readonly scopes: string[] = []
  private stepsLeft: number

  constructor(
    textLength: number,
    readonly regexBudget: RegexBudget,
  ) {
    this.stepsLeft = BASE_STEPS + STEPS_PER_CHARACTER * textLength
  }

  /** Throws a DialectError at a limit, as a regex does: the value is then neither valid nor invalid. */
  enter(uri: string): void {
    if (this.scopes.push(uri) > MAX_DEPTH) {
      throw new DialectError(`the schema refers to itself more often in a row than the limit of ${MAX_DEPTH}`)
    }
    if (--this.stepsLeft < 0)
      throw new DialectError('the schema needs more steps than the limit for a text of this size')
  }

  leave(): void {
    this.scopes.pop()
  }
}
