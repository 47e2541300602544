import type { CharSet } from './char-set.ts'
import type { CaseFolding } from './letter-case.ts'

/** A pattern with its flags already applied: no node depends on a mode. */
export type RegexNode =
  | { kind: 'text'; text: string }
  | { kind: 'set'; set: CharSet }
  | { kind: 'sequence'; items: RegexNode[] }
  | { kind: 'choice'; items: RegexNode[] }
  | Repeat
  | { kind: 'group'; index: number; body: RegexNode }
  | { kind: 'atomic'; body: RegexNode }
  | Look
  /** A test of the position, as the source of a RegExp that takes no text. */
  | { kind: 'anchor'; source: string }
  | { kind: 'previous-match-end' }
  | { kind: 'reference'; index: number; folding: CaseFolding | undefined }

export interface Repeat {
  kind: 'repeat'
  body: RegexNode
  min: number
  max: number
  lazy: boolean
}

export interface Look {
  kind: 'look'
  body: RegexNode
  behind: boolean
  negated: boolean
}

export function sequenceOf(nodes: RegexNode[]): RegexNode {
  const items: RegexNode[] = []
  for (const node of nodes) {
    for (const item of itemsOf(node)) {
      const last = items.at(-1)
      if (last?.kind !== 'text' || item.kind !== 'text') items.push(item)
      else items[items.length - 1] = { kind: 'text', text: last.text + item.text }
    }
  }
  return items.length === 1 && items[0] ? items[0] : { kind: 'sequence', items }
}

/** A node read as a sequence. */
export function itemsOf(node: RegexNode): RegexNode[] {
  return node.kind === 'sequence' ? node.items : [node]
}

export function childrenOf(node: RegexNode): RegexNode[] {
  if ('items' in node) return node.items
  return 'body' in node ? [node.body] : []
}

export function mapChildren(node: RegexNode, change: (child: RegexNode) => RegexNode): RegexNode {
  if (node.kind === 'sequence') return sequenceOf(node.items.map(change))
  if (node.kind === 'choice') return { kind: 'choice', items: node.items.map(change) }
  return 'body' in node ? { ...node, body: change(node.body) } : node
}

export function someNode(node: RegexNode, test: (node: RegexNode) => boolean): boolean {
  if (test(node)) return true
  if ('body' in node) return someNode(node.body, test)
  return 'items' in node && node.items.some((item) => someNode(item, test))
}

/** Whether a node can take different numbers of code points, or the same number in different ways. */
export function varies(node: RegexNode): boolean {
  if (node.kind === 'choice' || (node.kind === 'repeat' && node.min < node.max)) return true
  return node.kind !== 'look' && childrenOf(node).some(varies)
}

/** The groups that back-references name. */
export function referencedGroups(node: RegexNode): number[] {
  if (node.kind === 'reference') return [node.index]
  return someNode(node, ({ kind }) => kind === 'reference') ? childrenOf(node).flatMap(referencedGroups) : []
}

/** Bounds on the number of UTF-16 units that a node takes. */
export function lengthOf(node: RegexNode): { min: number; max: number } {
  switch (node.kind) {
    case 'text':
      return { min: node.text.length, max: node.text.length }
    case 'set':
      return { min: 1, max: (node.set.at(-1) ?? 0) > 0x10000 ? 2 : 1 }
    case 'sequence':
      return node.items.map(lengthOf).reduce((a, b) => ({ min: a.min + b.min, max: a.max + b.max }), { min: 0, max: 0 })
    case 'choice':
      return node.items.map(lengthOf).reduce((a, b) => ({ min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) }))
    case 'repeat': {
      const { min, max } = lengthOf(node.body)
      return { min: min * node.min, max: max && node.max && max * node.max }
    }
    case 'group':
    case 'atomic':
      return lengthOf(node.body)
    case 'reference':
      return { min: 0, max: Infinity }
    default:
      return { min: 0, max: 0 }
  }
}

/** The set of a node that always takes exactly one code point. */
export function singleCharOf(node: RegexNode): CharSet | undefined {
  if (node.kind === 'set') return node.set
  if (node.kind !== 'text' || node.text.length > 1) return undefined
  return [node.text.charCodeAt(0), node.text.charCodeAt(0) + 1]
}
