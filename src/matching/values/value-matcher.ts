import { attempt, DialectError } from '../../dialects/dialect-error.ts'
import type { RegexBudget } from '../../dialects/regex/budget.ts'
import type { MockRequest, RequestView } from '../../model/request.ts'
import type { InnerServices } from '../../model/services.ts'
import type { ComparedPart } from '../comparison.ts'
import type { IndexKey } from '../index-key.ts'

/** What a matcher looks at: a text, or the body of a request, whose parsed forms the request keeps. */
export type Subject = string | MockRequest

/** A place in a request that holds values, such as a header, a parameter or the body. */
export interface Field {
  readonly label: string
  /** Tells the index which fields read the same values, where the label does not. */
  readonly name?: string
  /** Empty if the request has no such value. */
  read(request: MockRequest): readonly Subject[]
  /** Whether its one subject is the request itself. */
  readonly isBody?: boolean
  /** Whether reading it may go through the whole body. */
  readonly costly?: boolean
  /** A hint for a request that has no such value, if there is a likely cause. */
  whyMissing?(request: MockRequest): string | undefined
}

/** A compiled value pattern. Its subject is undefined when the value is missing. */
export interface ValueMatcher {
  /** A text that every subject that matches contains. */
  readonly requiredPart?: string
  matches(subject: Subject | undefined, services: InnerServices, budget: RegexBudget): boolean
  /** What a request must hold for some value of this field to match. */
  keys?(field: Field): IndexKey[]
  /** What the matcher can add to the plain texts of both sides. */
  explain?(subject: Subject, matches: boolean): Explanation
}

export type Explanation = Partial<Pick<ComparedPart, 'actual' | 'differences' | 'hint'>>

export const NEVER: ValueMatcher = { matches: () => false }

export function textOf(subject: Subject): string {
  return typeof subject === 'string' ? subject : subject.text
}

/** A matcher of text, which a missing value fails. */
export function textMatcher(
  test: (text: string, services: InnerServices, budget: RegexBudget) => boolean,
): ValueMatcher {
  return { matches: (subject, services, budget) => subject !== undefined && test(textOf(subject), services, budget) }
}

/** Gives the parser's message, which says where the text goes wrong. `view` is that parser's outcome for a body. */
export function whyUnreadable(
  subject: Subject,
  format: string,
  parse: (text: string) => unknown,
  view: RequestView<unknown>,
): string {
  const outcome = typeof subject === 'string' ? attempt(parse, subject) : subject.view(view)
  return outcome instanceof DialectError ? `This is not ${format}: ${outcome.message}` : `This is not ${format}.`
}
