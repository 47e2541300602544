import { DOCUMENT_SCOPE, isAttribute, type Label, namespaceIn, type Scope, type XmlNode } from './node.ts'

// The columns of a row.
const LABEL = 0
const SCOPE = 1
const PARENT = 2
const INDEX = 3
/** The first row that is neither the node's own, nor that of something within it. */
const END = 4
/** Where the value is in the source or, if negative, among the values that the source does not spell out. */
const VALUE_START = 5
const VALUE_END = 6
const COLUMNS = 7

/** Room for a document of nothing but `<a/>`. Growing is slow, and memory that is never written costs next to nothing. */
const CHARACTERS_A_ROW = 4
const MAX_FIRST_ROWS = 2 ** 21
const NO_NODES: readonly XmlNode[] = []

/**
 * A document's nodes as rows of numbers, in document order: an element, its attributes, then its children.
 * An object for each node would take five times the memory, and collecting those takes longer than parsing.
 */
export class NodeTable {
  rowCount = 0
  readonly #source: string
  readonly #labels: Label[] = []
  readonly #scopes: Scope[] = [DOCUMENT_SCOPE]
  readonly #otherValues: string[] = []
  #cells: Int32Array

  constructor(source: string) {
    this.#source = source
    this.#cells = allocate(Math.min(2 + Math.floor(source.length / CHARACTERS_A_ROW), MAX_FIRST_ROWS))
  }

  /** Returns the number by which `add` knows the label. */
  addLabel(label: Label): number {
    return this.#labels.push(label) - 1
  }

  /** Adds a node in its parent's scope, and returns its row. The document, which is row 0, is its own parent. */
  add(label: number, parent: number, index: number): number {
    const row = this.rowCount++
    const at = row * COLUMNS
    if (at === this.#cells.length) this.#grow()
    const cells = this.#cells
    cells[at + LABEL] = label
    cells[at + SCOPE] = row === 0 ? 0 : this.cell(parent, SCOPE)
    cells[at + PARENT] = parent
    cells[at + INDEX] = index
    cells[at + END] = row + 1
    cells[at + VALUE_START] = 0
    cells[at + VALUE_END] = 0
    return row
  }

  /** @param start Where the source may have the very same text, which then need not be kept. */
  setValue(row: number, value: string, start: number): void {
    const isInSource = this.#source.startsWith(value, start)
    this.#cells[row * COLUMNS + VALUE_START] = isInSource ? start : -this.#otherValues.push(value)
    this.#cells[row * COLUMNS + VALUE_END] = start + value.length
  }

  /** Puts more namespaces in force, for the element and what is added within it. */
  declare(row: number, bindings: readonly (readonly [prefix: string, namespace: string])[]): void {
    const outer = this.scopeAt(row)
    const last = this.#scopes.at(-1) as Scope
    // The items of a list often each declare the same.
    const isRepeated =
      last.outer === outer &&
      last.namespaces.size === bindings.length &&
      bindings.every(([prefix, namespace]) => last.namespaces.get(prefix) === namespace)
    if (!isRepeated) this.#scopes.push({ namespaces: new Map(bindings), outer })
    this.#cells[row * COLUMNS + SCOPE] = this.#scopes.length - 1
  }

  /** Says that all the rows since this one are within it. */
  close(row: number): void {
    this.#cells[row * COLUMNS + END] = this.rowCount
  }

  nodeAt(row: number): XmlNode {
    return new RowNode(this, row)
  }

  cell(row: number, column: number): number {
    return this.#cells[row * COLUMNS + column] as number
  }

  labelAt(row: number): Label {
    return this.#labels[this.cell(row, LABEL)] as Label
  }

  scopeAt(row: number): Scope {
    return this.#scopes[this.cell(row, SCOPE)] as Scope
  }

  valueAt(row: number): string {
    const start = this.cell(row, VALUE_START)
    return start < 0 ? (this.#otherValues[-start - 1] as string) : this.#source.slice(start, this.cell(row, VALUE_END))
  }

  #grow(): void {
    const cells = allocate(this.rowCount * 2)
    cells.set(this.#cells)
    this.#cells = cells
  }
}

/** The cells are not cleared. A small table comes from Node's pool, since a buffer of its own costs more than a parse. */
function allocate(rows: number): Int32Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(rows * COLUMNS * Int32Array.BYTES_PER_ELEMENT)
  return new Int32Array(buffer, byteOffset, rows * COLUMNS)
}

/** A row, seen as a node. */
class RowNode implements XmlNode {
  constructor(
    private readonly table: NodeTable,
    readonly order: number,
  ) {}

  get kind(): XmlNode['kind'] {
    return this.table.labelAt(this.order).kind
  }

  get name(): string {
    return this.table.labelAt(this.order).name
  }

  get prefix(): string {
    return this.table.labelAt(this.order).prefix
  }

  get localName(): string {
    return this.table.labelAt(this.order).localName
  }

  get namespace(): string {
    const { kind, prefix } = this.table.labelAt(this.order)
    return kind === 'element' || prefix ? namespaceIn(this.scope, prefix) : ''
  }

  get scope(): Scope {
    return this.table.scopeAt(this.order)
  }

  get value(): string {
    return this.table.valueAt(this.order)
  }

  get index(): number {
    return this.table.cell(this.order, INDEX)
  }

  get attributes(): readonly XmlNode[] {
    const end = endOfAttributes(this.table, this.order)
    if (end === this.order + 1) return NO_NODES
    const attributes: XmlNode[] = []
    for (let row = this.order + 1; row < end; row++) attributes.push(this.table.nodeAt(row))
    return attributes
  }

  get children(): readonly XmlNode[] {
    const first = this.firstChild
    if (!first) return NO_NODES
    const children = [first]
    for (let child = first.nextSibling; child; child = child.nextSibling) children.push(child)
    return children
  }

  get parent(): XmlNode | undefined {
    return this.order > 0 ? this.table.nodeAt(this.table.cell(this.order, PARENT)) : undefined
  }

  get firstChild(): XmlNode | undefined {
    const { table, order } = this
    const row = endOfAttributes(table, order)
    return row < table.cell(order, END) ? table.nodeAt(row) : undefined
  }

  get nextSibling(): XmlNode | undefined {
    const { table, order } = this
    const row = table.cell(order, END)
    const isLast = row === table.cell(table.cell(order, PARENT), END)
    return isLast || isAttribute(table.labelAt(order)) ? undefined : table.nodeAt(row)
  }

  get previousSibling(): XmlNode | undefined {
    if (this.index === 0) return undefined
    const { table, order } = this
    // The row before is that sibling, or the last thing within it.
    let row = order - 1
    while (table.cell(row, PARENT) !== table.cell(order, PARENT)) row = table.cell(row, PARENT)
    return table.nodeAt(row)
  }
}

function endOfAttributes(table: NodeTable, element: number): number {
  const end = table.cell(element, END)
  let row = element + 1
  while (row < end && isAttribute(table.labelAt(row))) row++
  return row
}
