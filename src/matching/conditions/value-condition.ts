import { DialectError } from '../../dialects/dialect-error.ts'
import type { MockRequest } from '../../model/request.ts'
import type { MultiValuePattern } from '../../model/request-pattern.ts'
import type { InnerServices } from '../../model/services.ts'
import { COST } from '../comparison.ts'
import type { Examination, Verdict } from '../examination.ts'
import { type IndexKey, MAX_KEYS } from '../index-key.ts'
import { describePattern } from '../values/describe-pattern.ts'
import { type Explanation, type Field, type Subject, textOf, type ValueMatcher } from '../values/value-matcher.ts'
import type { Condition, Description } from './condition.ts'

/** Each matcher must find a value in a field that passes it. A plain pattern has one, `includes` and `hasExactly` more. */
export class ValueCondition implements Condition {
  /** The one matcher of a plain pattern, which alone is asked about a missing value. */
  readonly #only: ValueMatcher | undefined
  /** Kept only from the first miss on, since the index has no use for them afterwards. */
  #keys: IndexKey[] | undefined

  constructor(
    readonly field: Field,
    readonly pattern: MultiValuePattern,
    readonly matchers: readonly ValueMatcher[],
  ) {
    this.#only = 'includes' in pattern || 'hasExactly' in pattern ? undefined : matchers[0]
  }

  /** @param budget For a part of a multipart body, that of the whole request. */
  holds(request: MockRequest, services: InnerServices, budget = request.regexBudget): boolean {
    const subjects = this.field.read(request)
    const isPassed = (matcher: ValueMatcher): boolean =>
      subjects.some((subject) => matcher.matches(subject, services, budget))
    if (this.#only) return subjects.length > 0 ? isPassed(this.#only) : this.#only.matches(undefined, services, budget)
    if (subjects.length === 0 || ('hasExactly' in this.pattern && subjects.length !== this.matchers.length))
      return false
    return this.matchers.every(isPassed)
  }

  keys(): IndexKey[] {
    return this.#keys ?? this.matchers.flatMap((matcher) => matcher.keys?.(this.field) ?? []).slice(0, MAX_KEYS)
  }

  evidentCost(examination: Examination): number {
    this.#keys ??= this.keys()
    return examination.costOfKeys(this.#keys)
  }

  hiddenCost(): number {
    return COST.value
  }

  describe({ request }: Examination, verdict: Verdict): Description {
    const { label, isBody } = this.field
    const expected = describePattern(this.pattern)
    const subjects = this.field.read(request)
    if (subjects.length === 0) {
      return {
        label,
        expected,
        actual: isBody ? '(empty)' : '(absent)',
        hint: verdict ? undefined : this.field.whyMissing?.(request),
      }
    }
    const { actual = subjects.map(textOf).join('\n'), ...notes } = this.#explain(subjects, verdict)
    return { label, expected, actual, ...notes }
  }

  #explain([subject, ...others]: readonly Subject[], verdict: Verdict): Explanation {
    if (subject === undefined || others.length > 0 || this.matchers.length !== 1 || typeof verdict !== 'boolean')
      return {}
    try {
      return this.matchers[0]?.explain?.(subject, verdict) ?? {}
    } catch (error) {
      // Listing every difference can run into a limit that the first difference kept the match from.
      if (error instanceof DialectError) return { hint: error.message }
      throw error
    }
  }
}
