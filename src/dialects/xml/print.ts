import { javaTrim } from '../java-trim.ts'
import { DOCUMENT_SCOPE, isText, namespaceIn, type Scope, type XmlNode } from './node.ts'

export interface PrintOptions {
  indent: boolean
  dropBlankText?: boolean
  /** Adds the declarations that an element inherits and uses, so that its markup stands alone. */
  declareNamespaces?: boolean
}

interface Place {
  /** What starts a line at this depth; '' where nothing is indented. */
  newline: string
  /** The namespaces that the output has declared so far. */
  scope: Scope
}

const NAMED_ESCAPES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' }
const ESCAPED_IN_TEXT = /[<>&\r\x7f-\x9f\u{10000}-\u{10ffff}]/gu
const ESCAPED_IN_ATTRIBUTE = /[<>&"\t\n\r\u{10000}-\u{10ffff}]/gu

/** Prints an element or document in the layout of Java's serializer, which WireMock's users see and match against. */
export function printXml(node: XmlNode, options: PrintOptions): string {
  const newline = options.indent ? '\n' : ''
  const place: Place = { newline, scope: DOCUMENT_SCOPE }
  const nodes = node.kind === 'document' ? node.children : [node]
  return nodes.map((top) => printNode(top, place, options) + (top.kind === 'element' ? newline : '')).join('')
}

function printNode(node: XmlNode, place: Place, options: PrintOptions): string {
  switch (node.kind) {
    case 'element':
      return printElement(node, place, options)
    case 'cdata':
      return `<![CDATA[${node.value}]]>`
    case 'comment':
      return `<!--${node.value}-->`
    case 'instruction':
      return `<?${node.name}${node.value && ` ${node.value}`}?>`
    default:
      return escaped(node.value, ESCAPED_IN_TEXT)
  }
}

function printElement(element: XmlNode, place: Place, options: PrintOptions): string {
  const { attributes, scope } = printAttributes(element, place.scope, options)
  const children = element.children.filter(
    (child) => !isText(child) || (options.dropBlankText ? javaTrim(child.value) : child.value) !== '',
  )
  if (children.length === 0) return `<${element.name}${attributes}/>`
  const keepsSpace = element.attributes.some(({ name, value }) => name === 'xml:space' && value === 'preserve')
  const content = printContent(children, { newline: keepsSpace ? '' : place.newline, scope }, options)
  return `<${element.name}${attributes}>${content}</${element.name}>`
}

/** Each child gets a line of its own, except text that is alone, and most CDATA with the text just before it. */
function printContent(children: XmlNode[], { newline, scope }: Place, options: PrintOptions): string {
  const inner: Place = { newline: newline && `${newline}  `, scope }
  let content = ''
  let lineCount = 0
  let endsInText = false
  for (const [index, child] of children.entries()) {
    const printed = printNode(child, inner, options)
    const next = children[index + 1]
    const joinsLine = child.kind === 'cdata' || (child.kind === 'text' && next?.kind === 'cdata')
    if (!joinsLine) lineCount++
    const isAlone = child.kind === 'text' && lineCount === 1 && !next
    const startsLine = child.kind === 'cdata' ? lineCount > 1 && !endsInText : !joinsLine && !isAlone
    if (startsLine && newline)
      content += inner.newline + (child.kind === 'text' ? printed.replace(/^\n+/, '') : printed)
    else content += printed
    if (child.kind === 'element' || isText(child)) endsInText = isText(child)
  }
  return lineCount > 1 || !endsInText ? content + newline : content
}

function printAttributes(
  element: XmlNode,
  outer: Scope,
  { declareNamespaces }: PrintOptions,
): { attributes: string; scope: Scope } {
  const given = element.attributes
  if (given.length === 0 && !declareNamespaces && outer !== DOCUMENT_SCOPE) return { attributes: '', scope: outer }
  const namespaces = new Map<string, string>()
  const scope = { namespaces, outer }
  const declare = (prefix: string, namespace: string): string => {
    if (namespaceIn(scope, prefix) === namespace) return ''
    namespaces.set(prefix, namespace)
    return printAttribute(prefix ? `xmlns:${prefix}` : 'xmlns', namespace)
  }
  const declareFor = (node: XmlNode): string => (declareNamespaces ? declare(node.prefix, node.namespace) : '')

  const inherited = (declareNamespaces && element.parent?.scope) || DOCUMENT_SCOPE
  const declarations = given.filter(
    ({ kind, localName, value }) => kind === 'declaration' && (!value || namespaceIn(inherited, localName) !== value),
  )
  const isOutermost = outer === DOCUMENT_SCOPE
  const own = isOutermost && declarations.find(({ localName }) => localName === element.prefix)
  let attributes = own ? declare(own.localName, own.value) : ''
  if (isOutermost && declarations.length > 0) attributes += declareFor(element)
  for (const { localName, value } of declarations) attributes += declare(localName, value)
  for (const attribute of given) {
    if (attribute.kind !== 'attribute') continue
    attributes += (attribute.namespace && declareFor(attribute)) + printAttribute(attribute.name, attribute.value)
  }
  attributes += declareFor(element)
  return { attributes, scope: namespaces.size > 0 || isOutermost ? scope : outer }
}

function printAttribute(name: string, value: string): string {
  return ` ${name}="${escaped(value, ESCAPED_IN_ATTRIBUTE)}"`
}

function escaped(text: string, special: RegExp): string {
  if (text.search(special) < 0) return text
  return text.replace(special, (char) => NAMED_ESCAPES[char] ?? `&#${char.codePointAt(0)};`)
}
