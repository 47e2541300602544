import { javaTrim } from '../java-trim.ts'
import { Cursor } from './cursor.ts'
import { Doctype, FORBIDDEN_CHAR } from './doctype.ts'
import { compareText, DOCUMENT_SCOPE, namespaceIn, prefixOf, type Scope, type XmlNode } from './node.ts'

const MAX_DEPTH = 500
const MAX_ATTRIBUTES = 10_000
/** About 15 MB of ordinary XML. Each takes some 150 bytes of memory. */
const MAX_NODES = 2_000_000
const NO_NODES: readonly XmlNode[] = []
const CHAR_DATA = /[^<&]+/y
const XML_DECLARATION =
  /<\?xml\s+version\s*=\s*(["'])1\.[01]\1(?:\s+encoding\s*=\s*(["'])[^"']*\2)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*\?>/y

export interface ParsedXml {
  root: XmlNode
  /** The first name whose prefix nothing declares. Only readers that heed namespaces refuse such a document. */
  unboundName: string | undefined
  /** Elements by the value of an attribute that the DOCTYPE declares to be an ID. */
  ids: ReadonlyMap<string, XmlNode>
}

/** An element or document whose children are being read. */
interface Container {
  node: XmlNode
  /** Where its children start among the pending nodes. */
  start: number
  depth: number
}

/** Parses XML 1.0 that is already decoded, so a declared encoding is ignored. Throws if it is not well formed. */
export function parseXmlTree(text: string): ParsedXml {
  return new Parser().parse(new Cursor(text.replace(/\r\n?/g, '\n')))
}

class Parser {
  readonly #doctype = new Doctype()
  readonly #ids = new Map<string, XmlNode>()
  /** The children of all open elements. A list for each would be mostly spare capacity, and keep the collector busy. */
  readonly #pending: XmlNode[] = []
  #unboundName: string | undefined
  #nodeCount = 0

  parse(cursor: Cursor): ParsedXml {
    const root = this.#node('document', '#document', '', undefined)
    const top: Container = { node: root, start: 0, depth: 0 }
    cursor.take(XML_DECLARATION)
    this.#readOutsideRoot(cursor, top)
    if (cursor.accept('<!DOCTYPE')) this.#doctype.read(cursor)
    this.#readOutsideRoot(cursor, top)
    if (!cursor.accept('<')) cursor.fail('Expected the `<` of the root element')
    this.#readElement(cursor, top)
    this.#readOutsideRoot(cursor, top)
    if (!cursor.done) cursor.fail('Nothing but comments may follow the root element')
    cursor.index = cursor.text.search(FORBIDDEN_CHAR)
    if (cursor.index >= 0) cursor.fail('XML does not allow this character')
    root.children = this.#pending
    return { root, unboundName: this.#unboundName, ids: this.#ids }
  }

  #readOutsideRoot(cursor: Cursor, top: Container): void {
    do cursor.skipSpace()
    while (this.#readAside(cursor, top))
  }

  /** Reads a comment or processing instruction, if one is next. */
  #readAside(cursor: Cursor, into: Container): boolean {
    if (cursor.accept('<!--')) this.#append(into, 'comment', '#comment', cursor.takeComment())
    else if (cursor.accept('<?')) {
      const target = cursor.takeName()
      if (target.toLowerCase() === 'xml') cursor.fail('`<?xml version="1.0"?>` must be well formed and come first')
      if (!cursor.skipSpace() && !cursor.sees('?>')) cursor.fail('Expected a space or `?>`')
      this.#append(into, 'instruction', target, cursor.takeUntil('?>'))
    } else return false
    return true
  }

  /** Reads an element after its `<`. */
  #readElement(cursor: Cursor, into: Container): void {
    if (into.depth >= MAX_DEPTH) cursor.failLimit(`Elements are nested more than ${MAX_DEPTH} deep`)
    const element = this.#append(into, 'element', cursor.takeName(), '')
    this.#readAttributes(cursor, element)
    element.scope = scopeOf(element)
    this.#resolve(element, element.scope)
    for (const attribute of element.attributes) {
      if (attribute.kind === 'attribute' && attribute.name.includes(':')) this.#resolve(attribute, element.scope)
    }
    if (cursor.accept('/>')) return
    cursor.expect('>')
    const content: Container = { node: element, start: this.#pending.length, depth: into.depth + 1 }
    this.#readContent(cursor, content)
    element.children = this.#pending.splice(content.start)
    const isClosed = cursor.accept('</') && cursor.accept(element.name)
    cursor.skipSpace()
    if (!isClosed || !cursor.accept('>')) cursor.fail(`Expected \`</${element.name}>\``)
  }

