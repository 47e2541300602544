import { TEXT_START } from './anchors.ts'
import { ALL_CHARS, type CharSet, charRange, NO_CHARS, overlaps, union } from './char-set.ts'
import { itemsOf, lengthOf, mapChildren, type RegexNode, type Repeat, sequenceOf } from './tree.ts'

/** The worst that a backtracking engine can do at one entry to a node. */
interface Cost {
  steps: number
  /** How often what follows the node is tried and gets past its first character. */
  exits: number
  /** Whether it reads text that it does not take, so that repeating it is not linear. */
  rereads: boolean
}

/**
 * An upper bound on the steps that RegExp takes on any text of a given length. A choice costs nothing extra if the
 * next character settles it; any other choice multiplies the work that comes after it.
 */
export function worstCaseSteps(tree: RegexNode, length: number, anchored: boolean): number {
  const [first] = itemsOf(tree)
  const starts = anchored || (first?.kind === 'anchor' && first.source === TEXT_START) ? 1 : length + 1
  const { steps, exits } = costOf(withoutSureTail(tree), NO_CHARS, length)
  return starts * (steps + exits)
}

/** Once a final repeat has its minimum, the match has succeeded and nothing is tried again. */
function withoutSureTail(node: RegexNode): RegexNode {
  if (node.kind === 'repeat' && node.body.kind === 'set') return { ...node, max: node.min }
  if (node.kind === 'group') return withoutSureTail(node.body)
  const last = node.kind === 'sequence' && node.items.at(-1)
  return last ? sequenceOf([...node.items.slice(0, -1), withoutSureTail(last)]) : node
}

/** `follow` holds the characters that what comes next may start with. */
function costOf(node: RegexNode, follow: CharSet, length: number): Cost {
  switch (node.kind) {
    case 'sequence':
      return costOfSequence(node.items, follow, length)
    case 'choice':
      return costOfChoice(node.items, follow, length)
    case 'repeat':
      return costOfRepeat(node, follow, length)
    case 'group':
      return costOf(node.body, follow, length)
    case 'atomic': {
      const { steps, exits, rereads } = costOf(node.body, NO_CHARS, length)
      return { steps: 2 * steps, exits: 1, rereads: rereads || exits > 1 }
    }
    case 'look': {
      const { steps } = costOf(node.behind ? reversed(node.body) : node.body, NO_CHARS, length)
      return { steps: steps + 1, exits: 1, rereads: true }
    }
    case 'reference':
      return { steps: length, exits: 1, rereads: true }
    case 'text':
      // Tries at different positions overlap only where the text repeats its first character.
      return { steps: node.text.split(node.text.charAt(0)).length, exits: 1, rereads: false }
    default:
      return { steps: 1, exits: 1, rereads: false }
  }
}

function costOfSequence(items: RegexNode[], follow: CharSet, length: number): Cost {
  const total: Cost = { steps: 0, exits: 1, rereads: false }
  let next = follow
  for (const item of items.toReversed()) {
    const cost = costOf(item, next, length)
    total.steps = cost.steps + cost.exits * total.steps
    total.exits *= cost.exits
    total.rereads ||= cost.rereads
    next = firstChars(item, next)
  }
  return total
}

function costOfChoice(items: RegexNode[], follow: CharSet, length: number): Cost {
  const total: Cost = { steps: 1, exits: 0, rereads: false }
  let isSettled = items.filter((item) => lengthOf(item).min === 0).length < 2
  let seen = NO_CHARS
  let mostExits = 1
  for (const item of items) {
    const first = firstChars(item, follow)
    isSettled &&= !overlaps(seen, first)
    seen = union(seen, first)
    const cost = costOf(item, follow, length)
    total.steps += cost.steps
    total.exits += cost.exits
    total.rereads ||= cost.rereads
    mostExits = Math.max(mostExits, cost.exits)
  }
  return isSettled ? { ...total, exits: mostExits } : total
}

function costOfRepeat({ body, min, max }: Repeat, follow: CharSet, length: number): Cost {
  const first = firstChars(body, NO_CHARS)
  const once = costOf(body, max > 1 ? union(first, follow) : follow, length)
  const rounds = Math.min(max, length + 1)
  const isSettled = !overlaps(first, follow) && lengthOf(body).min > 0
  const stops = isSettled ? 1 : Math.min(max - min, length) + 1
  const paths = once.exits === 1 ? 1 : once.exits ** rounds
  const isLinear = paths === 1 && !once.rereads
  const steps = paths * rounds * (once.steps + 1)
  return {
    steps: 1 + (isLinear ? Math.min(steps, 2 * length + once.steps) : steps),
    exits: paths * stops,
    rereads: once.rereads,
  }
}

/** The characters at which a node, with what follows it, can do more than fail at once. */
function firstChars(node: RegexNode, follow: CharSet): CharSet {
  switch (node.kind) {
    case 'text':
      return charRange(node.text.codePointAt(0) ?? 0)
    case 'set':
      return node.set
    case 'sequence':
      return node.items.reduceRight((next, item) => firstChars(item, next), follow)
    case 'choice':
      return node.items.reduce((all, item) => union(all, firstChars(item, follow)), NO_CHARS)
    case 'repeat':
      return union(firstChars(node.body, follow), node.min === 0 ? follow : NO_CHARS)
    case 'group':
    case 'atomic':
      return firstChars(node.body, follow)
    case 'look':
    case 'reference':
      return ALL_CHARS
    default:
      return follow
  }
}

/** A look-behind as RegExp reads it. */
function reversed(node: RegexNode): RegexNode {
  if (node.kind === 'text') return { kind: 'text', text: [...node.text].reverse().join('') }
  if (node.kind === 'sequence') return sequenceOf(node.items.map(reversed).reverse())
  return node.kind === 'look' ? node : mapChildren(node, reversed)
}
