import { withSmartNumbers } from '../../dialects/json/number.ts'
import { parseJson, tryParseJson } from '../../dialects/json/parse.ts'
import { printAsJava, printJacksonPretty, printJson } from '../../dialects/json/print.ts'
import { isJsonObject, type JsonValue, withoutNullMembers } from '../../dialects/json/value.ts'
import { compileJsonPath } from '../../dialects/json-path/json-path.ts'
import { JSON_OR_FAULT, LENIENT_JSON_BODY } from '../../model/request-views.ts'
import type { Site } from '../site.ts'
import { keysOfJsonPath } from './json-keys.ts'
import type { Selector } from './selection.ts'
import { type Subject, textOf, whyUnreadable } from './value-matcher.ts'

/** @param keepsLists Whether a list is one text, as `equalToJson` gets it, instead of a text for each item. */
export function jsonPathSelector(expression: string, keepsLists: boolean, site: Site): Selector {
  const path = compileJsonPath(expression)
  for (const source of path.riskyPatterns) site.warnOfRiskyRegex(source)
  return {
    expression,
    name: `${keepsLists ? 'JSONPath list' : 'JSONPath items'} ${expression}`,
    costly: !path.plainSteps,
    whyUnreadable: (subject) => whyUnreadable(subject, 'JSON', parseJson, JSON_OR_FAULT),
    finds(subject, budget) {
      const document = documentOf(subject)
      const found = (document === undefined ? undefined : path.read(document, budget)) ?? []
      return Array.isArray(found) ? found.length > 0 : !isJsonObject(found) || Object.keys(found).length > 0
    },
    select(subject, budget) {
      const document = documentOf(subject)
      if (document === undefined) return undefined
      const found = path.read(document, budget) ?? null
      if (found === null) return []
      if (Array.isArray(found) && !keepsLists) return found.filter((item) => item !== null).map(printAsJava)
      if (!Array.isArray(found) && !isJsonObject(found)) return [printAsJava(found)]
      return [keepsLists ? printJson(found) : printJacksonPretty(withoutNullMembers(withSmartNumbers(found)))]
    },
    // A filter that finds nothing still gives a list, which may be just what is expected.
    keys: () => (path.plainSteps || keepsLists ? [] : keysOfJsonPath(expression)),
  }
}

function documentOf(subject: Subject): JsonValue | undefined {
  const document = typeof subject === 'string' ? tryParseJson(subject, 'smart') : subject.view(LENIENT_JSON_BODY)
  if (document === null || subject === '') return undefined
  // The lenient parser takes plain text as a string, but WireMock does not give it XML.
  return typeof document === 'string' && /^\s*</.test(textOf(subject)) ? undefined : document
}
