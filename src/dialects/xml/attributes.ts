import { compareText } from '../compare-text.ts'
import { javaTrim } from '../java-trim.ts'
import type { Cursor } from './cursor.ts'
import type { Doctype } from './doctype.ts'

const MAX_ATTRIBUTES = 10_000
const NONE: readonly Attribute[] = []

export interface Attribute {
  name: string
  value: string
  /** Where its value is written. */
  start: number
  /** Whether the DOCTYPE declares it to be an ID. */
  isId: boolean
}

/** Reads the attributes of a start tag, and adds those that the DOCTYPE gives it. */
export function readAttributes(cursor: Cursor, element: string, doctype: Doctype): readonly Attribute[] {
  if (cursor.sees('>') && doctype.attributeRules.size === 0) return NONE
  const attributes: Attribute[] = []
  while (cursor.skipSpace() && !cursor.sees('>') && !cursor.sees('/')) {
    if (attributes.length >= MAX_ATTRIBUTES) cursor.failLimit(`An element has more than ${MAX_ATTRIBUTES} attributes`)
    const name = cursor.takeName()
    cursor.skipSpace()
    cursor.expect('=')
    cursor.skipSpace()
    const start = cursor.index + 1
    attributes.push({ name, value: doctype.readAttributeValue(cursor), start, isId: false })
  }
  if (doctype.attributeRules.size > 0) applyRules(attributes, element, doctype, cursor)
  sortByName(attributes, cursor)
  return attributes
}

/** Applies the DOCTYPE's types and default values. */
function applyRules(attributes: Attribute[], element: string, doctype: Doctype, cursor: Cursor): void {
  const given = new Map(attributes.map((attribute) => [attribute.name, attribute]))
  for (const [name, { type, fallback }] of doctype.attributeRules.get(element) ?? []) {
    let attribute = given.get(name)
    if (!attribute) {
      doctype.charge(fallback ?? '', cursor)
      if (fallback === undefined) continue
      attribute = { name, value: fallback, start: 0, isId: false }
      attributes.push(attribute)
    }
    if (type !== 'CDATA') attribute.value = javaTrim(attribute.value).replace(/ +/g, ' ')
    attribute.isId = type === 'ID'
  }
}

/** Java's DOM keeps attributes by name, and that order shows in XPath results and in print. */
function sortByName(attributes: Attribute[], cursor: Cursor): void {
  if (attributes.every(({ name }, index) => index === 0 || name > (attributes[index - 1] as Attribute).name)) return
  attributes.sort((a, b) => compareText(a.name, b.name))
  const twice = attributes.find(({ name }, index) => index > 0 && name === attributes[index - 1]?.name)
  if (twice) cursor.fail(`The attribute \`${twice.name}\` is given twice`)
}
