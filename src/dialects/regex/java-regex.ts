import { isExponential } from './ambiguity.ts'
import { TEXT_END } from './anchors.ts'
import { isEveryChar } from './char-set.ts'
import { literalPrefixOf } from './literals.ts'
import { type ParsedRegex, parseRegex } from './parse.ts'
import { type Groups, Searcher } from './searcher.ts'
import { itemsOf, mapChildren, type RegexNode, referencedGroups, sequenceOf } from './tree.ts'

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
      whole ??= new Searcher(source, toTheEnd(withoutCaptures(parsed)), true)
      return whole.test(text)
    },
    find(text) {
      partial ??= new Searcher(source, withoutCaptures(parsed), false)
      return partial.test(text)
    },
    findAll(text) {
      capturing ??= new Searcher(source, parsed, false)
      return capturing.findAll(text)
    },
  }
}

/** A yes or no needs only the groups that back-references name. */
function withoutCaptures({ tree, groupCount }: ParsedRegex): ParsedRegex {
  const referenced = new Set(referencedGroups(tree))
  const strip = (node: RegexNode): RegexNode =>
    node.kind === 'group' && !referenced.has(node.index) ? strip(node.body) : mapChildren(node, strip)
  return { tree: strip(tree), groupCount }
}

/** Makes a match take the whole text. A final `.*` takes whatever is left, so it need not be run. */
function toTheEnd({ tree, groupCount }: ParsedRegex): ParsedRegex {
  const items = itemsOf(tree)
  const last = items.at(-1)
  const takesTheRest =
    last?.kind === 'repeat' && last.max === Infinity && last.body.kind === 'set' && isEveryChar(last.body.set)
  const ending: RegexNode[] = takesTheRest
    ? [...items.slice(0, -1), { ...last, max: last.min }]
    : [tree, { kind: 'anchor', source: TEXT_END }]
  return { tree: sequenceOf(ending), groupCount }
}
