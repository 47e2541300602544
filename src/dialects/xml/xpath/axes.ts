import { isAttribute, isText, type Scope, type XmlNode } from '../node.ts'

/** Returns true to end the walk. */
type Visit = (node: XmlNode) => boolean

/** Each visits its nodes from the nearest to the furthest, and tells whether the visitor ended the walk. */
export const AXES = {
  self: (node, visit) => visit(node),
  child: (node, visit) => siblings(node.firstChild, 'nextSibling', visit),
  parent: (node, visit) => node.parent !== undefined && visit(node.parent),
  attribute: (node, visit) => node.attributes.some((attribute) => attribute.kind === 'attribute' && visit(attribute)),
  namespace: (node, visit) => node.kind === 'element' && namespaceNodesOf(node).some(visit),
  descendant: descendants,
  'descendant-or-self': subtree,
  ancestor: (node, visit) => ancestry(node.parent, visit),
  'ancestor-or-self': ancestry,
  'following-sibling': (node, visit) => siblings(node.nextSibling, 'nextSibling', visit),
  'preceding-sibling': (node, visit) => siblings(node.previousSibling, 'previousSibling', visit),
  following: (node, visit) =>
    (isAttribute(node) && node.parent !== undefined && descendants(node.parent, visit)) ||
    ancestry(node, (ancestor) => siblings(ancestor.nextSibling, 'nextSibling', (sibling) => subtree(sibling, visit))),
  preceding: (node, visit) =>
    ancestry(node, (ancestor) =>
      siblings(ancestor.previousSibling, 'previousSibling', (sibling) => subtreeBackwards(sibling, visit)),
    ),
} satisfies Record<string, (node: XmlNode, visit: Visit) => boolean>

export type Axis = keyof typeof AXES

export function isAxis(name: string): name is Axis {
  return Object.hasOwn(AXES, name)
}

/** XPath sees neighbouring text and CDATA as one node, for which the first of them stands. */
export function continuesText(node: XmlNode): boolean {
  return isText(node) && isText(node.previousSibling)
}

function descendants(node: XmlNode, visit: Visit): boolean {
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (visit(child) || descendants(child, visit)) return true
  }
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

function siblings(start: XmlNode | undefined, direction: 'nextSibling' | 'previousSibling', visit: Visit): boolean {
  for (let node = start; node; node = node[direction]) if (visit(node)) return true
  return false
}

/** Every element has its own copies, which come between it and its attributes. */
function namespaceNodesOf(element: XmlNode): XmlNode[] {
  const declared = [...new Map(bindingsIn(element.scope))].filter(([, namespace]) => namespace !== '')
  return declared.map(([localName, value], index) => ({
    kind: 'declaration',
    name: localName,
    prefix: '',
    localName,
    namespace: '',
    value,
    attributes: [],
    children: [],
    parent: element,
    firstChild: undefined,
    nextSibling: undefined,
    previousSibling: undefined,
    scope: element.scope,
    index,
    order: element.order + (index + 1) / (declared.length + 1),
  }))
}

function bindingsIn({ namespaces, outer }: Scope): [prefix: string, namespace: string][] {
  return [...(outer ? bindingsIn(outer) : []), ...namespaces]
}
