import type { RegexBudget } from '../regex/budget.ts'
import { compileJavaRegex, type JavaRegex } from '../regex/java-regex.ts'
import { isJsonNumber, type JsonValue } from './value.ts'

export type PlaceholderTest = (actual: JsonValue, budget?: RegexBudget) => boolean

/** Each may start with `#` in place of `$`, except `ignore-element`. */
const PLACEHOLDER =
  /^(?:\$|#(?!\{json-unit\.ignore-))\{json-unit\.(?:(ignore|ignore-element|any-string|any-number|any-boolean)\}$|regex\}(.*))/s
const TESTS: Readonly<Record<string, PlaceholderTest>> = {
  ignore: () => true,
  'ignore-element': () => true,
  'any-string': (actual) => typeof actual === 'string',
  'any-number': isJsonNumber,
  'any-boolean': (actual) => typeof actual === 'boolean',
}

/** Whether an expected value stands for many, as `${json-unit.any-string}` does. */
export function isPlaceholder(value: JsonValue): boolean {
  return typeof value === 'string' && PLACEHOLDER.test(value)
}

/** Whether the key that has this expected value may be missing. */
export function isOptionalMember(value: JsonValue): boolean {
  return value === `\${json-unit.ignore-element}`
}

/** The test that a placeholder stands for, or undefined for any other value. A regex is added to `regexes`. */
export function compilePlaceholder(value: JsonValue, regexes: JavaRegex[]): PlaceholderTest | undefined {
  const [, name, pattern] = (typeof value === 'string' && PLACEHOLDER.exec(value)) || []
  if (pattern === undefined) return name === undefined ? undefined : TESTS[name]
  const regex = compileJavaRegex(pattern)
  regexes.push(regex)
  return (actual, budget) => typeof actual === 'string' && regex.matches(actual, budget)
}
