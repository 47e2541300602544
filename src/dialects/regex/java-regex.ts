import { isExponential } from './ambiguity.ts'
import type { RegexBudget } from './budget.ts'
import { literalPrefixOf, literalsOf } from './literals.ts'
import { parseRegex } from './parse.ts'
import { type Groups, Searcher } from './searcher.ts'
import { simplifyForVerdict } from './simplify.ts'

export { RegexTimeoutError } from './errors.ts'

export interface JavaRegexOptions {
  dotAll?: boolean
  ignoreCase?: boolean
}

/** A pattern of java.util.regex. No match stalls: the rare one that would throws RegexTimeoutError. */
export interface JavaRegex {
  readonly source: string
  /** Every whole match starts with this text. */
  readonly literalPrefix: string
  /** Every match holds each of these texts. */
  readonly literals: readonly string[]
  /** Whether it is of the kind that makes backtracking exponential, such as `(a+)+`, and so deserves a warning. */
  readonly risky: boolean
  /** Whether the whole text matches. Without a budget to share, the match has one of its own. */
  matches(text: string, budget?: RegexBudget): boolean
  /** Whether some part of the text matches. */
  find(text: string, budget?: RegexBudget): boolean
  /** Every match in turn: its whole text, then its groups. */
  findAll(text: string): Groups[]
}

/** Throws RegexSyntaxError. */
export function compileJavaRegex(source: string, { dotAll, ignoreCase }: JavaRegexOptions = {}): JavaRegex {
  return new LazyRegex(source, `${dotAll ? 's' : ''}${ignoreCase ? 'i' : ''}`)
}

/** Most stubs of a large folder are never tried, so a pattern is only checked at first, and not even its tree is kept. */
class LazyRegex implements JavaRegex {
  readonly source: string
  readonly literalPrefix: string
  readonly risky: boolean
  readonly #flags: string
  #literals: string[] | undefined
  #whole: Searcher | undefined
  #part: Searcher | undefined
  #groups: Searcher | undefined

  constructor(source: string, flags: string) {
    const { tree } = parseRegex(source, flags)
    this.source = source
    this.literalPrefix = literalPrefixOf(tree)
    this.risky = isExponential(tree)
    this.#flags = flags
  }

  get literals(): readonly string[] {
    this.#literals ??= literalsOf(parseRegex(this.source, this.#flags).tree)
    return this.#literals
  }

  matches(text: string, budget?: RegexBudget): boolean {
    this.#whole ??= this.#searcher('whole')
    return this.#whole.test(text, budget)
  }

  find(text: string, budget?: RegexBudget): boolean {
    this.#part ??= this.#searcher('part')
    return this.#part.test(text, budget)
  }

  findAll(text: string): Groups[] {
    this.#groups ??= new Searcher(this.source, parseRegex(this.source, this.#flags), false)
    return this.#groups.findAll(text)
  }

  #searcher(extent: 'whole' | 'part'): Searcher {
    const { tree, groupCount } = parseRegex(this.source, this.#flags)
    const simplified = simplifyForVerdict(tree, extent)
    return new Searcher(this.source, { tree: simplified.tree, groupCount }, simplified.anchored)
  }
}