  #readAttributes(cursor: Cursor, element: XmlNode): void {
    const start = this.#pending.length
    while (cursor.skipSpace() && !cursor.sees('>') && !cursor.sees('/')) {
      if (this.#pending.length - start >= MAX_ATTRIBUTES)
        cursor.failLimit(`An element has more than ${MAX_ATTRIBUTES} attributes`)
      const name = cursor.takeName()
      cursor.skipSpace()
      cursor.expect('=')
      cursor.skipSpace()
      this.#pending.push(this.#attribute(name, this.#doctype.readAttributeValue(cursor), element))
    }
    if (this.#doctype.attributeRules.size > 0) this.#applyDeclarations(start, element, cursor)
    if (this.#pending.length === start) return
    element.attributes = inOrderOfName(this.#pending.splice(start), element, cursor)
  }

  /** Applies the DOCTYPE's types and default values to the attributes that are pending from `start` on. */
  #applyDeclarations(start: number, element: XmlNode, cursor: Cursor): void {
    const given = new Map(this.#pending.slice(start).map((attribute) => [attribute.name, attribute]))
    for (const [name, { type, fallback }] of this.#doctype.attributeRules.get(element.name) ?? []) {
      let attribute = given.get(name)
      if (!attribute) {
        this.#doctype.charge(fallback ?? '', cursor)
        if (fallback === undefined) continue
        attribute = this.#attribute(name, fallback, element)
        this.#pending.push(attribute)
      }
      if (type !== 'CDATA') attribute.value = javaTrim(attribute.value).replace(/ +/g, ' ')
      if (type === 'ID') this.#ids.set(attribute.value, element)
    }
  }

  #attribute(name: string, value: string, element: XmlNode): XmlNode {
    const isDeclaration = name === 'xmlns' || name.startsWith('xmlns:')
    const attribute = this.#node(isDeclaration ? 'declaration' : 'attribute', name, value, element)
    if (isDeclaration) attribute.localName = name.slice('xmlns:'.length)
    return attribute
  }

  /** Reads up to an end tag, or to the end of the text. */
  #readContent(cursor: Cursor, into: Container): void {
    while (!cursor.done) {
      if (this.#nodeCount > MAX_NODES)
        cursor.failLimit(`There are more than ${MAX_NODES} elements, attributes and texts`)
      const sign = cursor.text[cursor.index]
      const next = cursor.text[cursor.index + 1]
      if (sign === '&') {
        const char = this.#doctype.readReference(cursor, (entity) => this.#readEntity(entity, into))
        this.#appendText(into, char)
      } else if (sign !== '<') {
        const text = cursor.take(CHAR_DATA)
        if (text.includes(']]>')) cursor.fail('In text, `]]>` is written `]]&gt;`')
        this.#appendText(into, text)
      } else if (next === '/') return
      else if (next !== '!' && next !== '?') {
        cursor.index++
        this.#readElement(cursor, into)
      } else if (cursor.accept('<![CDATA[')) this.#append(into, 'cdata', '#cdata-section', cursor.takeUntil(']]>'))
      else if (!this.#readAside(cursor, into)) cursor.fail('Expected `<!--` or `<![CDATA[`')
    }
  }

  /** An entity may hold markup, so its content goes straight into the tree and no text is left over. */
  #readEntity(entity: Cursor, into: Container): string {
    this.#readContent(entity, into)
    return entity.done ? '' : entity.fail('An entity closes an element that it did not open')
  }

  #resolve(node: XmlNode, scope: Scope): void {
    node.localName = node.name.slice(node.name.indexOf(':') + 1)
    const prefix = prefixOf(node)
    node.namespace = namespaceIn(scope, prefix)
    if (prefix && !node.namespace) this.#unboundName ??= node.name
  }

  #appendText(into: Container, text: string): void {
    const last = this.#pending.length > into.start ? this.#pending.at(-1) : undefined
    if (last?.kind === 'text') last.value += text
    else if (text) this.#append(into, 'text', '#text', text)
  }

  #append(into: Container, kind: XmlNode['kind'], name: string, value: string): XmlNode {
    const node = this.#node(kind, name, value, into.node)
    node.index = this.#pending.push(node) - 1 - into.start
    return node
  }

  #node(kind: XmlNode['kind'], name: string, value: string, parent: XmlNode | undefined): XmlNode {
    const order = this.#nodeCount++
    return {
      kind,
      name,
      localName: name,
      namespace: '',
      value,
      attributes: NO_NODES,
      children: NO_NODES,
      parent,
      scope: parent?.scope ?? DOCUMENT_SCOPE,
      index: 0,
      order,
    }
  }
}

/** Java's DOM keeps attributes by name, and that order shows in XPath results and in print. */
function inOrderOfName(attributes: XmlNode[], element: XmlNode, cursor: Cursor): XmlNode[] {
  if (attributes.every(({ name }, index) => index === 0 || name > (attributes[index - 1] as XmlNode).name))
    return attributes
  attributes.sort((a, b) => compareText(a.name, b.name))
  for (const [index, attribute] of attributes.entries()) {
    if (attribute.name === attributes[index + 1]?.name)
      cursor.fail(`The attribute \`${attribute.name}\` is given twice`)
    attribute.order = element.order + 1 + index
  }
  return attributes
}

function scopeOf({ attributes, scope: outer }: XmlNode): Scope {
  if (!attributes.some(({ kind }) => kind === 'declaration')) return outer
  const declarations = attributes.filter(({ kind }) => kind === 'declaration')
  return { namespaces: new Map(declarations.map(({ localName, value }) => [localName, value])), outer }
}
