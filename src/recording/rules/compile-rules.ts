import type { JsonObject, JsonValue } from '../../dialects/json/value.ts'
import { type CompiledPattern, compileRequestPattern } from '../../matching/compile-request-pattern.ts'
import { Site } from '../../matching/site.ts'
import type { MatcherFactory } from '../../model/custom-matcher.ts'
import { InvalidInputError, type Problem } from '../../model/errors.ts'
import type { Reader } from '../../model/read/reader.ts'
import { Reading } from '../../model/read/reading.ts'
import type { MockRequest } from '../../model/request.ts'
import type { RequestPattern } from '../../model/request-pattern.ts'
import type { InnerServices } from '../../model/services.ts'
import type { DuplicatePolicy } from '../batch.ts'
import { fillTemplate } from './fill-template.ts'
import { hasMacro, mapStrings, standInAt } from './macro.ts'
import { applyTemplate, mergePatterns } from './merge-patterns.ts'
import { rulePattern, rulesFile, withHostMatcher } from './read-rules.ts'

/** What `--import-config-file` says about every stub that is recorded. */
export interface RecordingRules {
  duplicatePolicy: DuplicatePolicy
  copiedHeaderNames: string[]
  /** The pattern for a recorded request, in place of the recorder's own. It may no longer match that request. */
  apply(automatic: RequestPattern, request: MockRequest, services: InnerServices): Promise<RequestPattern>
}

export type Matchers = ReadonlyMap<string, MatcherFactory>

interface Rule {
  filter: CompiledPattern | undefined
  template: RequestPattern
}

const NOT_IN_A_FILTER = '{{ recordedValue }} cannot stand in a filter, only in a template'
const NOT_HERE =
  '{{ recordedValue }} cannot stand here; it goes in `url`, `urlPath`, `method` or `host`, or in a text, number ' +
  'or date matcher such as `equalTo` for a header, a parameter, a cookie or the body'

/** Throws an `InvalidInputError` with all that is wrong in the document. */
export async function compileRules(
  document: JsonValue,
  matchers: Matchers,
): Promise<{ rules: RecordingRules; warnings: Problem[] }> {
  const top = new Site()
  const written = readAt(top, rulesFile, document)?.import ?? {}
  const { duplicatePolicy = 'overwrite', copiedHeaderNames = [], stubTemplateTransformationRules = [] } = written
  const rules: Rule[] = []
  for (const [at, { filter, template }] of stubTemplateTransformationRules.entries()) {
    const site = top.at('import').at('stubTemplateTransformationRules').at(at)
    rules.push({
      filter: await compileFilter(filter?.request ?? {}, site.at('filter').at('request'), matchers),
      template: await checkTemplate(template.request ?? {}, site.at('template').at('request'), matchers),
    })
  }
  top.throwIfRefused()

  const apply: RecordingRules['apply'] = async (automatic, request, services) => {
    // The templates are joined first, since one rule may name the variables of another's `urlPathTemplate`.
    const template = rules
      .filter(({ filter }) => filter?.matches(request, services))
      .reduce((joined, rule) => mergePatterns(joined, rule.template), {})
    return applyTemplate(automatic, await fillTemplate(template, request))
  }
  return { rules: { duplicatePolicy, copiedHeaderNames, apply }, warnings: top.warnings }
}

function compileFilter(written: JsonObject, site: Site, matchers: Matchers): Promise<CompiledPattern | undefined> {
  const { plain } = withoutMacros(written, site, () => undefined, NOT_IN_A_FILTER)
  return compileAt(site, plain, matchers)
}

/** Checks a template with stand-ins for its macros, and gives its normal form with the macros back in it. */
async function checkTemplate(written: JsonObject, site: Site, matchers: Matchers): Promise<RequestPattern> {
  const { plain, macros } = withoutMacros(written, site, standInAt, NOT_HERE)
  const checked = (await compileAt(site, plain, matchers))?.pattern ?? {}
  return mapStrings(checked as JsonValue, (text, pointer) => macros.get(pointer) ?? text) as RequestPattern
}

/** `plain` is undefined if a macro has no stand-in, so that it is not reported a second time as a bad operand. */
function withoutMacros(
  written: JsonObject,
  site: Site,
  standIn: (pointer: string) => string | undefined,
  refusal: string,
): { plain: JsonValue | undefined; macros: Map<string, string> } {
  const macros = new Map<string, string>()
  const misplaced: Problem[] = []
  const refuse = (pointer: string): string => {
    misplaced.push({ pointer, message: refusal })
    return ''
  }
  const replace = (text: string, pointer: string): string => {
    if (hasMacro(text)) {
      macros.set(pointer, text)
      return standIn(pointer) ?? refuse(pointer)
    }
    const message = 'this is plain text; the only macro is {{ recordedValue }}'
    if (/\{\{\s*[a-z]/i.test(text)) report(site, [], [{ pointer, message }])
    return text
  }
  const plain = mapStrings(withHostMatcher(written), replace, (key, pointer) => hasMacro(key) && refuse(pointer))
  report(site, misplaced)
  return { plain: misplaced.length > 0 ? undefined : plain, macros }
}

async function compileAt(
  site: Site,
  plain: JsonValue | undefined,
  matchers: Matchers,
): Promise<CompiledPattern | undefined> {
  const pattern = plain && readAt(site, rulePattern, plain)
  if (!pattern) return undefined
  try {
    const compiled = await compileRequestPattern(pattern, { matchers })
    report(site, [], compiled.warnings)
    return compiled
  } catch (error) {
    return blame(site, error)
  }
}

function readAt<T>(site: Site, reader: Reader<T>, input: JsonValue): T | undefined {
  const reading = new Reading()
  try {
    const value = reader.parse(input, reading)
    report(site, [], reading.warnings)
    return value
  } catch (error) {
    return blame(site, error)
  }
}

function blame(site: Site, error: unknown): undefined {
  if (!(error instanceof InvalidInputError)) throw error
  report(site, error.problems)
}

function report(site: Site, problems: readonly Problem[], warnings: readonly Problem[] = []): void {
  const placed = ({ pointer, message }: Problem): Problem => ({ pointer: site.pointer + pointer, message })
  site.problems.push(...problems.map(placed))
  site.warnings.push(...warnings.map(placed))
}
