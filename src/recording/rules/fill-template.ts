import { entriesOf, type JsonObject, objectFrom } from '../../dialects/json/value.ts'
import { PathTemplate } from '../../dialects/path-template.ts'
import {
  BODY,
  cookie,
  formParameter,
  HOST,
  header,
  pathParameter,
  queryParameter,
} from '../../matching/conditions/fields.ts'
import { Site } from '../../matching/site.ts'
import { splitSelection } from '../../matching/values/describe-pattern.ts'
import { jsonPathSelector } from '../../matching/values/json-path-selector.ts'
import type { Selector } from '../../matching/values/selection.ts'
import { type Field, type Subject, textOf } from '../../matching/values/value-matcher.ts'
import type { MockRequest } from '../../model/request.ts'
import type { MultiValuePattern, RequestPattern, Selection, ValuePattern } from '../../model/request-pattern.ts'
import { fillMacro, hasMacro, mapStrings, STAND_INS } from './macro.ts'

const ABSENT = { absent: true } as const

/** The template, with each `{{ recordedValue }}` replaced by the value that its matcher would be tested against. */
export async function fillTemplate(template: RequestPattern, request: MockRequest): Promise<RequestPattern> {
  const filled = { ...template }
  const { url, urlPath, method, host, bodyPatterns, urlPathTemplate = '' } = template
  if (url !== undefined) filled.url = fillMacro(url, request.url)
  if (urlPath !== undefined) filled.urlPath = fillMacro(urlPath, request.path)
  if (typeof method === 'string') filled.method = fillMacro(method, request.method)
  if (host) filled.host = await fillValue(host, HOST.read(request)[0])
  if (bodyPatterns) filled.bodyPatterns = await fillEach(bodyPatterns, () => BODY.read(request)[0])

  const fields = {
    headers: header,
    queryParameters: queryParameter,
    formParameters: formParameter,
    cookies: cookie,
    pathParameters: (name: string): Field => pathParameter(name, new PathTemplate(urlPathTemplate)),
  }
  for (const kind of Object.keys(fields) as (keyof typeof fields)[]) {
    if (!template[kind]) continue
    const named = entriesOf(template[kind]).map(async ([name, pattern]) => {
      const values = fields[kind](name).read(request)
      // A missing cookie passes only a direct `absent`.
      const isAbsent = kind === 'cookies' && values.length === 0 && holdsMacro(pattern)
      return [name, isAbsent ? ABSENT : await fillValues(pattern, values)] as const
    })
    Object.assign(filled, { [kind]: objectFrom(await Promise.all(named)) })
  }
  return filled
}

async function fillValues(pattern: MultiValuePattern, values: readonly Subject[]): Promise<MultiValuePattern> {
  if (!('hasExactly' in pattern || 'includes' in pattern)) return fillValue(pattern, values[0])
  if (values.length === 0) return holdsMacro(pattern) ? ABSENT : pattern
  const valueAt = (at: number): Subject | undefined => values[at]
  return 'includes' in pattern
    ? { includes: await fillEach(pattern.includes, valueAt) }
    : { hasExactly: await fillEach(pattern.hasExactly, valueAt) }
}

function fillEach(patterns: ValuePattern[], subjectAt: (at: number) => Subject | undefined): Promise<ValuePattern[]> {
  return Promise.all(patterns.map((pattern, at) => fillValue(pattern, subjectAt(at))))
}

async function fillValue(pattern: ValuePattern, subject: Subject | undefined): Promise<ValuePattern> {
  if (!holdsMacro(pattern)) return pattern
  if ('and' in pattern) return { and: await fillEach(pattern.and, () => subject) }
  if ('or' in pattern) return { or: await fillEach(pattern.or, () => subject) }
  if ('not' in pattern) return { not: await fillValue(pattern.not, subject) }
  if (subject === undefined) return ABSENT
  if ('matchesJsonPath' in pattern) {
    const selectorOf = (expression: string): Selector => jsonPathSelector(expression, false, new Site())
    return { matchesJsonPath: await fillSelection(pattern.matchesJsonPath, selectorOf, subject) }
  }
  if ('matchesXPath' in pattern) {
    const { xPathSelector } = await import('../../matching/values/xml-matchers.ts')
    const selectorOf = (expression: string): Selector => xPathSelector(expression, pattern.xPathNamespaces, new Site())
    return { ...pattern, matchesXPath: await fillSelection(pattern.matchesXPath, selectorOf, subject) }
  }
  const [operator, operand] = Object.entries(pattern).find(([name]) => STAND_INS.has(name)) as [string, string]
  return { ...pattern, [operator]: fillMacro(operand, textOf(subject)) }
}

async function fillSelection(
  selection: Selection,
  selectorOf: (expression: string) => Selector,
  subject: Subject,
): Promise<Selection> {
  const { expression, inner } = splitSelection(selection)
  const [found] = selectorOf(expression).select(subject) ?? []
  // Only a direct `absent` is asked when nothing is found.
  return { expression, ...(found === undefined ? ABSENT : await fillValue(inner as ValuePattern, found)) }
}

function holdsMacro(pattern: MultiValuePattern): boolean {
  let isFound = false
  mapStrings(pattern as JsonObject, (text) => {
    isFound ||= hasMacro(text)
    return text
  })
  return isFound
}
