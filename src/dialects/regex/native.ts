import { type CharSet, isEveryChar, rangesOf } from './char-set.ts'
import { lengthOf, type RegexNode, type Repeat, someNode } from './tree.ts'

export interface NativeSource {
  /** For a RegExp with the flags `su`. */
  source: string
  /** RegExp's number for each of Java's groups, since atomic groups use up numbers too. */
  groupNumbers: number[]
}

/** Writes a tree in RegExp's syntax, unless RegExp would give it another meaning than Java does. */
export function toNativeSource(tree: RegexNode): NativeSource | undefined {
  if (someNode(tree, differsFromJava)) return undefined
  const groupNumbers = [0]
  const certainGroups = new Set<number>()
  let groupCount = 0
  let isFaithful = true

  /** `certain` says that every match passes through the node. */
  function write(node: RegexNode, certain: boolean): string {
    switch (node.kind) {
      case 'text':
        return node.text.replace(/[\\^$.|?*+()[\]{}]/g, '\\$&')
      case 'set':
        return writeSet(node.set)
      case 'sequence':
        return node.items.map((item) => write(item, certain)).join('')
      case 'choice':
        return `(?:${node.items.map((item) => write(item, false)).join('|')})`
      case 'repeat':
        return writeRepeat(node, write(node.body, false))
      case 'group': {
        groupNumbers[node.index] = ++groupCount
        const body = write(node.body, certain)
        if (certain) certainGroups.add(node.index)
        return `(${body})`
      }
      case 'atomic': {
        // A look-ahead is never re-entered, so taking what it saw gives nothing back.
        const number = ++groupCount
        return `(?=(${write(node.body, certain)}))(?:\\${number})`
      }
      case 'look':
        return `(?${node.behind ? '<' : ''}${node.negated ? '!' : '='}${write(node.body, false)})`
      case 'anchor':
        return node.source
      case 'reference':
        // A reference to a group that took no part fails in Java, and passes in RegExp.
        isFaithful &&= certainGroups.has(node.index) && !node.folding
        return `(?:\\${groupNumbers[node.index]})`
      case 'previous-match-end':
        isFaithful = false
        return ''
    }
  }

  const source = write(tree, true)
  return isFaithful ? { source, groupNumbers } : undefined
}

function differsFromJava(node: RegexNode): boolean {
  const isGroup = (inner: RegexNode): boolean => inner.kind === 'group'
  // RegExp clears groups on each round of a loop, and rejects an empty round where Java ends the loop.
  if (node.kind === 'repeat') return node.max > 1 && (lengthOf(node.body).min === 0 || someNode(node.body, isGroup))
  // RegExp reads a look-behind from right to left.
  return (
    node.kind === 'look' && node.behind && someNode(node.body, (inner) => isGroup(inner) || inner.kind === 'atomic')
  )
}

function writeRepeat({ min, max, lazy }: Repeat, body: string): string {
  // Unlike `?`, a choice lets the body match the empty text.
  if (min === 0 && max === 1) return lazy ? `(?:|${body})` : `(?:${body}|)`
  return `(?:${body}){${min},${max === Infinity ? '' : max}}${lazy ? '?' : ''}`
}

function writeSet(set: CharSet): string {
  if (isEveryChar(set)) return '.'
  const ranges = [...rangesOf(set)].map(([first, last]) => `\\u{${first.toString(16)}}-\\u{${last.toString(16)}}`)
  return `[${ranges.join('')}]`
}
