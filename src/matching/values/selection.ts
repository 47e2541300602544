import { DialectError } from '../../dialects/dialect-error.ts'
import type { RegexBudget } from '../../dialects/regex/budget.ts'
import type { RequestView } from '../../model/request.ts'
import type { ValuePattern } from '../../model/request-pattern.ts'
import type { IndexKey } from '../index-key.ts'
import { describeInline } from './describe-pattern.ts'
import { TextSearch } from './text-search.ts'
import type { Explanation, Subject, ValueMatcher } from './value-matcher.ts'

/** A JSONPath or XPath expression. */
export interface Selector {
  readonly expression: string
  /** Selectors with the same name select the same. */
  readonly name: string
  /** Whether selecting may go through the whole document. */
  readonly costly: boolean
  /** The texts of what is found; undefined if the subject is not a document of the right kind. */
  select(subject: Subject, budget?: RegexBudget): readonly string[] | undefined
  /** Why `select` gave undefined. */
  whyUnreadable(subject: Subject): string
  /** Whether it finds something that counts when there is no sub-matcher. */
  finds(subject: Subject, budget: RegexBudget): boolean
  /** What a body holds if anything is found in it. */
  keys(): IndexKey[]
}

/** The pattern for what an expression selects, and its matcher. */
export interface SubMatcher {
  pattern: ValuePattern
  matcher: ValueMatcher
}

const MAX_TEXTS_SHOWN = 10
const MANY_TEXTS = 1000
const SEARCHES: RequestView<Map<readonly string[], TextSearch>> = { read: () => new Map() }
const SELECTED: RequestView<Map<string, readonly string[] | undefined>> = { read: () => new Map() }

/** The expression must find something, and if there is a sub-matcher, any one of the texts found must pass it. */
export function selectionMatcher(selector: Selector, inner: SubMatcher | undefined): ValueMatcher {
  // Only a direct `absent` is asked when nothing is found: not one inside `or`, nor a negative operator.
  const wantsNothing = inner !== undefined && 'absent' in inner.pattern
  return {
    matches(subject, services, budget) {
      if (subject === undefined) return wantsNothing
      if (!inner) return selector.finds(subject, budget)
      const texts = selectOnce(selector, subject, budget)
      if (!texts) return false
      if (wantsNothing) return texts.length === 0
      if (selector.costly && noneContains(inner.matcher.requiredPart, texts, subject)) return false
      return texts.some((text) => inner.matcher.matches(text, services, budget))
    },
    keys(field) {
      if (!field.isBody || wantsNothing) return []
      const selected = {
        label: selector.name,
        costly: selector.costly,
        read: (body: Subject) => textsOrNone(selector, body),
      }
      return [...selector.keys(), ...(inner?.matcher.keys?.(selected) ?? [])]
    },
    explain: (subject, matches) => explainSelection(selector, inner, subject, matches),
  }
}

/** Stubs often differ only in what they ask of one expression, and a large body is searched once for all of them. */
function selectOnce(selector: Selector, subject: Subject, budget?: RegexBudget): readonly string[] | undefined {
  if (!selector.costly || typeof subject === 'string') return selector.select(subject, budget)
  const selected = subject.view(SELECTED)
  if (!selected.has(selector.name)) selected.set(selector.name, selector.select(subject, budget ?? subject.regexBudget))
  return selected.get(selector.name)
}

/** A short cut for a selection of many texts, which are searched as one. False says nothing. */
function noneContains(part: string | undefined, texts: readonly string[], subject: Subject): boolean {
  if (part === undefined || texts.length < MANY_TEXTS || typeof subject === 'string') return false
  const searches = subject.view(SEARCHES)
  const search = searches.get(texts) ?? new TextSearch(texts.join('\n'))
  searches.set(texts, search)
  return !search.includes(part)
}

/** A selection that gives up makes no stub match, so for the index it selects nothing. */
function textsOrNone(selector: Selector, body: Subject): readonly string[] {
  try {
    return selectOnce(selector, body) ?? []
  } catch (error) {
    if (error instanceof DialectError) return []
    throw error
  }
}

function explainSelection(
  selector: Selector,
  inner: SubMatcher | undefined,
  subject: Subject,
  matches: boolean,
): Explanation {
  const texts = selectOnce(selector, subject)
  if (!texts) return { hint: selector.whyUnreadable(subject) }
  const found = texts.length > 0 ? texts.slice(0, MAX_TEXTS_SHOWN).join(', ') : undefined
  if (matches) return { actual: found }
  const expected = inner ? describeInline(inner.pattern) : 'something'
  const detail = texts.length === 1 ? inner?.matcher.explain?.(texts[0] as string, false) : undefined
  const within = detail?.differences?.map((one) => ({ ...one, path: `${selector.expression} > ${one.path}` }))
  return { differences: within ?? [{ path: selector.expression, expected, actual: found }], hint: detail?.hint }
}
