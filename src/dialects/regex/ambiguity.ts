import { type CharSet, charRange, overlaps } from './char-set.ts'
import { childrenOf, type RegexNode, type Repeat, someNode } from './tree.ts'

/** From this many rounds on, a counted repeat is as bad as an endless one. */
const MANY_ROUNDS = 10
const MAX_POSITIONS = 300

/** A place in a pattern that takes one character. A successor is listed twice if two routes lead to it. */
interface Position {
  id: number
  set: CharSet
  next: Position[]
}

interface Fragment {
  first: Position[]
  last: Position[]
  optional: boolean
}

const EMPTY: Fragment = { first: [], last: [], optional: true }

/** Whether a loop can take the same text in two ways, as in `(a+)+`. Plain backtracking is then exponential. */
export function isExponential(tree: RegexNode): boolean {
  return someNode(
    tree,
    (node) =>
      node.kind === 'repeat' && node.max >= MANY_ROUNDS && someNode(node.body, offersChoice) && hasTwoRoutes(node),
  )
}

function offersChoice(node: RegexNode): boolean {
  return node.kind === 'choice' || (node.kind === 'repeat' && node.min < node.max)
}

/** Walks pairs of positions over the same characters, to see whether two routes that part can meet again. */
function hasTwoRoutes(loop: Repeat): boolean {
  const positions: Position[] = []
  looped(fragmentOf(loop.body, positions))
  if (positions.length >= MAX_POSITIONS) return false
  const pairs = new Map(positions.map((position) => [position.id * (MAX_POSITIONS + 1), [position, position] as const]))
  for (const [left, right] of pairs.values()) {
    for (const [i, a] of left.next.entries()) {
      for (const [j, b] of right.next.entries()) {
        if (!overlaps(a.set, b.set)) continue
        if (a === b && (left !== right || i !== j)) return true
        pairs.set(a.id * MAX_POSITIONS + b.id, [a, b])
      }
    }
  }
  return false
}

function fragmentOf(node: RegexNode, positions: Position[]): Fragment {
  if (positions.length >= MAX_POSITIONS) return EMPTY
  const single = (set: CharSet): Fragment => {
    const position: Position = { id: positions.length, set, next: [] }
    positions.push(position)
    return { first: [position], last: [position], optional: false }
  }
  switch (node.kind) {
    case 'text':
      return [...node.text].map((char) => single(charRange(char.codePointAt(0) ?? 0))).reduce(joined)
    case 'set':
      return single(node.set)
    case 'sequence':
      return node.items.map((item) => fragmentOf(item, positions)).reduce(joined, EMPTY)
    case 'choice':
      return node.items.map((item) => fragmentOf(item, positions)).reduce(either)
    case 'repeat':
      // Copies without positions would never reach the limit, and nested counts multiply them.
      return hasPositions(node.body) ? repeated(node, () => fragmentOf(node.body, positions)) : EMPTY
    case 'group':
      return fragmentOf(node.body, positions)
    case 'atomic': {
      // It matches in one way only, so it counts as one step that starts as its body does.
      const { first, optional } = fragmentOf(node.body, positions)
      return first.map(({ set }) => single(set)).reduce(either, { ...EMPTY, optional })
    }
    default:
      return EMPTY
  }
}

function hasPositions(node: RegexNode): boolean {
  if (node.kind === 'text' || node.kind === 'set') return true
  if (node.kind === 'look' || (node.kind === 'repeat' && node.max === 0)) return false
  return childrenOf(node).some(hasPositions)
}

function repeated({ min, max }: Repeat, copy: () => Fragment): Fragment {
  const required = Math.min(min, MANY_ROUNDS)
  let rest = max - min >= MANY_ROUNDS ? { ...looped(copy()), optional: true } : EMPTY
  if (max - min < MANY_ROUNDS) for (let i = min; i < max; i++) rest = { ...joined(copy(), rest), optional: true }
  for (let i = 0; i < required; i++) rest = joined(copy(), rest)
  return rest
}

function joined(a: Fragment, b: Fragment): Fragment {
  for (const position of a.last) position.next.push(...b.first)
  return {
    first: a.optional ? [...a.first, ...b.first] : a.first,
    last: b.optional ? [...a.last, ...b.last] : b.last,
    optional: a.optional && b.optional,
  }
}

function either(a: Fragment, b: Fragment): Fragment {
  return { first: [...a.first, ...b.first], last: [...a.last, ...b.last], optional: a.optional || b.optional }
}

function looped(fragment: Fragment): Fragment {
  for (const position of fragment.last) position.next.push(...fragment.first)
  return fragment
}
