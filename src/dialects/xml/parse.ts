import { Cursor } from './cursor.ts'
import { Doctype, FORBIDDEN_CHAR } from './doctype.ts'
import { DOCUMENT_SCOPE, namespaceIn, prefixOf, type Scope, trimSpace, type XmlNode } from './node.ts'

const MAX_DEPTH = 500
const MAX_ATTRIBUTES = 10_000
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
  children: XmlNode[]
  depth: number
}

/** Parses XML 1.0 that is already decoded, so a declared encoding is ignored. Throws if it is not well formed. */
export function parseXmlTree(text: string): ParsedXml {
  return new Parser().parse(new Cursor(text.replace(/\r\n?/g, '\n')))
}

class Parser {
  readonly #doctype = new Doctype()
  readonly #ids = new Map<string, XmlNode>()
  #unboundName: string | undefined
  #nodeCount = 0

  parse(cursor: Cursor): ParsedXml {
    const root = this.#node('document', '#document', '', undefined)
    const top: Container = { node: root, children: [], depth: 0 }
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
    root.children = top.children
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
    if (into.depth >= MAX_DEPTH) cursor.fail(`Elements are nested more than ${MAX_DEPTH} deep`)
    const element = this.#append(into, 'element', cursor.takeName(), '')
    this.#readAttributes(cursor, element)
    element.scope = scopeOf(element)
    this.#resolve(element, element.scope)
    for (const attribute of element.attributes) {
      if (attribute.kind === 'attribute' && attribute.name.includes(':')) this.#resolve(attribute, element.scope)
    }
    if (cursor.accept('/>')) return
    cursor.expect('>')
    const content: Container = { node: element, children: [], depth: into.depth + 1 }
    this.#readContent(cursor, content)
    // A copy has no spare capacity, which is most of the memory of a list of one.
    element.children = content.children.slice()
    const isClosed = cursor.accept('</') && cursor.accept(element.name)
    cursor.skipSpace()
    if (!isClosed || !cursor.accept('>')) cursor.fail(`Expected \`</${element.name}>\``)
  }

  #readAttributes(cursor: Cursor, element: XmlNode): void {
    let values: Map<string, string> | undefined
    while (cursor.skipSpace() && !cursor.sees('>') && !cursor.sees('/')) {
      values ??= new Map()
      const name = cursor.takeName()
      if (values.has(name)) cursor.fail(`The attribute \`${name}\` is given twice`)
      if (values.size >= MAX_ATTRIBUTES) cursor.fail(`An element has more than ${MAX_ATTRIBUTES} attributes`)
      cursor.skipSpace()
      cursor.expect('=')
      cursor.skipSpace()
      values.set(name, this.#doctype.readAttributeValue(cursor))
    }
    if (this.#doctype.attributeRules.size > 0) values = this.#withDeclaredValues(values ?? new Map(), element, cursor)
    if (!values) return
    // Java's DOM keeps attributes by name, and that order shows in XPath results and in print.
    const names = values.size > 1 ? [...values.keys()].sort() : [...values.keys()]
    element.attributes = names.map((name) => {
      const isDeclaration = name === 'xmlns' || name.startsWith('xmlns:')
      const attribute = this.#node(isDeclaration ? 'declaration' : 'attribute', name, values.get(name) ?? '', element)
      if (isDeclaration) attribute.localName = name.slice('xmlns:'.length)
      return attribute
    })
  }

  #withDeclaredValues(values: Map<string, string>, element: XmlNode, cursor: Cursor): Map<string, string> {
    for (const [name, { type, fallback }] of this.#doctype.attributeRules.get(element.name) ?? []) {
      if (!values.has(name)) this.#doctype.charge(fallback ?? '', cursor)
      const value = values.get(name) ?? fallback
      if (value === undefined) continue
      values.set(name, type === 'CDATA' ? value : trimSpace(value).replace(/ +/g, ' '))
      if (type === 'ID') this.#ids.set(trimSpace(value), element)
    }
    return values
  }

  /** Reads up to an end tag, or to the end of the text. */
  #readContent(cursor: Cursor, into: Container): void {
    while (!cursor.done) {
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
    const last = into.children.at(-1)
    if (last?.kind === 'text') last.value += text
    else if (text) this.#append(into, 'text', '#text', text)
  }

  #append(into: Container, kind: XmlNode['kind'], name: string, value: string): XmlNode {
    const node = this.#node(kind, name, value, into.node)
    node.index = into.children.push(node) - 1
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

function scopeOf({ attributes, scope: outer }: XmlNode): Scope {
  if (!attributes.some(({ kind }) => kind === 'declaration')) return outer
  const declarations = attributes.filter(({ kind }) => kind === 'declaration')
  return { namespaces: new Map(declarations.map(({ localName, value }) => [localName, value])), outer }
}
