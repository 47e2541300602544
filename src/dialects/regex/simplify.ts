import { TEXT_END } from './anchors.ts'
import { isEveryChar } from './char-set.ts'
import { itemsOf, mapChildren, type RegexNode, type Repeat, referencedGroups, sequenceOf, varies } from './tree.ts'

/** A tree that gives the same yes or no with less work, for a match of the whole text or of any part. */
export function simplifyForVerdict(tree: RegexNode, extent: 'whole' | 'part'): RegexNode {
  const referenced = new Set(referencedGroups(tree))
  const withoutCaptures = (node: RegexNode): RegexNode =>
    node.kind === 'group' && !referenced.has(node.index)
      ? withoutCaptures(node.body)
      : mapChildren(node, withoutCaptures)

  const items = [...itemsOf(withoutCaptures(tree))]
  const last = items.at(-1)
  // A final `.*` takes whatever is left, so it need not be run.
  if (isGap(last)) items.splice(-1, 1, ...(last.min > 0 ? [{ ...last, max: last.min }] : []))
  else if (extent === 'whole') items.push({ kind: 'anchor', source: TEXT_END })
  return sequenceOf(referenced.size > 0 ? items : withSettledGaps(items))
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

function isGap(node: RegexNode | undefined): node is Repeat {
  return node?.kind === 'repeat' && node.max === Infinity && node.body.kind === 'set' && isEveryChar(node.body.set)
}
