import { contains } from '../dialects/regex/char-set.ts'
import { parseRegex } from '../dialects/regex/parse.ts'
import { type RegexNode, someNode } from '../dialects/regex/tree.ts'
import { GAP, type Sketch, sketchOf, WIDE_GAP } from './sketch.ts'

const SLASH = '/'.charCodeAt(0)

/** The sketch of a Java regular expression: `/users/\d+/posts.*` is `/users/`, a gap, `/posts` and a wide gap. */
export function sketchOfRegex(source: string): Sketch {
  return sketchOf(piecesOf(parseRegex(source, 's').tree))
}

function piecesOf(node: RegexNode): string[] {
  switch (node.kind) {
    case 'text':
      return [node.text]
    case 'sequence':
      return node.items.flatMap(piecesOf)
    case 'group':
    case 'atomic':
      return piecesOf(node.body)
    case 'anchor':
    case 'look':
    case 'previous-match-end':
      return []
    default:
      return [someNode(node, mayTakeSlash) ? WIDE_GAP : GAP]
  }
}

function mayTakeSlash(node: RegexNode): boolean {
  if (node.kind === 'text') return node.text.includes('/')
  return node.kind === 'set' ? contains(node.set, SLASH) : node.kind === 'reference'
}
