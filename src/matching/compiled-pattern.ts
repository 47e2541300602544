import { DialectError } from '../dialects/dialect-error.ts'
import type { Problem } from '../model/errors.ts'
import type { MockRequest } from '../model/request.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import type { InnerServices } from '../model/services.ts'
import { type ComparedPart, type Comparison, capped, distanceOf } from './comparison.ts'
import type { Condition } from './conditions/condition.ts'
import type { UrlCondition } from './conditions/url-condition.ts'
import { Examination, GIVEN_UP, verdictOf } from './examination.ts'
import { type IndexKey, MAX_KEYS } from './index-key.ts'

const NO_CONDITIONS: readonly Condition[] = []

/** A request pattern that is ready for use. */
export class CompiledPattern {
  // Not all in one list: most patterns have only these two, and a list is two more misses in the processor's cache.
  readonly #method: Condition
  readonly #url: UrlCondition | undefined
  readonly #others: readonly Condition[]

  /** @param others In the order in which they are tried and indexed, after the method and the URL. */
  constructor(
    readonly pattern: RequestPattern,
    /** What is allowed but likely to surprise, such as a regular expression that can run away. */
    readonly warnings: readonly Problem[],
    method: Condition,
    url: UrlCondition | undefined,
    others: readonly Condition[],
  ) {
    this.#method = method
    this.#url = url
    // A copy has no spare room to grow in, which counts with many stubs.
    this.#others = others.length > 0 ? others.slice() : NO_CONDITIONS
  }

  /** Throws only what a custom matcher throws. */
  matches(request: MockRequest, services: InnerServices): boolean {
    if (!this.#method.holds(request, services) || (this.#url && !holds(this.#url, request, services))) return false
    for (const condition of this.#others) if (!holds(condition, request, services)) return false
    return true
  }

  /** The values of a `urlPathTemplate`'s variables, for a request that matches. */
  pathVariables(request: MockRequest): ReadonlyMap<string, string> | undefined {
    return this.#url?.template?.read(request.path)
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
    let cost = this.#method.evidentCost(examination)
    if (this.#url && cost < limit) cost += this.#url.evidentCost(examination)
    for (const condition of this.#others) {
      if (cost >= limit) break
      cost += condition.evidentCost(examination)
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

  get #conditions(): Condition[] {
    return this.#url ? [this.#method, this.#url, ...this.#others] : [this.#method, ...this.#others]
  }
}

/** A condition that has to give up does not hold. */
function holds(condition: Condition, request: MockRequest, services: InnerServices): boolean {
  try {
    return condition.holds(request, services)
  } catch (error) {
    if (!(error instanceof DialectError)) throw error
    request.view(GIVEN_UP).set(condition, verdictOf(error))
    return false
  }
}
