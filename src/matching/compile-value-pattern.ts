import { RegexBudget } from '../dialects/regex/budget.ts'
import type { ValuePattern } from '../model/request-pattern.ts'
import type { InnerServices } from '../model/services.ts'
import { Site } from './site.ts'
import { compileMatcher } from './values/compile-matcher.ts'

/** A value pattern that is ready for use on its own, as on a stub's metadata. */
export interface CompiledValuePattern {
  /** `undefined` is a missing value. A match that has to be stopped throws a DialectError. */
  matchesText(text: string | undefined, services: InnerServices, budget?: RegexBudget): boolean
}

/** Throws an InvalidInputError with all that is wrong, and pointers relative to the pattern. */
export async function compileValuePattern(pattern: ValuePattern): Promise<CompiledValuePattern> {
  const site = new Site()
  const matcher = await compileMatcher(pattern, site)
  site.throwIfRefused()
  return { matchesText: (text, services, budget = new RegexBudget()) => matcher.matches(text, services, budget) }
}
