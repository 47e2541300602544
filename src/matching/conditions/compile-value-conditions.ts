import { entriesOf } from '../../dialects/json/value.ts'
import type { MultiValuePattern, ValuePattern } from '../../model/request-pattern.ts'
import type { Site } from '../site.ts'
import { compileMatcher, compileMatchers } from '../values/compile-matcher.ts'
import { type Field, textOf, type ValueMatcher } from '../values/value-matcher.ts'
import { cookie, header } from './fields.ts'
import { ValueCondition } from './value-condition.ts'

/** Changes what the matchers of one kind of field accept. */
type Adapt = (matcher: ValueMatcher) => ValueMatcher

const WELL_KNOWN_TYPE =
  /^(application\/(?:json|x-www-form-urlencoded)|text\/(?:html|json|plain|xml)|multipart\/form-data)(?:(; ?charset=)(utf-8|iso-8859-1))?$/i

export async function compileValueCondition(
  field: Field,
  pattern: MultiValuePattern,
  site: Site,
  adapt?: Adapt,
): Promise<ValueCondition> {
  let matchers: ValueMatcher[]
  if ('includes' in pattern) matchers = await compileMatchers(pattern.includes, site.at('includes'))
  else if ('hasExactly' in pattern) matchers = await compileMatchers(pattern.hasExactly, site.at('hasExactly'))
  else matchers = [await compileMatcher(pattern, site)]
  return new ValueCondition(field, pattern, adapt ? matchers.map(adapt) : matchers)
}

export function compileHeaders(patterns: Record<string, MultiValuePattern>, site: Site): Promise<ValueCondition[]> {
  return compileNamed(header, patterns, site, (name) =>
    name.toLowerCase() === 'content-type' ? alsoRespelled : undefined,
  )
}

export function compileCookies(patterns: Record<string, ValuePattern>, site: Site): Promise<ValueCondition[]> {
  return compileNamed(cookie, patterns, site, (_, pattern) => ('absent' in pattern ? undefined : needingValue))
}

/** A condition for each name, in the order written. */
export async function compileNamed(
  fieldOf: (name: string) => Field,
  patterns: Record<string, MultiValuePattern>,
  site: Site,
  adapterOf?: (name: string, pattern: MultiValuePattern) => Adapt | undefined,
): Promise<ValueCondition[]> {
  const conditions: ValueCondition[] = []
  for (const [name, pattern] of entriesOf(patterns)) {
    conditions.push(await compileValueCondition(fieldOf(name), pattern, site.at(name), adapterOf?.(name, pattern)))
  }
  return conditions
}

/** A condition for each of the `bodyPatterns`. */
export async function compileEach(
  field: Field,
  patterns: readonly ValuePattern[],
  site: Site,
): Promise<ValueCondition[]> {
  const conditions: ValueCondition[] = []
  for (const [at, pattern] of patterns.entries())
    conditions.push(await compileValueCondition(field, pattern, site.at(at)))
  return conditions
}

/** A missing cookie passes only `absent`, where a missing header also passes the negative operators. */
function needingValue(matcher: ValueMatcher): ValueMatcher {
  return {
    matches: (subject, services, budget) => subject !== undefined && matcher.matches(subject, services, budget),
    keys: matcher.keys?.bind(matcher),
    explain: matcher.explain?.bind(matcher),
  }
}

/** WireMock's web server respells well-known content types before any stub sees them, and stubs rely on that. */
function alsoRespelled(matcher: ValueMatcher): ValueMatcher {
  const respell = (_: string, type: string, parameter = '', charset = ''): string =>
    (type + parameter).toLowerCase() + charset.toUpperCase()
  return {
    matches(subject, services, budget) {
      if (matcher.matches(subject, services, budget)) return true
      return (
        subject !== undefined && matcher.matches(textOf(subject).replace(WELL_KNOWN_TYPE, respell), services, budget)
      )
    },
    explain: matcher.explain?.bind(matcher),
  }
}
