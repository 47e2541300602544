import { compareText, namespaceIn, prefixOf, trimSpace, type XmlNode } from './node.ts'

const XSI = '{http://www.w3.org/2001/XMLSchema-instance}'
export const XSI_TYPE = `${XSI}type`
export const SCHEMA_LOCATION = `${XSI}schemaLocation`
export const NO_NAMESPACE_SCHEMA_LOCATION = `${XSI}noNamespaceSchemaLocation`

export interface Reading {
  namespaceAwareness: 'STRICT' | 'NONE' | 'LEGACY'
  ignoreOrderOfSameNode: boolean
}

/** A node as equality sees it: trimmed, without comments, and with its children sorted. */
export interface Comparable {
  source: XmlNode
  name: string
  namespace: string
  value: string
  /** By name, which starts with `{namespace}` if there is one. */
  attributes: ReadonlyMap<string, ComparableAttribute>
  children: Comparable[]
}

export interface ComparableAttribute {
  source: XmlNode
  value: string
}

const NO_ATTRIBUTES: Comparable['attributes'] = new Map()

export function toComparable(node: XmlNode, reading: Reading): Comparable {
  const { namespaceAwareness } = reading
  const heedsNamespace = namespaceAwareness === 'STRICT' || (namespaceAwareness === 'LEGACY' && !prefixOf(node))
  const children = significantChildren(node, reading).map((child) => toComparable(child, reading))
  const name = namespaceAwareness === 'NONE' ? node.name : node.localName
  return {
    source: node,
    name: node.kind === 'cdata' ? '#text' : name,
    namespace: heedsNamespace ? node.namespace : '',
    value: trimSpace(node.value),
    attributes: node.attributes.length > 0 ? attributesOf(node, reading) : NO_ATTRIBUTES,
    children: children.length > 1 ? sorted(children, reading) : children,
  }
}

/** Text on both sides of a comment is one text. Only the legacy reading takes CDATA for text. */
function significantChildren(node: XmlNode, { namespaceAwareness }: Reading): XmlNode[] {
  const children: XmlNode[] = []
  for (const given of node.children) {
    const child: XmlNode =
      given.kind === 'cdata' && namespaceAwareness === 'LEGACY' ? { ...given, kind: 'text' } : given
    const last = children.at(-1)
    const continuesLast = child.kind === 'text' && last?.kind === 'text'
    if (continuesLast) children[children.length - 1] = { ...last, value: last.value + child.value }
    else if (child.kind !== 'comment') children.push(child)
  }
  return children.filter(({ kind, value }) => (kind !== 'text' && kind !== 'cdata') || trimSpace(value) !== '')
}

function sorted(children: Comparable[], { ignoreOrderOfSameNode }: Reading): Comparable[] {
  if (!ignoreOrderOfSameNode) return children.sort((a, b) => compareText(a.name, b.name))
  return children
    .map((child) => ({ child, text: textWithin(child) }))
    .sort((a, b) => compareText(a.child.name, b.child.name) || compareText(a.text, b.text))
    .map(({ child }) => child)
}

function textWithin({ source, value, children }: Comparable): string {
  if (source.kind === 'instruction') return ''
  const inDocumentOrder = children.length > 1 ? children.toSorted((a, b) => a.source.order - b.source.order) : children
  return inDocumentOrder.reduce((text, child) => text + textWithin(child), value)
}

function attributesOf(element: XmlNode, { namespaceAwareness }: Reading): Comparable['attributes'] {
  const attributes = new Map<string, ComparableAttribute>()
  for (const source of element.attributes) {
    if (source.kind === 'declaration' && namespaceAwareness !== 'NONE') continue
    const isQualified = namespaceAwareness === 'STRICT' && source.namespace !== ''
    const key = isQualified ? `{${source.namespace}}${source.localName}` : source.name
    const value = trimSpace(source.value)
    attributes.set(key, { source, value: key === XSI_TYPE ? resolveTypeName(value, element) : value })
  }
  return attributes
}

function resolveTypeName(name: string, element: XmlNode): string {
  const colon = name.indexOf(':')
  const namespace = namespaceIn(element.scope, name.slice(0, Math.max(0, colon)))
  return `${namespace ? `{${namespace}}` : ''}${name.slice(colon + 1)}`
}
