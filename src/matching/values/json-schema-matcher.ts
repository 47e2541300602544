import { parseJson } from '../../dialects/json/parse.ts'
import type { JsonObject } from '../../dialects/json/value.ts'
import { compileJsonSchema } from '../../dialects/json-schema.ts'
import type { SchemaVersion } from '../../model/request-pattern.ts'
import type { Site } from '../site.ts'
import { textMatcher, textOf, type ValueMatcher } from './value-matcher.ts'

export function matchesJsonSchema(
  schema: string | JsonObject,
  version: SchemaVersion | undefined,
  site: Site,
): ValueMatcher {
  const faultsOf = compileJsonSchema(typeof schema === 'string' ? parseJson(schema) : schema, version)
  for (const warning of faultsOf.warnings) site.warn(warning)
  for (const source of faultsOf.riskyPatterns) site.warnOfRiskyRegex(source)
  return {
    ...textMatcher((text, _, budget) => faultsOf(text, budget).length === 0),
    explain: (subject, matches) => (matches ? {} : { hint: faultsOf(textOf(subject)).join('; ') }),
  }
}
