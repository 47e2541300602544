import { childPath } from './json/expectation.ts'
import { tryParseJson } from './json/parse.ts'
import { isJsonObject, type JsonValue } from './json/value.ts'
import { type Check, Run, SchemaFault } from './json-schema/check.ts'
import { SchemaCompiler } from './json-schema/compiler.ts'
import { draftOf, type JsonSchemaVersion } from './json-schema/drafts.ts'
import { RegexBudget } from './regex/budget.ts'

export type { JsonSchemaVersion }

export interface JsonSchemaValidator {
  /**
   * What is wrong with a text, as in `$.lines[0].qty must be at least 1`: its first fault, or nothing. Throws a
   * DialectError if it has to give up.
   */
  (text: string, budget?: RegexBudget): string[]
  /** Parts of the schema that cannot work, such as a remote `$ref`. A value that reaches one is not valid. */
  readonly warnings: string[]
  /** The patterns in the schema that can take very long on some text. */
  readonly riskyPatterns: string[]
}

/** Compiles a schema of draft 4 to 2020-12. Its own `$schema` counts for more than `version`. Nothing is fetched. */
export function compileJsonSchema(schema: JsonValue, version: JsonSchemaVersion = 'V202012'): JsonSchemaValidator {
  const compiler = new SchemaCompiler(schema, draftOf(schema, version))
  const check = compiler.compileRoot()

  function validate(text: string, budget = new RegexBudget()): string[] {
    const value = tryParseJson(text)
    if (value === undefined) return problemsOf(check, text, text, budget)
    const problems = problemsOf(check, value, text, budget)
    // A path or query parameter has no quotes, so `123` or `true` may be meant as a string.
    const mayBeText = typeof value !== 'string' && !Array.isArray(value) && !isJsonObject(value)
    return problems.length > 0 && mayBeText && problemsOf(check, text, text, budget).length === 0 ? [] : problems
  }

  return Object.assign(validate, { warnings: [...compiler.warnings], riskyPatterns: [...compiler.riskyPatterns] })
}

function problemsOf(check: Check, value: JsonValue, text: string, budget: RegexBudget): string[] {
  try {
    const failure = check(value, new Run(text.length, budget), undefined)
    return failure === undefined ? [] : [`${failure.keys.reduceRight<string>(childPath, '$')} ${failure.message}`]
  } catch (error) {
    if (error instanceof SchemaFault) return [error.message]
    throw error
  }
}
