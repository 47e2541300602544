import { lengthOf, type RegexNode } from './tree.ts'

/** The text that every match starts with. */
export function literalPrefixOf(tree: RegexNode): string {
  let prefix = ''
  for (const step of stepsOf(tree)) {
    if (step.kind === 'text') prefix += step.text
    else if (step.kind === 'choice') return prefix + step.items.map(literalPrefixOf).reduce(commonPrefix)
    else if (lengthOf(step).max > 0) break
  }
  return prefix
}

/** The texts that every match holds, in order. */
export function literalsOf(tree: RegexNode): string[] {
  return stepsOf(tree)
    .filter((step) => step.kind === 'text')
    .map((step) => step.text)
}

/** A quick test that most texts without a match fail: do they hold the pattern's literal parts, in order? */
export function compileLiteralFilter(tree: RegexNode): (text: string) => boolean {
  const literals = literalsOf(tree)
  return (text) => {
    let position = 0
    for (const literal of literals) {
      const found = text.indexOf(literal, position)
      if (found < 0) return false
      position = found + literal.length
    }
    return true
  }
}

/** The nodes that every match passes through, in order. */
function stepsOf(node: RegexNode, steps: RegexNode[] = []): RegexNode[] {
  if (node.kind === 'sequence') for (const item of node.items) stepsOf(item, steps)
  else if (node.kind === 'group' || node.kind === 'atomic') stepsOf(node.body, steps)
  else steps.push(node)
  return steps
}

function commonPrefix(a: string, b: string): string {
  let length = 0
  while (length < a.length && a[length] === b[length]) length++
  return a.slice(0, length)
}
