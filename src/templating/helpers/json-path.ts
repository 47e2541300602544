import { attempt, DialectError } from '../../dialects/dialect-error.ts'
import { withBigDecimals } from '../../dialects/json/number.ts'
import { tryParseJson } from '../../dialects/json/parse.ts'
import { isJsonObject, type JsonValue } from '../../dialects/json/value.ts'
import { compileJsonPath, type JsonPath } from '../../dialects/json-path/json-path.ts'
import { LENIENT_JSON_BODY } from '../../model/request-views.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, isPlainMap, printValue, type TemplateValue, toJsonValue } from '../values.ts'
import { quoted, riskyRegexWarning, spendOnParsing, spendOnText, spendOnValue } from './arguments.ts'
import { Found, foundValue, PrettyMap } from './json-values.ts'

/** The compiled path, or else what is wrong with the expression. */
export function tryJsonPath(expression: string): JsonPath | string {
  const path = attempt((text) => compileJsonPath(text, { missingAsNull: true }), expression)
  return path instanceof DialectError ? `${quoted(expression)}: ${path.message}` : path
}

/** The `review` of a helper whose second argument is a JSONPath. */
export function reviewJsonPath([, expression]: readonly TemplateValue[]): string | undefined {
  if (typeof expression !== 'string') return undefined
  const path = tryJsonPath(expression)
  return typeof path === 'string' ? path : path.riskyPatterns.map(riskyRegexWarning)[0]
}

/** Undefined if the subject is text that is not JSON. */
function documentOf(call: HelperCall): JsonValue | undefined {
  const { subject, request } = call
  if (subject instanceof Found) return subject.json
  if (typeof subject !== 'string') {
    spendOnValue(call, subject)
    return withBigDecimals(toJsonValue(subject))
  }
  if (subject === request?.text) return request.view(LENIENT_JSON_BODY)
  spendOnParsing(call, subject)
  return tryParseJson(subject, 'smart')
}

function jsonPath(call: HelperCall): TemplateValue {
  const { subject, args, named } = call
  if (isNull(subject) || subject === '') return ''
  if (isNull(args[1])) return inlineError('jsonPath needs some JSON and a JSONPath')
  const document = documentOf(call)
  if (document === undefined) return inlineError(`${quoted(subject)} is not JSON`)
  const path = call.compiled(tryJsonPath, printValue(args[1]))
  if (typeof path === 'string') return inlineError(path)

  // A plain path is a few look-ups, but any other may visit the whole document.
  if (!path.plainSteps && typeof subject === 'string') spendOnText(call, subject.length)
  else if (!path.plainSteps) spendOnValue(call, document)
  const found = path.read(document)
  if (isNull(found)) {
    const fallback = named.get('default') ?? ''
    return isPlainMap(fallback) ? resultOf(toJsonValue(fallback)) : fallback
  }
  // Java holds the keys in a set, which does not print as JSON.
  if (path.definite && printValue(args[1]).endsWith('.keys()')) return found
  const wasParsedHere = typeof subject === 'string' || subject instanceof Found
  return wasParsedHere || !path.definite || isJsonObject(found) ? resultOf(found) : found
}

function resultOf(found: JsonValue): TemplateValue {
  return isJsonObject(found) ? new PrettyMap(found) : foundValue(found)
}

export const jsonPathHelpers: Record<string, Helper> = { jsonPath: Object.assign(jsonPath, { review: reviewJsonPath }) }
