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

/** The namespaces in force, by prefix. Elements that declare none share the scope around them. */
export interface Scope {
  namespaces: ReadonlyMap<string, string>
  outer?: Scope
}

export const DOCUMENT_SCOPE: Scope = { namespaces: new Map([['xml', XML_NAMESPACE]]) }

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
  scope: Scope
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

/** '' if nothing binds the prefix. */
export function namespaceIn(innermost: Scope, prefix: string): string {
  let scope: Scope | undefined = innermost
  while (scope && !scope.namespaces.has(prefix)) scope = scope.outer
  return scope?.namespaces.get(prefix) ?? ''
}

export function compareText(a: string, b: string): number {
  return a < b ? -1 : Number(a > b)
}
