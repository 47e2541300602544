import { DialectError } from '../../../dialects/dialect-error.ts'
import { type CharSet, charRange, complement, intersection, rangesOf } from '../../../dialects/regex/char-set.ts'
import { compileJavaRegex } from '../../../dialects/regex/java-regex.ts'
import { parseRegex } from '../../../dialects/regex/parse.ts'
import { childrenOf, type RegexNode, type Repeat, someNode } from '../../../dialects/regex/tree.ts'
import { seededRandom } from '../../../model/seeded-random.ts'
import { Dice } from './dice.ts'
import { MAX_TEXT_LENGTH } from './options.ts'

type Draw = (dice: Dice, groups: (string | undefined)[]) => string

/** How many more times than it must a part repeats, at most. */
const MAX_EXTRA_REPEATS = 8
const TRIES_AT_LOAD = 2000
const TRIES_PER_VALUE = 20
const STEPS_AT_LOAD = 1_000_000

/** Of a class such as `.` or `[^,]`, the first of these that it has any of is used. */
const PREFERRED: CharSet[] = [charRange(0x20, 0x7e), charRange(0xa1, 0xd7ff), complement(charRange(0xd800, 0xdfff))]

/** What a text that follows the rest of the pattern may yet fail. */
const CONDITIONS = new Set<RegexNode['kind']>(['look', 'anchor', 'atomic', 'reference', 'previous-match-end'])

/** Gives a maker of texts that a Java regular expression matches in full. Throws `DialectError` if it can make none. */
export function compilePattern(source: string): (dice: Dice) => string {
  const { tree } = parseRegex(source, '')
  const size = greatestSize(tree, new Map())
  if (size > MAX_TEXT_LENGTH) {
    throw new DialectError(
      `it repeats too much: a value could take more than the limit of ${MAX_TEXT_LENGTH} characters`,
    )
  }
  const draw = compile(tree)
  if (!someNode(tree, ({ kind }) => CONDITIONS.has(kind))) return (dice) => draw(dice, [])

  const regex = compileJavaRegex(source)
  function search(dice: Dice, tries: number): string | undefined {
    for (let tried = 0; tried < tries; tried++) {
      const text = draw(dice, [])
      if (regex.matches(text)) return text
    }
    return undefined
  }
  // Found now, so that a pattern which is hard to satisfy fails when its stub is added, and never for a request.
  const spare = search(new Dice(seededRandom(0)), Math.min(TRIES_AT_LOAD, STEPS_AT_LOAD / size))
  if (spare === undefined) throw new DialectError('no text was found that matches it; try a simpler one')
  return (dice) => search(dice, TRIES_PER_VALUE) ?? spare
}

function compile(node: RegexNode): Draw {
  const draw = compileKind(node)
  return (dice, groups) => {
    dice.countSteps(1)
    return draw(dice, groups)
  }
}

function compileKind(node: RegexNode): Draw {
  switch (node.kind) {
    case 'text':
      return () => node.text
    case 'set':
      return compileSet(node.set)
    case 'sequence': {
      const items = node.items.map(compile)
      return (dice, groups) => items.reduce((text, item) => text + item(dice, groups), '')
    }
    case 'choice': {
      const items = node.items.map(compile)
      return (dice, groups) => dice.pick(items)(dice, groups)
    }
    case 'repeat': {
      const body = compile(node.body)
      return (dice, groups) =>
        Array.from({ length: dice.between(node.min, mostRepeats(node)) }, () => body(dice, groups)).join('')
    }
    case 'group': {
      const body = compile(node.body)
      return (dice, groups) => {
        groups[node.index] = body(dice, groups)
        return groups[node.index] as string
      }
    }
    case 'atomic':
      return compile(node.body)
    case 'reference':
      return (_, groups) => groups[node.index] ?? ''
    default:
      return () => ''
  }
}

function compileSet(set: CharSet): Draw {
  const usable = PREFERRED.map((preferred) => intersection(set, preferred)).find(({ length }) => length > 0)
  if (!usable) throw new DialectError('it has a class with no characters in it')
  const ranges = [...rangesOf(usable)]
  const count = ranges.reduce((sum, [first, last]) => sum + last - first + 1, 0)
  return (dice) => {
    let offset = dice.between(0, count - 1)
    for (const [first, last] of ranges) {
      if (first + offset <= last) return String.fromCodePoint(first + offset)
      offset -= last - first + 1
    }
    return ''
  }
}

function mostRepeats({ min, max }: Repeat): number {
  return Math.min(max, min + MAX_EXTRA_REPEATS)
}

/** A bound on both the characters that a node gives and the steps that it takes. */
function greatestSize(node: RegexNode, groups: Map<number, number>): number {
  if (node.kind === 'text') return Math.max(1, node.text.length)
  if (node.kind === 'reference') {
    const size = groups.get(node.index)
    // In a loop, such a group could double each time round.
    if (size === undefined) throw new DialectError(`it refers to group ${node.index} before that group ends`)
    return size
  }
  const sizes = childrenOf(node).map((child) => greatestSize(child, groups))
  const inner = sizes.reduce((all, size) => (node.kind === 'choice' ? Math.max(all, size) : all + size), 0)
  const size = 1 + (node.kind === 'repeat' ? Math.min(inner, Number.MAX_VALUE) * mostRepeats(node) : inner)
  if (node.kind === 'group') groups.set(node.index, size)
  return size
}
