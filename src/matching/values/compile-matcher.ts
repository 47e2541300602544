import type { DateTimeOperator } from '../../dialects/date/date-time-match.ts'
import { loadOnce } from '../../model/load-once.ts'
import type { DateTimeOptions, ValuePattern } from '../../model/request-pattern.ts'
import type { Awaitable } from '../../model/response.ts'
import type { Site } from '../site.ts'
import { splitSelection } from './describe-pattern.ts'
import { equalToJson } from './json-equality-matcher.ts'
import { jsonPathSelector } from './json-path-selector.ts'
import { ABSENT, ANYTHING, allOf, anyOf, not } from './logic-matchers.ts'
import { type SubMatcher, selectionMatcher } from './selection.ts'
import { binaryEqualTo, comparesToNumber, containing, EqualTo, matching } from './text-matchers.ts'
import { NEVER, textMatcher, type ValueMatcher } from './value-matcher.ts'

type RequiredKeysOf<Union> = Union extends unknown
  ? { [Key in keyof Union]-?: undefined extends Union[Key] ? never : Key }[keyof Union]
  : never
type Operator = RequiredKeysOf<ValuePattern>
type Compiler<Name extends Operator> = (
  pattern: Extract<ValuePattern, Record<Name, unknown>>,
  site: Site,
) => Awaitable<ValueMatcher>

// The heavy dialects load on first use.
const loadJsonSchema = loadOnce(() => import('./json-schema-matcher.ts'))
const loadXml = loadOnce(() => import('./xml-matchers.ts'))
const loadDates = loadOnce(() => import('../../dialects/date/date-time-match.ts'))

/** How each operator is compiled. `site` is the place of its operand. */
const COMPILERS: { [Name in Operator]: Compiler<Name> } = {
  equalTo: (pattern) => new EqualTo(pattern.equalTo, pattern.caseInsensitive),
  binaryEqualTo: (pattern) => binaryEqualTo(pattern.binaryEqualTo),
  contains: (pattern) => containing(pattern.contains),
  doesNotContain: (pattern) => not(containing(pattern.doesNotContain)),
  matches: (pattern, site) => matching(site.compileRegex(pattern.matches)),
  doesNotMatch: (pattern, site) => not(matching(site.compileRegex(pattern.doesNotMatch))),
  absent: () => ABSENT,
  anything: () => ANYTHING,
  and: async (pattern, site) => allOf(await compileMatchers(pattern.and, site)),
  or: async (pattern, site) => anyOf(await compileMatchers(pattern.or, site)),
  not: async (pattern, site) => not(await compileMatcher(pattern.not, site)),
  equalToNumber: (pattern) => comparesToNumber(pattern.equalToNumber, (order) => order === 0),
  greaterThanNumber: (pattern) => comparesToNumber(pattern.greaterThanNumber, (order) => order > 0),
  greaterThanEqualNumber: (pattern) => comparesToNumber(pattern.greaterThanEqualNumber, (order) => order >= 0),
  lessThanNumber: (pattern) => comparesToNumber(pattern.lessThanNumber, (order) => order < 0),
  lessThanEqualNumber: (pattern) => comparesToNumber(pattern.lessThanEqualNumber, (order) => order <= 0),
  before: (pattern) => comparesToDate('before', pattern.before, pattern),
  after: (pattern) => comparesToDate('after', pattern.after, pattern),
  equalToDateTime: (pattern) => comparesToDate('equalToDateTime', pattern.equalToDateTime, pattern),
  equalToJson: (pattern, site) => equalToJson(pattern.equalToJson, pattern, site),
  async matchesJsonPath(pattern, site) {
    const { expression, inner } = splitSelection(pattern.matchesJsonPath)
    const subMatcher = await compileSubMatcher(inner, site)
    return selectionMatcher(
      jsonPathSelector(expression, inner !== undefined && 'equalToJson' in inner, site),
      subMatcher,
    )
  },
  async matchesJsonSchema(pattern, site) {
    const { matchesJsonSchema } = await loadJsonSchema()
    return matchesJsonSchema(pattern.matchesJsonSchema, pattern.schemaVersion, site)
  },
  async equalToXml(pattern, site) {
    const { equalToXml } = await loadXml()
    return equalToXml(pattern.equalToXml, pattern, site)
  },
  async matchesXPath(pattern, site) {
    const { xPathSelector } = await loadXml()
    const { expression, inner } = splitSelection(pattern.matchesXPath)
    const subMatcher = await compileSubMatcher(inner, site)
    return selectionMatcher(xPathSelector(expression, pattern.xPathNamespaces, site), subMatcher)
  },
}

/** Never throws for a bad pattern: it tells the site, so that all of a stub's faults are reported together. */
export async function compileMatcher(pattern: ValuePattern, site: Site): Promise<ValueMatcher> {
  const operator = Object.keys(pattern).find((key) => Object.hasOwn(COMPILERS, key)) as Operator | undefined
  if (!operator) {
    site.refuse('expected an operator, such as `equalTo`')
    return NEVER
  }
  const operandSite = site.at(operator)
  try {
    return await COMPILERS[operator](pattern as never, operandSite)
  } catch (error) {
    operandSite.blame(error)
    return NEVER
  }
}

export async function compileMatchers(patterns: readonly ValuePattern[], site: Site): Promise<ValueMatcher[]> {
  const matchers: ValueMatcher[] = []
  for (const [at, pattern] of patterns.entries()) matchers.push(await compileMatcher(pattern, site.at(at)))
  return matchers
}

async function compileSubMatcher(pattern: ValuePattern | undefined, site: Site): Promise<SubMatcher | undefined> {
  return pattern && { pattern, matcher: await compileMatcher(pattern, site) }
}

async function comparesToDate(
  operator: DateTimeOperator,
  expected: string,
  options: DateTimeOptions,
): Promise<ValueMatcher> {
  const { compileDateTimeMatch } = await loadDates()
  const holds = compileDateTimeMatch(operator, expected, options)
  return textMatcher((text, services) => holds(text, services.now()))
}
