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

/** What all nodes of one kind and name have in common. */
export interface Label {
  readonly kind: XmlNodeKind
  /** As written, with any prefix. */
  readonly name: string
  /** '' for none. */
  readonly prefix: string
  readonly localName: string
}

/** Nodes and their lists are made anew each time that they are asked for, so tell nodes apart by `order`. */
export interface XmlNode extends Label {
  /** '' for none, and for a prefix that nothing declares. */
  readonly namespace: string
  readonly scope: Scope
  readonly value: string
  readonly attributes: readonly XmlNode[]
  readonly children: readonly XmlNode[]
  readonly parent: XmlNode | undefined
  readonly firstChild: XmlNode | undefined
  readonly nextSibling: XmlNode | undefined
  readonly previousSibling: XmlNode | undefined
  /** Its place among its parent's children. */
  readonly index: number
  /** Its place in the whole document. */
  readonly order: number
}

export function isAttribute({ kind }: Label): boolean {
  return kind === 'attribute' || kind === 'declaration'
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
