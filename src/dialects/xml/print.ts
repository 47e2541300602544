import { isText, prefixOf, trimSpace, XML_NAMESPACE, type XmlNode } from './node.ts'

export interface PrintOptions {
  indent: boolean
  dropBlankText?: boolean
  /** Adds the declarations that an element inherits and uses, so that its markup stands alone. */
  declareNamespaces?: boolean
}

interface Place {
  /** What starts a line at this depth; '' where nothing is indented. */
  newline: string
  /** The namespaces that the output has declared so far, by prefix, innermost last. */
  declared: ReadonlyMap<string, string>[]
}

const NAMED_ESCAPES: Readonly<Record<string, string>> = { '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&quot;' }
const ESCAPED_IN_TEXT = /[<>&\r\x7f-\x9f\u{10000}-\u{10ffff}]/gu
const ESCAPED_IN_ATTRIBUTE = /[<>&"\t\n\r\u{10000}-\u{10ffff}]/gu

/** Prints an element or document in the layout of Java's serializer, which WireMock's users see and match against. */
export function printXml(node: XmlNode, options: PrintOptions): string {
  const newline = options.indent ? '\n' : ''
  const place: Place = { newline, declared: [new Map(Object.entries({ '': '', xml: XML_NAMESPACE }))] }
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
  const declared = new Map<string, string>()
  const scopes = [...place.declared, declared]
  const tag = `<${element.name}${printAttributes(element, scopes, declared, options)}`
  const runs = runsOf(element).filter((run) => run.some((node) => isKept(node, options)))
  if (runs.length === 0) return `${tag}/>`

  const keepsSpace = element.attributes.some(({ name, value }) => name === 'xml:space' && value === 'preserve')
  const isInline = keepsSpace || !place.newline || (runs.length === 1 && isText(runs[0]?.[0]))
  const inner: Place = {
    newline: isInline ? '' : `${place.newline}  `,
    declared: declared.size > 0 ? scopes : place.declared,
  }
  let content = ''
  for (const run of runs) {
    const printed = run.map((node) => printNode(node, inner, options)).join('')
    content += isInline ? printed : inner.newline + printed.replace(/^\n+/, '')
  }
  return `${tag}>${content}${isInline ? '' : place.newline}</${element.name}>`
}

function isKept(node: XmlNode, { dropBlankText }: PrintOptions): boolean {
  return !isText(node) || (dropBlankText ? trimSpace(node.value) : node.value) !== ''
}

/** The children, with neighbouring text and CDATA together. */
function runsOf(element: XmlNode): XmlNode[][] {
  const runs: XmlNode[][] = []
  for (const child of element.children) {
    const last = runs.at(-1)
    if (last && isText(last[0]) && isText(child)) last.push(child)
    else runs.push([child])
  }
  return runs
}

function printAttributes(
  element: XmlNode,
  scopes: Place['declared'],
  declared: Map<string, string>,
  { declareNamespaces }: PrintOptions,
): string {
  const declare = (prefix: string, namespace: string): string => {
    if (scopes.findLast((scope) => scope.has(prefix))?.get(prefix) === namespace) return ''
    declared.set(prefix, namespace)
    return printAttribute(prefix ? `xmlns:${prefix}` : 'xmlns', namespace)
  }
  const declareFor = (node: XmlNode): string => (declareNamespaces ? declare(prefixOf(node), node.namespace) : '')

  const declarations = element.attributes.filter(({ kind }) => kind === 'declaration')
  const own = scopes.length === 2 && declarations.find(({ localName }) => localName === prefixOf(element))
  let printed = own ? declare(own.localName, own.value) : ''
  for (const { localName, value } of declarations) printed += declare(localName, value)
  for (const attribute of element.attributes) {
    if (attribute.kind !== 'attribute') continue
    printed += (attribute.namespace && declareFor(attribute)) + printAttribute(attribute.name, attribute.value)
  }
  return printed + declareFor(element)
}

function printAttribute(name: string, value: string): string {
  return ` ${name}="${escaped(value, ESCAPED_IN_ATTRIBUTE)}"`
}

function escaped(text: string, special: RegExp): string {
  return text.replace(special, (char) => NAMED_ESCAPES[char] ?? `&#${char.codePointAt(0)};`)
}
