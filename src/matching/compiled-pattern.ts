import { DialectError } from '../dialects/dialect-error.ts'
import type { PathTemplate } from '../dialects/path-template.ts'
import type { Problem } from '../model/errors.ts'
import type { MockRequest } from '../model/request.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import type { InnerServices } from '../model/services.ts'
import { type ComparedPart, type Comparison, capped, distanceOf } from './comparison.ts'
import type { Condition } from './conditions/condition.ts'
import { Examination, GIVEN_UP, verdictOf } from './examination.ts'
import { type IndexKey, MAX_KEYS } from './index-key.ts'

/** A request pattern that is ready for use. */
export class CompiledPattern {
  readonly #conditions: readonly Condition[]
  readonly #template: PathTemplate | undefined

  constructor(
    readonly pattern: RequestPattern,
    /** What is allowed but likely to surprise, such as a regular expression that can run away. */
    readonly warnings: readonly Problem[],
    conditions: readonly Condition[],
    template: PathTemplate | undefined,
  ) {
    this.#conditions = conditions
    this.#template = template
  }

  /** Throws only what a custom matcher throws. */
  matches(request: MockRequest, services: InnerServices): boolean {
    for (const condition of this.#conditions) {
      try {
        if (!condition.holds(request, services)) return false
      } catch (error) {
        if (!(error instanceof DialectError)) throw error
        request.view(GIVEN_UP).set(condition, verdictOf(error))
        return false
      }
    }
    return true
  }

  /** The values of a `urlPathTemplate`'s variables, for a request that matches. */
  pathVariables(request: MockRequest): ReadonlyMap<string, string> | undefined {
    return this.#template?.read(request.path)
  }

  compare(request: MockRequest, services: InnerServices): Comparison {
    const examination = new Examination(request, services)
    return { distance: distanceOf(this.cost(examination)), parts: this.parts(examination) }
  }

  keys(): readonly IndexKey[] {
    const keys: IndexKey[] = []
    for (const condition of this.#conditions) {
      for (const key of condition.keys()) if (keys.length < MAX_KEYS) keys.push(key)
    }
    return keys
  }

  /** A cheap lower bound of `cost`. It stops counting at `limit`. */
  evidentCost(examination: Examination, limit: number): number {
    let cost = 0
    for (const condition of this.#conditions) {
      cost += condition.evidentCost(examination)
      if (cost >= limit) break
    }
    return cost
  }

  /** How badly the request fails; 0 if it matches. */
  cost(examination: Examination): number {
    let cost = 0
    for (const condition of this.#conditions) {
      if (examination.verdictOn(condition) === true) continue
      cost += condition.evidentCost(examination) || condition.hiddenCost(examination.request)
    }
    return cost
  }

  parts(examination: Examination): ComparedPart[] {
    return this.#conditions.map((condition) => {
      const verdict = examination.verdictOn(condition)
      const part = { ...condition.describe(examination, verdict), matches: verdict === true }
      return capped(typeof verdict === 'object' ? { ...part, hint: verdict.reason } : part)
    })
  }
}
