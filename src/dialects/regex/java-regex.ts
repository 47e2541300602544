import { isExponential } from './ambiguity.ts'
import { literalPrefixOf } from './literals.ts'
import { parseRegex } from './parse.ts'
import { type Groups, Searcher } from './searcher.ts'
import { simplifyForVerdict } from './simplify.ts'

export { RegexSyntaxError, RegexTimeoutError } from './errors.ts'

export interface JavaRegexOptions {
  dotAll?: boolean
  ignoreCase?: boolean
}

/** A pattern of java.util.regex. No match stalls: the rare one that would throws RegexTimeoutError. */
export interface JavaRegex {
  readonly source: string
  /** Every whole match starts with this text. */
  readonly literalPrefix: string
  /** Whether it is of the kind that makes backtracking exponential, such as `(a+)+`, and so deserves a warning. */
  readonly risky: boolean
  /** Whether the whole text matches. */
  matches(text: string): boolean
  /** Whether some part of the text matches. */
  find(text: string): boolean
  /** Every match in turn: its whole text, then its groups. */
  findAll(text: string): Groups[]
}

/** Throws RegexSyntaxError. Only parsing happens here; the rest waits for the first match, which most stubs never see. */
export function compileJavaRegex(source: string, { dotAll, ignoreCase }: JavaRegexOptions = {}): JavaRegex {
  const parsed = parseRegex(source, `${dotAll ? 's' : ''}${ignoreCase ? 'i' : ''}`)
  let whole: Searcher | undefined
  let partial: Searcher | undefined
  let capturing: Searcher | undefined
  return {
    source,
    literalPrefix: literalPrefixOf(parsed.tree),
    risky: isExponential(parsed.tree),
    matches(text) {
      whole ??= new Searcher(source, { ...parsed, tree: simplifyForVerdict(parsed.tree, 'whole') }, true)
      return whole.test(text)
    },
    find(text) {
      partial ??= new Searcher(source, { ...parsed, tree: simplifyForVerdict(parsed.tree, 'part') }, false)
      return partial.test(text)
    },
    findAll(text) {
      capturing ??= new Searcher(source, parsed, false)
      return capturing.findAll(text)
    },
  }
}
