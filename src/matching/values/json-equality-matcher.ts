import { compileJsonEquality } from '../../dialects/json/equality.ts'
import { parseJson, tryParseJson } from '../../dialects/json/parse.ts'
import { printIndentedJson, printJson } from '../../dialects/json/print.ts'
import { isJsonObject, type JsonValue } from '../../dialects/json/value.ts'
import type { JsonEqualityOptions } from '../../model/request-pattern.ts'
import { JSON_BODY, JSON_OR_FAULT } from '../../model/request-views.ts'
import type { Site } from '../site.ts'
import { keysOfJson } from './json-keys.ts'
import { type Explanation, type Subject, textOf, type ValueMatcher, whyUnreadable } from './value-matcher.ts'

/** Longer documents are shown as they came, and no other flags are tried on them: most of the work would be cut off. */
const SMALL_DOCUMENT = 10_000
/** Only the start of a value is shown, so one that holds more values than this is not printed at all. */
const MAX_VALUES_PRINTED = 10_000

export function equalToJson(operand: JsonValue, options: JsonEqualityOptions, site: Site): ValueMatcher {
  const expected = typeof operand === 'string' ? parseJson(operand) : operand
  const equality = compileJsonEquality(expected, options)
  for (const source of equality.riskyPatterns) site.warnOfRiskyRegex(source)
  return {
    matches(subject, _, budget) {
      const actual = subject === undefined ? undefined : jsonOf(subject)
      return actual !== undefined && equality.matches(actual, budget)
    },
    keys: (field) => (field.isBody ? keysOfJson(expected) : []),
    explain(subject, matches): Explanation {
      const actual = jsonOf(subject)
      if (actual === undefined) return { hint: whyUnreadable(subject, 'JSON', parseJson, JSON_OR_FAULT) }
      const isSmall = textOf(subject).length <= SMALL_DOCUMENT
      const shown = isSmall ? printIndentedJson(actual) : undefined
      if (matches) return { actual: shown }
      const differences = equality.differences(actual).map((one) => ({
        path: one.path,
        expected: one.expected === undefined ? undefined : printJson(one.expected),
        actual: one.actual === undefined ? undefined : showFound(one.actual),
      }))
      return { actual: shown, differences, hint: isSmall ? hintOnFlags(expected, actual, options) : undefined }
    },
  }
}

function jsonOf(subject: Subject): JsonValue | undefined {
  return typeof subject === 'string' ? tryParseJson(subject) : subject.view(JSON_BODY)
}

function showFound(value: JsonValue): string {
  if (valuesLeftAfter(value, MAX_VALUES_PRINTED) >= 0) return printJson(value)
  return `${Array.isArray(value) ? 'an array' : 'an object'} that holds over ${MAX_VALUES_PRINTED} values`
}

/** Counts down for each value within `value`, and stops below zero. */
function valuesLeftAfter(value: JsonValue | undefined, allowed: number): number {
  let left = allowed
  for (const member of Array.isArray(value) ? value : isJsonObject(value) ? Object.values(value) : []) {
    if (left < 0) break
    left = valuesLeftAfter(member, left - 1)
  }
  return left
}

function hintOnFlags(expected: JsonValue, actual: JsonValue, options: JsonEqualityOptions): string | undefined {
  const flag = (['ignoreArrayOrder', 'ignoreExtraElements'] as const).find(
    (name) => !options[name] && compileJsonEquality(expected, { ...options, [name]: true }).matches(actual),
  )
  return flag && `It would match with \`${flag}\`.`
}
