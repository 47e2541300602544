import { entriesOf, objectFrom } from '../../dialects/json/value.ts'
import { splitSelection } from '../../matching/values/describe-pattern.ts'
import {
  type MultiValuePattern,
  type RequestPattern,
  URL_KEYS,
  type ValuePattern,
} from '../../model/request-pattern.ts'

const NAMED = ['headers', 'queryParameters', 'formParameters', 'pathParameters', 'cookies'] as const

/** Two templates as one. Where both set the same element, the later wins. */
export function mergePatterns(earlier: RequestPattern, later: RequestPattern): RequestPattern {
  const merged = { ...(setsUrl(later) ? without(earlier, ...URL_KEYS) : earlier), ...later }
  for (const kind of NAMED) {
    if (!earlier[kind] || !later[kind]) continue
    const identityOf = (name: string): string => (kind === 'headers' ? name.toLowerCase() : name)
    const all: [string, MultiValuePattern][] = [...entriesOf(earlier[kind]), ...entriesOf(later[kind])]
    const lastOfEach = new Map(all.map((named) => [identityOf(named[0]), named]))
    Object.assign(merged, { [kind]: objectFrom(lastOfEach.values()) })
  }
  if (earlier.bodyPatterns && later.bodyPatterns) {
    const replaced = new Set(later.bodyPatterns.flatMap((pattern) => selectionOf(pattern) ?? []))
    const kept = earlier.bodyPatterns.filter((pattern) => !replaced.has(selectionOf(pattern) ?? ''))
    merged.bodyPatterns = [...kept, ...later.bodyPatterns]
  }
  if (earlier.multipartPatterns && later.multipartPatterns) {
    merged.multipartPatterns = [...earlier.multipartPatterns, ...later.multipartPatterns]
  }
  return merged
}

/** Lays a template over the recorder's own pattern, whose query goes with its URL and whose body matcher gives way. */
export function applyTemplate(automatic: RequestPattern, template: RequestPattern): RequestPattern {
  let base = automatic
  if (setsUrl(template)) base = without(base, 'queryParameters')
  if (template.bodyPatterns || template.multipartPatterns) base = without(base, 'bodyPatterns')
  const merged = mergePatterns(base, template)
  if (merged.urlPathTemplate === undefined) delete merged.pathParameters
  if (merged.bodyPatterns?.length === 0) delete merged.bodyPatterns
  return merged
}

function setsUrl(pattern: RequestPattern): boolean {
  return URL_KEYS.some((key) => pattern[key] !== undefined)
}

function without(pattern: RequestPattern, ...keys: (keyof RequestPattern)[]): RequestPattern {
  const rest = { ...pattern }
  for (const key of keys) delete rest[key]
  return rest
}

function selectionOf(pattern: ValuePattern): string | undefined {
  if ('matchesJsonPath' in pattern) return `JSONPath ${splitSelection(pattern.matchesJsonPath).expression}`
  return 'matchesXPath' in pattern ? `XPath ${splitSelection(pattern.matchesXPath).expression}` : undefined
}
