import { PathTemplate } from '../../dialects/path-template.ts'
import type { RegexBudget } from '../../dialects/regex/budget.ts'
import type { MockRequest } from '../../model/request.ts'
import { type RequestPattern, URL_KEYS } from '../../model/request-pattern.ts'
import { COST } from '../comparison.ts'
import type { Examination, Verdict } from '../examination.ts'
import type { IndexKey, Probe } from '../index-key.ts'
import { sketchOfRegex } from '../regex-sketch.ts'
import type { Site } from '../site.ts'
import { GAP, misfit, type Sketch, sketchOf, WIDE_GAP } from '../sketch.ts'
import { keysOfSketch, type UrlPart } from '../sketch-keys.ts'
import type { Condition, Description } from './condition.ts'
import { hintOnUrl, type UrlForm } from './url-hints.ts'

const WHOLE: Record<UrlPart, Probe> = {
  path: { name: 'path', read: ({ path }) => path },
  url: { name: 'url', read: ({ url }) => url },
}

/** A wrong query matters less than a wrong path. */
const QUERY_SHARE = 0.05
/** How far off a URL may be that has all of a pattern's literal text and still does not match. */
const HIDDEN_MISFIT = 0.3

/** Undefined if the pattern takes any URL, or if its URL was refused. */
export function compileUrlCondition(pattern: RequestPattern, site: Site): UrlCondition | undefined {
  const form = URL_KEYS.find((key) => pattern[key] !== undefined)
  if (!form) return undefined
  const source = pattern[form] as string
  if (form === 'url' || form === 'urlPath') return new UrlCondition(pattern, form, source)
  if (form === 'urlPathTemplate') {
    const template = new PathTemplate(source)
    return new UrlCondition(pattern, form, sketchOfTemplate(template), template)
  }
  try {
    const regex = site.at(form).compileRegex(source)
    return new UrlCondition(pattern, form, sketchOfRegex(source), regex)
  } catch (error) {
    site.at(form).blame(error)
    return undefined
  }
}

export class UrlCondition implements Condition {
  readonly #part: UrlPart
  /** The sketch without its query, for an exact URL that has one. */
  readonly #pathSketch: Sketch

  constructor(
    readonly pattern: RequestPattern,
    readonly form: UrlForm,
    readonly sketch: Sketch,
    /** None for an exact URL or path, which is its sketch. */
    readonly matcher?: { matches(text: string, budget?: RegexBudget): boolean },
  ) {
    this.#part = form === 'url' || form === 'urlPattern' ? 'url' : 'path'
    const queryAt = this.matcher ? -1 : sketch.indexOf('?')
    this.#pathSketch = queryAt < 0 ? sketch : sketch.slice(0, queryAt)
  }

  get template(): PathTemplate | undefined {
    return this.matcher instanceof PathTemplate ? this.matcher : undefined
  }

  holds(request: MockRequest): boolean {
    const text = this.#textOf(request)
    return this.matcher ? this.matcher.matches(text, request.regexBudget) : text === this.sketch
  }

  keys(): IndexKey[] {
    return this.matcher ? keysOfSketch(this.sketch, this.#part) : [{ probe: WHOLE[this.#part], value: this.sketch }]
  }

  evidentCost({ request }: Examination): number {
    const text = this.#textOf(request)
    if (this.matcher) return costOf(misfit(this.sketch, text))
    const pathMisfit = misfit(this.#pathSketch, request.path)
    if (pathMisfit > 0) return costOf(QUERY_SHARE + (1 - QUERY_SHARE) * pathMisfit)
    return costOf(QUERY_SHARE * misfit(this.sketch, text))
  }

  hiddenCost(request: MockRequest): number {
    const unexplained = Math.max(0, 1 - this.sketch.length / this.#textOf(request).length)
    return COST.similarUrl + COST.unrelatedUrl * HIDDEN_MISFIT * unexplained
  }

  describe({ request }: Examination, verdict: Verdict): Description {
    const source = this.pattern[this.form] as string
    const hint = typeof verdict === 'boolean' ? hintOnUrl(this, request, verdict) : undefined
    return { label: `URL (${this.form})`, expected: source, actual: request.url, hint }
  }

  #textOf(request: MockRequest): string {
    return this.#part === 'url' ? request.url : request.path
  }
}

function costOf(howFar: number): number {
  return howFar === 0 ? 0 : COST.similarUrl + COST.unrelatedUrl * howFar
}

function sketchOfTemplate({ literals, variables }: PathTemplate): Sketch {
  const gapBefore = (at: number): string => (at === 0 ? '' : variables[at - 1] === '**' ? WIDE_GAP : GAP)
  return sketchOf(literals.map((literal, at) => gapBefore(at) + literal))
}
