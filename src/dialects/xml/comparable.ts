import { compareText } from '../compare-text.ts'
import { javaTrim } from '../java-trim.ts'
import type { Compared } from './difference.ts'
import { isText, namespaceIn, type XmlNode } from './node.ts'

const XSI = '{http://www.w3.org/2001/XMLSchema-instance}'
export const XSI_TYPE = `${XSI}type`
export const SCHEMA_LOCATION = `${XSI}schemaLocation`
export const NO_NAMESPACE_SCHEMA_LOCATION = `${XSI}noNamespaceSchemaLocation`

export interface Reading {
  namespaceAwareness: 'STRICT' | 'NONE' | 'LEGACY'
  ignoreOrderOfSameNode: boolean
}

/** By name, which starts with `{namespace}` if there is one. */
type Attributes = ReadonlyMap<string, Compared>

const NO_ATTRIBUTES: Attributes = new Map()

/** A node as equality sees it: trimmed, without comments, and with its children sorted. Parts are made on demand. */
export class Comparable implements Compared {
  readonly source: XmlNode
  readonly name: string
  readonly value: string
  readonly #reading: Reading
  #attributes: Attributes | undefined
  #children: Comparable[] | undefined

  constructor(source: XmlNode, reading: Reading, value = '') {
    this.source = source
    this.name = isText(source) ? '#text' : reading.namespaceAwareness === 'NONE' ? source.name : source.localName
    this.value = value
    this.#reading = reading
  }

  get kind(): XmlNode['kind'] {
    return kindOf(this.source, this.#reading)
  }

  /** The legacy reading drops prefixes, which leaves each element in the default namespace. */
  get namespace(): string {
    const { namespaceAwareness } = this.#reading
    if (namespaceAwareness === 'NONE') return ''
    return namespaceAwareness === 'LEGACY' ? namespaceIn(this.source.scope, '') : this.source.namespace
  }

  get attributes(): Attributes {
    this.#attributes ??= attributesOf(this.source, this.#reading)
    return this.#attributes
  }

  get children(): Comparable[] {
    if (!this.#children) {
      const reading = this.#reading
      const children: Comparable[] = []
      forEachSignificantChild(this.source, reading, (child, value) =>
        children.push(new Comparable(child, reading, value)),
      )
      this.#children = sorted(children, reading)
    }
    return this.#children
  }
}

/** Only the legacy reading takes CDATA for text. */
function kindOf({ kind }: XmlNode, { namespaceAwareness }: Reading): XmlNode['kind'] {
  return kind === 'cdata' && namespaceAwareness === 'LEGACY' ? 'text' : kind
}

/** Leaves out comments and blank text, and gives each value trimmed. Text on both sides of a comment is one text. */
function forEachSignificantChild(
  node: XmlNode,
  reading: Reading,
  visit: (child: XmlNode, value: string) => void,
): void {
  let next = node.firstChild
  while (next) {
    const child = next
    const kind = kindOf(child, reading)
    let { value } = child
    for (next = child.nextSibling; kind === 'text' && next; next = next.nextSibling) {
      if (kindOf(next, reading) === 'text') value += next.value
      else if (next.kind !== 'comment') break
    }
    value = javaTrim(value)
    if (isText(child) ? value !== '' : kind !== 'comment') visit(child, value)
  }
}

function sorted(children: Comparable[], reading: Reading): Comparable[] {
  if (!reading.ignoreOrderOfSameNode || children.length < 2) return children.sort((a, b) => compareText(a.name, b.name))
  return children
    .map((child) => ({ child, text: textWithin(child.source, child.value, reading) }))
    .sort((a, b) => compareText(a.child.name, b.child.name) || compareText(a.text, b.text))
    .map(({ child }) => child)
}

function textWithin(node: XmlNode, ownValue: string, reading: Reading): string {
  let text = isText(node) ? ownValue : ''
  forEachSignificantChild(node, reading, (child, value) => {
    text += textWithin(child, value, reading)
  })
  return text
}

function attributesOf(element: XmlNode, { namespaceAwareness }: Reading): Attributes {
  const sources = element.attributes
  if (sources.length === 0) return NO_ATTRIBUTES
  const attributes = new Map<string, Compared>()
  for (const source of sources) {
    if (source.kind === 'declaration' && namespaceAwareness !== 'NONE') continue
    const isQualified = namespaceAwareness === 'STRICT' && source.namespace !== ''
    const key = isQualified ? `{${source.namespace}}${source.localName}` : source.name
    const value = javaTrim(source.value)
    attributes.set(key, {
      source,
      kind: source.kind,
      value: key === XSI_TYPE ? resolveTypeName(value, element) : value,
    })
  }
  return attributes
}

function resolveTypeName(name: string, element: XmlNode): string {
  const colon = name.indexOf(':')
  const namespace = namespaceIn(element.scope, name.slice(0, Math.max(0, colon)))
  return `${namespace ? `{${namespace}}` : ''}${name.slice(colon + 1)}`
}
