import { isAttribute, isText, type XmlNode } from './node.ts'

/** A node, with the kind and the value that equality takes it to have. */
export interface Compared {
  readonly source: XmlNode
  readonly kind: XmlNode['kind']
  readonly value: string
}

/** Two nodes that differ in one aspect, or one that has no counterpart. */
export interface Difference {
  aspect: 'node' | 'namespace' | 'value'
  expected?: Compared
  actual?: Compared
}

/** A difference in words. A side that has nothing at the path is left out. */
export interface XmlDifference {
  path: string
  expected?: string
  actual?: string
}

export function describeDifference({ aspect, expected, actual }: Difference): XmlDifference {
  return {
    path: pathTo((expected ?? actual)?.source),
    ...(expected && { expected: describe(expected, aspect) }),
    ...(actual && { actual: describe(actual, aspect) }),
  }
}

function describe({ source: { name, namespace }, kind, value }: Compared, aspect: Difference['aspect']): string {
  if (aspect === 'namespace') return namespace ? `namespace ${namespace}` : 'no namespace'
  if (kind === 'element') return `<${name}>`
  if (kind === 'instruction') return `<?${name} ${value}?>`
  return kind === 'cdata' && aspect === 'node' ? `<![CDATA[${value}]]>` : value
}

function pathTo(node: XmlNode | undefined): string {
  if (!node?.parent) return ''
  const above = pathTo(node.parent)
  if (isAttribute(node)) return `${above}/@${node.name}`
  if (node.kind !== 'element') return `${above}/${isText(node) ? 'text()' : 'processing-instruction()'}`
  return `${above}/${node.name}${positionAmongNamesakes(node)}`
}

/** `[2]` for the second, and nothing for an element that is the only one of its name. */
function positionAmongNamesakes({ name, order, parent }: XmlNode): string {
  let before = 0
  for (let sibling = parent?.firstChild; sibling; sibling = sibling.nextSibling) {
    if (sibling.order === order && before > 0) return `[${before + 1}]`
    if (sibling.order === order || sibling.kind !== 'element' || sibling.name !== name) continue
    if (sibling.order > order) return '[1]'
    before++
  }
  return ''
}
