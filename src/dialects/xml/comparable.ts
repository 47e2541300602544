import { javaTrim } from '../java-trim.ts'
import { compareText, namespaceIn, type XmlNode } from './node.ts'

const XSI = '{http://www.w3.org/2001/XMLSchema-instance}'
export const XSI_TYPE = `${XSI}type`
export const SCHEMA_LOCATION = `${XSI}schemaLocation`
export const NO_NAMESPACE_SCHEMA_LOCATION = `${XSI}noNamespaceSchemaLocation`

export interface Reading {
  namespaceAwareness: 'STRICT' | 'NONE' | 'LEGACY'
  ignoreOrderOfSameNode: boolean
}

export interface ComparableAttribute {
  source: XmlNode
  value: string
}

/** By name, which starts with `{namespace}` if there is one. */
type Attributes = ReadonlyMap<string, ComparableAttribute>

const NO_ATTRIBUTES: Attributes = new Map()

/** A node as equality sees it: trimmed, without comments, and with its children sorted. Parts are made on demand. */
export class Comparable {
  readonly source: XmlNode
  readonly name: string
  readonly namespace: string
  readonly value: string
  readonly #reading: Reading
  #attributes: Attributes | undefined
  #children: Comparable[] | undefined

  constructor(source: XmlNode, reading: Reading) {
    const name = reading.namespaceAwareness === 'NONE' ? source.name : source.localName
    this.source = source
    this.name = source.kind === 'cdata' ? '#text' : name
    this.namespace = namespaceOf(source, reading)
    this.value = javaTrim(source.value)
    this.#reading = reading
  }

  get attributes(): Attributes {
    this.#attributes ??= this.source.attributes.length > 0 ? attributesOf(this.source, this.#reading) : NO_ATTRIBUTES
    return this.#attributes
  }

  get children(): Comparable[] {
    this.#children ??= sorted(
      significantChildren(this.source, this.#reading).map((child) => new Comparable(child, this.#reading)),
      this.#reading,
    )
    return this.#children
  }
}

/** The legacy reading drops prefixes, which leaves each element in the default namespace. */
function namespaceOf(node: XmlNode, { namespaceAwareness }: Reading): string {
  if (namespaceAwareness === 'NONE') return ''
  return namespaceAwareness === 'LEGACY' ? namespaceIn(node.scope, '') : node.namespace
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
  return children.filter(({ kind, value }) => (kind !== 'text' && kind !== 'cdata') || javaTrim(value) !== '')
}

function sorted(children: Comparable[], reading: Reading): Comparable[] {
  if (!reading.ignoreOrderOfSameNode || children.length < 2) return children.sort((a, b) => compareText(a.name, b.name))
  return children
    .map((child) => ({ child, text: textWithin(child.source, reading) }))
    .sort((a, b) => compareText(a.child.name, b.child.name) || compareText(a.text, b.text))
    .map(({ child }) => child)
}

function textWithin(node: XmlNode, reading: Reading): string {
  if (node.kind !== 'element') return node.kind === 'instruction' ? '' : javaTrim(node.value)
  return significantChildren(node, reading).reduce((text, child) => text + textWithin(child, reading), '')
}

function attributesOf(element: XmlNode, { namespaceAwareness }: Reading): Attributes {
  const attributes = new Map<string, ComparableAttribute>()
  for (const source of element.attributes) {
    if (source.kind === 'declaration' && namespaceAwareness !== 'NONE') continue
    const isQualified = namespaceAwareness === 'STRICT' && source.namespace !== ''
    const key = isQualified ? `{${source.namespace}}${source.localName}` : source.name
    const value = javaTrim(source.value)
    attributes.set(key, { source, value: key === XSI_TYPE ? resolveTypeName(value, element) : value })
  }
  return attributes
}

function resolveTypeName(name: string, element: XmlNode): string {
  const colon = name.indexOf(':')
  const namespace = namespaceIn(element.scope, name.slice(0, Math.max(0, colon)))
  return `${namespace ? `{${namespace}}` : ''}${name.slice(colon + 1)}`
}
