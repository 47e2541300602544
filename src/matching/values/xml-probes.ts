import { isText, type Label, type XmlNode } from '../../dialects/xml/node.ts'
import type { MockRequest, RequestView } from '../../model/request.ts'
import { XML_BODY } from '../../model/xml-body.ts'
import { cachedProbe, type IndexKey } from '../index-key.ts'

// A key says that the body has an element or attribute of some local name (`id`, `@id`), or one with some text.
// Where it is, its namespace and its white space are left out, so the same keys suit XPath and equality.

/** Rows and not nodes, since a large body has a million of them, and most are never asked for. */
const ROWS_BY_NAME: RequestView<Map<string, number[]>> = {
  read(request) {
    const table = request.view(XML_BODY)?.tree.table
    const byName = new Map<string, number[]>()
    for (let row = 0; table && row < table.rowCount; row++) {
      const name = nameOf(table.labelAt(row))
      if (name === undefined) continue
      const namesakes = byName.get(name)
      if (namesakes) namesakes.push(row)
      else byName.set(name, [row])
    }
    return byName
  },
}

const NAMES = cachedProbe('XML names', (request) => [...request.view(ROWS_BY_NAME).keys()])

export function nameKey(name: string): IndexKey {
  return { probe: NAMES, value: name }
}

export function textKey(name: string, literal: string | number): IndexKey {
  const spell = typeof literal === 'number' ? (text: string): string => String(Number(squeeze(text))) : squeeze
  const probe = cachedProbe(`XML ${typeof literal} ${name}`, (request) => textsNamed(name, request).map(spell))
  return { probe, value: typeof literal === 'number' ? String(literal) : spell(literal) }
}

/** Undefined for a node that is neither an element nor an attribute. */
export function nameOf({ kind, localName }: Label): string | undefined {
  if (kind === 'attribute') return `@${localName}`
  return kind === 'element' ? localName : undefined
}

export function textIn(node: XmlNode): string {
  let text = node.value
  for (let child = node.firstChild; child; child = child.nextSibling) {
    if (child.kind === 'element' || isText(child)) text += textIn(child)
  }
  return text
}

export function squeeze(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, '')
}

/** The whole text of each node of that name, and each stretch of text between its other children. */
function textsNamed(name: string, request: MockRequest): string[] {
  const table = request.view(XML_BODY)?.tree.table
  if (!table) return []
  const texts: string[] = []
  const add = (text: string | undefined): void => {
    if (text !== undefined && text !== texts.at(-1)) texts.push(text)
  }
  for (const row of request.view(ROWS_BY_NAME).get(name) ?? []) {
    const node = table.nodeAt(row)
    let whole = node.value
    let stretch: string | undefined
    for (let child = node.firstChild; child; child = child.nextSibling) {
      if (isText(child)) {
        whole += child.value
        stretch = (stretch ?? '') + child.value
      } else {
        if (child.kind === 'element') whole += textIn(child)
        add(stretch)
        stretch = undefined
      }
    }
    add(stretch)
    add(whole)
  }
  return texts
}
