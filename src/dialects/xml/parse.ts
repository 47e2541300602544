import { type Attribute, readAttributes } from './attributes.ts'
import { Cursor } from './cursor.ts'
import { Doctype, FORBIDDEN_CHAR } from './doctype.ts'
import { type Label, namespaceIn, type XmlNode } from './node.ts'
import { NodeTable } from './node-table.ts'
import { PendingText } from './pending-text.ts'

const MAX_DEPTH = 500
/** About 15 MB of ordinary XML. */
const MAX_NODES = 2_000_000
/** Past this many different names, a document seldom repeats any, and remembering them only costs time. */
const MAX_SHARED_LABELS = 10_000
const XML_DECLARATION =
  /<\?xml\s+version\s*=\s*(["'])1\.[01]\1(?:\s+encoding\s*=\s*(["'])[^"']*\2)?(?:\s+standalone\s*=\s*(["'])(?:yes|no)\3)?\s*\?>/y

export interface ParsedXml {
  root: XmlNode
  /** Every node, in document order. */
  table: NodeTable
  /** The first name whose prefix nothing declares. Only readers that heed namespaces refuse such a document. */
  unboundName: string | undefined
  /** Elements by the value of an attribute that the DOCTYPE declares to be an ID. */
  ids: ReadonlyMap<string, XmlNode>
}

/** An element or document whose children are being read. */
interface Container {
  row: number
  depth: number
  childCount: number
}

/** Parses XML 1.0 that is already decoded, so a declared encoding is ignored. Throws if it is not well formed. */
export function parseXmlTree(text: string): ParsedXml {
  // Splitting and joining takes a third of the time that replacing `\r\n?` does.
  const source = text.split('\r\n').join('\n').replaceAll('\r', '\n')
  return new Parser(new NodeTable(source)).parse(new Cursor(source))
}

class Parser {
  readonly #table: NodeTable
  readonly #doctype = new Doctype()
  readonly #text = new PendingText()
  readonly #ids = new Map<string, XmlNode>()
  /** The table's numbers for the labels that it has, by name. An element, an attribute and an instruction may share one. */
  readonly #labels = new Map<string, number>()
  readonly #attributeLabels = new Map<string, number>()
  readonly #instructionLabels = new Map<string, number>()
  readonly #textLabel: number
  #unboundName: string | undefined

  constructor(table: NodeTable) {
    this.#table = table
    this.#textLabel = this.#label('text', '#text')
  }

  parse(cursor: Cursor): ParsedXml {
    const top = { row: this.#table.add(this.#label('document', '#document'), 0, 0), depth: 0, childCount: 0 }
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
    this.#table.close(top.row)
    return { root: this.#table.nodeAt(top.row), table: this.#table, unboundName: this.#unboundName, ids: this.#ids }
  }

  #readOutsideRoot(cursor: Cursor, top: Container): void {
    do cursor.skipSpace()
    while (this.#readAside(cursor, top))
  }

  /** Reads a comment or processing instruction, if one is next. */
  #readAside(cursor: Cursor, into: Container): boolean {
    if (cursor.accept('<!--')) {
      this.#appendLeaf(into, this.#label('comment', '#comment'), cursor.index, cursor.takeComment())
    } else if (cursor.accept('<?')) {
      const target = cursor.takeName()
      if (target.toLowerCase() === 'xml') cursor.fail('`<?xml version="1.0"?>` must be well formed and come first')
      if (!cursor.skipSpace() && !cursor.sees('?>')) cursor.fail('Expected a space or `?>`')
      const label = this.#label('instruction', target, this.#instructionLabels)
      this.#appendLeaf(into, label, cursor.index, cursor.takeUntil('?>'))
    } else return false
    return true
  }

  /** Reads an element after its `<`. */
  #readElement(cursor: Cursor, into: Container): void {
    if (into.depth >= MAX_DEPTH) cursor.failLimit(`Elements are nested more than ${MAX_DEPTH} deep`)
    const name = cursor.takeName()
    const row = this.#append(into, this.#label('element', name))
    const attributes = readAttributes(cursor, name, this.#doctype)
    if (attributes.length > 0) this.#addAttributes(row, attributes)
    this.#checkPrefixes(row)
    if (!cursor.accept('/>')) {
      cursor.expect('>')
      const content = { row, depth: into.depth + 1, childCount: 0 }
      this.#readContent(cursor, content)
      this.#endText(content)
      const isClosed = cursor.accept('</') && cursor.accept(name)
      cursor.skipSpace()
      if (!isClosed || !cursor.accept('>')) cursor.fail(`Expected \`</${name}>\``)
    }
    this.#table.close(row)
  }

  #addAttributes(element: number, attributes: readonly Attribute[]): void {
    const table = this.#table
    if (attributes.some(isDeclaration)) {
      const declarations = attributes.filter(isDeclaration)
      table.declare(
        element,
        declarations.map(({ name, value }) => [declaredPrefix(name), value]),
      )
    }
    for (const attribute of attributes) {
      const { name, value, start, isId } = attribute
      const label = this.#label(isDeclaration(attribute) ? 'declaration' : 'attribute', name, this.#attributeLabels)
      table.setValue(table.add(label, element, 0), value, start)
      if (isId) this.#ids.set(value, table.nodeAt(element))
    }
  }

  /** Looks at an element and its attributes, which are the last rows so far. */
  #checkPrefixes(element: number): void {
    const table = this.#table
    for (let row = element; row < table.rowCount; row++) {
      const { name, prefix } = table.labelAt(row)
      if (prefix && !namespaceIn(table.scopeAt(row), prefix)) this.#unboundName ??= name
    }
  }

  /** Reads up to an end tag, or to the end of the text. */
  #readContent(cursor: Cursor, into: Container): void {
    while (!cursor.done) {
      if (this.#table.rowCount > MAX_NODES) {
        cursor.failLimit(`There are more than ${MAX_NODES} elements, attributes and texts`)
      }
      const sign = cursor.text[cursor.index]
      const next = cursor.text[cursor.index + 1]
      if (sign === '&') {
        this.#text.add(this.#doctype.readReference(cursor, (entity) => this.#readEntity(entity, into)))
      } else if (sign !== '<') {
        this.#text.start = cursor.index
        this.#text.add(cursor.takeText())
      } else if (next === '/') return
      else if (next !== '!' && next !== '?') {
        cursor.index++
        this.#readElement(cursor, into)
      } else if (cursor.accept('<![CDATA[')) {
        this.#appendLeaf(into, this.#label('cdata', '#cdata-section'), cursor.index, cursor.takeUntil(']]>'))
      } else if (!this.#readAside(cursor, into)) cursor.fail('Expected `<!--` or `<![CDATA[`')
    }
  }

  /** An entity may hold markup, so its content goes straight into the tree and no text is left over. */
  #readEntity(entity: Cursor, into: Container): string {
    this.#readContent(entity, into)
    return entity.done ? '' : entity.fail('An entity closes an element that it did not open')
  }

  #appendLeaf(into: Container, label: number, valueStart: number, value: string): void {
    this.#table.setValue(this.#append(into, label), value, valueStart)
  }

  #append(into: Container, label: number): number {
    this.#endText(into)
    return this.#table.add(label, into.row, into.childCount++)
  }

  #endText(into: Container): void {
    const text = this.#text.take()
    if (text === '') return
    this.#table.setValue(this.#table.add(this.#textLabel, into.row, into.childCount++), text, this.#text.start)
  }

  #label(kind: Label['kind'], name: string, known = this.#labels): number {
    let label = known.get(name)
    if (label === undefined) {
      label = this.#table.addLabel(labelOf(kind, name))
      if (known.size < MAX_SHARED_LABELS) known.set(name, label)
    }
    return label
  }
}

function labelOf(kind: Label['kind'], name: string): Label {
  if (kind === 'declaration') return { kind, name, prefix: '', localName: declaredPrefix(name) }
  const colon = kind === 'instruction' ? -1 : name.indexOf(':')
  return { kind, name, prefix: name.slice(0, Math.max(0, colon)), localName: name.slice(colon + 1) }
}

function isDeclaration({ name }: Attribute): boolean {
  return name === 'xmlns' || name.startsWith('xmlns:')
}

function declaredPrefix(name: string): string {
  return name.slice('xmlns:'.length)
}
