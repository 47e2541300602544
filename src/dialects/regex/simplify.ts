import { TEXT_END } from './anchors.ts'
import { isEveryChar } from './char-set.ts'
import {
  itemsOf,
  mapChildren,
  type RegexNode,
  type Repeat,
  referencedGroups,
  sequenceOf,
  singleCharOf,
  varies,
} from './tree.ts'

/** A tree that gives the same yes or no with less work, for a match of the whole text or of any part. */
export function simplifyForVerdict(tree: RegexNode, extent: 'whole' | 'part'): { tree: RegexNode; anchored: boolean } {
  const referenced = new Set(referencedGroups(tree))
  const withoutCaptures = (node: RegexNode): RegexNode =>
    node.kind === 'group' && !referenced.has(node.index)
      ? withoutCaptures(node.body)
      : mapChildren(node, withoutCaptures)

  const items = itemsOf(withoutCaptures(tree))
  // A search may start and end anywhere, as if it had a gap on both sides.
  const isOpen = extent === 'part'
  const trimmed = trimmedAfterGaps(trimmedAfterGaps(items, isOpen).reverse(), isOpen).reverse()
  const last = trimmed.at(-1)
  // A final gap takes whatever is left, so it need not be run.
  if (isGap(last)) trimmed.splice(-1, 1, ...leastOf(last))
  else if (!isOpen) trimmed.push({ kind: 'anchor', source: TEXT_END })
  const [first, ...rest] = trimmed
  // `.*foo.*` is a search for `foo`, at which RegExp is far quicker.
  if (isGap(first) && first.min === 0 && !rest.some(varies)) return { tree: sequenceOf(rest), anchored: false }
  return { tree: sequenceOf(referenced.size > 0 ? trimmed : withSettledGaps(trimmed)), anchored: !isOpen }
}

/** Beside a gap, a repeat needs only its minimum, since the gap can take the rest: `.*\d+` is `.*\d`. */
function trimmedAfterGaps(items: RegexNode[], startsWithGap: boolean): RegexNode[] {
  let followsGap = startsWithGap
  return items.flatMap((item) => {
    const kept = followsGap && item.kind === 'repeat' && singleCharOf(item.body) ? leastOf(item) : [item]
    if (kept.length > 0) followsGap = isGap(kept[0])
    return kept
  })
}

function leastOf(repeat: Repeat): RegexNode[] {
  return repeat.min > 0 ? [{ ...repeat, max: repeat.min }] : []
}

/**
 * In `.*a.*b.*c` the first `a` is as good as any, since the next gap can span the difference. So each gap that leads to
 * something of fixed length stops at the first fit and is never tried again, which makes such patterns linear.
 */
function withSettledGaps(items: RegexNode[]): RegexNode[] {
  const stretches: RegexNode[][] = []
  for (const item of items) {
    const current = isGap(item) ? undefined : stretches.at(-1)
    if (current) current.push(item)
    else stretches.push([item])
  }
  return stretches.map((stretch) => {
    const [gap, ...rest] = stretch
    if (!isGap(gap) || rest.some(varies)) return sequenceOf(stretch)
    const search = sequenceOf([{ ...gap, lazy: true }, ...rest])
    return stretch === stretches.at(-1) ? search : { kind: 'atomic', body: search }
  })
}

/** A gap is a repeat that takes any amount of any text. */
function isGap(node: RegexNode | undefined): node is Repeat {
  return node?.kind === 'repeat' && node.max === Infinity && node.body.kind === 'set' && isEveryChar(node.body.set)
}
