import { javaTrim } from '../java-trim.ts'
import { isText, type XmlNode } from './node.ts'

/** Two nodes that differ in one aspect, or one that has no counterpart. */
export interface Difference {
  aspect: 'node' | 'namespace' | 'value'
  expected?: XmlNode
  actual?: XmlNode
}

/** A difference in words. A side that has nothing at the path is left out. */
export interface XmlDifference {
  path: string
  expected?: string
  actual?: string
}

export function describeDifference({ aspect, expected, actual }: Difference): XmlDifference {
  return {
    path: pathTo(expected ?? actual),
    ...(expected && { expected: describe(expected, aspect) }),
    ...(actual && { actual: describe(actual, aspect) }),
  }
}

function describe(node: XmlNode, aspect: Difference['aspect']): string {
  if (aspect === 'namespace') return node.namespace ? `namespace ${node.namespace}` : 'no namespace'
  if (node.kind === 'element') return `<${node.name}>`
  if (node.kind === 'instruction') return `<?${node.name} ${node.value}?>`
  return node.kind === 'cdata' && aspect === 'node' ? `<![CDATA[${node.value}]]>` : javaTrim(node.value)
}

function pathTo(node: XmlNode | undefined): string {
  if (!node?.parent) return ''
  const above = pathTo(node.parent)
  if (node.kind === 'attribute' || node.kind === 'declaration') return `${above}/@${node.name}`
  if (node.kind !== 'element') return `${above}/${isText(node) ? 'text()' : 'processing-instruction()'}`
  const isNamesake = (sibling: XmlNode): boolean => sibling.kind === 'element' && sibling.name === node.name
  const siblings = node.parent.children
  const position = siblings.slice(0, node.index + 1).filter(isNamesake).length
  const isOnly = position === 1 && siblings.findLast(isNamesake) === node
  return `${above}/${node.name}${isOnly ? '' : `[${position}]`}`
}
