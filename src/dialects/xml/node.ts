export const XML_NAMESPACE = 'http://www.w3.org/XML/1998/namespace'

type XmlNodeKind =
  | 'document'
  | 'element'
  | 'attribute'
  /** An `xmlns` attribute. Its local name is the prefix that it binds, or '' for the default namespace. */
  | 'declaration'
  | 'text'
  | 'cdata'
  | 'comment'
  | 'instruction'

/** Every kind of node has the same shape, which keeps walks over large documents fast. */
export interface XmlNode {
  kind: XmlNodeKind
  /** As written, with any prefix. */
  name: string
  localName: string
  /** '' for none, and for a prefix that nothing declares. */
  namespace: string
  value: string
  attributes: readonly XmlNode[]
  children: readonly XmlNode[]
  parent: XmlNode | undefined
  /** Its place among its parent's children. */
  index: number
  /** Its place in the whole document. */
  order: number
}

export function prefixOf({ name, localName }: Pick<XmlNode, 'name' | 'localName'>): string {
  return name.slice(0, Math.max(0, name.length - localName.length - 1))
}

export function isText(node: Pick<XmlNode, 'kind'> | undefined): boolean {
  return node?.kind === 'text' || node?.kind === 'cdata'
}

/** The declarations in force at an element, by prefix. */
export function declarationsAt(element: XmlNode): Map<string, XmlNode> {
  const declarations = new Map<string, XmlNode>()
  for (let node: XmlNode | undefined = element; node; node = node.parent) {
    for (const attribute of node.attributes) {
      const isNearest = attribute.kind === 'declaration' && !declarations.has(attribute.localName)
      if (isNearest) declarations.set(attribute.localName, attribute)
    }
  }
  return declarations
}

/** Trims XML's own white space, which does not include the no-break space. */
export function trimSpace(text: string): string {
  let start = 0
  let end = text.length
  while (start < end && text.charCodeAt(start) <= 0x20) start++
  while (start < end && text.charCodeAt(end - 1) <= 0x20) end--
  return text.slice(start, end)
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b)
}
