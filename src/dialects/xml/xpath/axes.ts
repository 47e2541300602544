import { isText, type Scope, type XmlNode } from '../node.ts'

/** Returns true to end the walk. */
type Visit = (node: XmlNode) => boolean

/** Each visits its nodes from the nearest to the furthest, and tells whether the visitor ended the walk. */
export const AXES = {
  self: (node, visit) => visit(node),
  child: (node, visit) => node.children.some(visit),
  parent: (node, visit) => node.parent !== undefined && visit(node.parent),
  attribute: (node, visit) => node.attributes.some((attribute) => attribute.kind === 'attribute' && visit(attribute)),
  namespace: (node, visit) => node.kind === 'element' && namespaceNodesOf(node).some(visit),
  descendant: descendants,
  'descendant-or-self': subtree,
  ancestor: (node, visit) => ancestry(node.parent, visit),
  'ancestor-or-self': ancestry,
  'following-sibling': (node, visit) => siblings(node, 1, visit),
  'preceding-sibling': (node, visit) => siblings(node, -1, visit),
  following: (node, visit) =>
    (!isChild(node) && node.parent !== undefined && descendants(node.parent, visit)) ||
    ancestry(node, (ancestor) => siblings(ancestor, 1, (sibling) => subtree(sibling, visit))),
  preceding: (node, visit) =>
    ancestry(node, (ancestor) => siblings(ancestor, -1, (sibling) => subtreeBackwards(sibling, visit))),
} satisfies Record<string, (node: XmlNode, visit: Visit) => boolean>

export type Axis = keyof typeof AXES

export function isAxis(name: string): name is Axis {
  return Object.hasOwn(AXES, name)
}

/** XPath sees neighbouring text and CDATA as one node, for which the first of them stands. */
export function continuesText(node: XmlNode): boolean {
  return node.index > 0 && isText(node) && isText(node.parent?.children[node.index - 1])
}

function descendants(node: XmlNode, visit: Visit): boolean {
  for (const child of node.children) if (visit(child) || descendants(child, visit)) return true
  return false
}

function subtree(node: XmlNode, visit: Visit): boolean {
  return visit(node) || descendants(node, visit)
}

function subtreeBackwards(node: XmlNode, visit: Visit): boolean {
  return node.children.findLast((child) => subtreeBackwards(child, visit)) !== undefined || visit(node)
}

function ancestry(start: XmlNode | undefined, visit: Visit): boolean {
  for (let node = start; node; node = node.parent) if (visit(node)) return true
  return false
}

function siblings(node: XmlNode, direction: 1 | -1, visit: Visit): boolean {
  const all = isChild(node) ? (node.parent?.children ?? []) : []
  for (let index = node.index + direction; ; index += direction) {
    const sibling = all[index]
    if (!sibling || visit(sibling)) return sibling !== undefined
  }
}

function isChild(node: XmlNode): boolean {
  return node.kind !== 'attribute' && node.kind !== 'declaration'
}

/** Every element has its own copies, which come between it and its attributes. */
function namespaceNodesOf(element: XmlNode): XmlNode[] {
  const declared = [...new Map(bindingsIn(element.scope))].filter(([, namespace]) => namespace !== '')
  return declared.map(([localName, value], index) => ({
    kind: 'declaration',
    name: localName,
    localName,
    namespace: '',
    value,
    attributes: [],
    children: [],
    parent: element,
    scope: element.scope,
    index,
    order: element.order + (index + 1) / (declared.length + 1),
  }))
}

function bindingsIn({ namespaces, outer }: Scope): [prefix: string, namespace: string][] {
  return [...(outer ? bindingsIn(outer) : []), ...namespaces]
}
