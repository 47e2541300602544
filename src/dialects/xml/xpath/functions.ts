import { javaTrim } from '../../java-trim.ts'
import { isText, type XmlNode } from '../node.ts'
import { AXES } from './axes.ts'
import { type Context, inDocumentOrder, toBoolean, type XPathValue } from './values.ts'

export type ValueType = 'nodes' | 'string' | 'number' | 'boolean'

export interface XPathFunction {
  returns: ValueType
  /** The least and the most arguments. */
  arity: [number, number]
  takesNodes?: boolean
  call(args: XPathValue[], context: Context): XPathValue
}

const SPACES = /[ \t\n\r]+/g

/** The functions of XPath 1.0. Where the only argument may be left out, the context node stands in for it. */
export const FUNCTIONS = new Map<string, XPathFunction>(
  Object.entries({
    last: { returns: 'number', arity: [0, 0], call: (_, { size }) => size },
    position: { returns: 'number', arity: [0, 0], call: (_, { position }) => position },
    count: ofNodes('number', 1, (nodes) => nodes.length),
    id: { returns: 'nodes', arity: [1, 1], call: ([value = ''], context) => elementsById(value, context) },
    name: ofNodes('string', 0, ([node]) => (isNamed(node) ? node.name : '')),
    'local-name': ofNodes('string', 0, ([node]) => (isNamed(node) ? node.localName : '')),
    'namespace-uri': ofNodes('string', 0, ([node], { evaluation }) =>
      node && evaluation.heedsNamespaces ? node.namespace : '',
    ),

    string: ofTexts('string', [0, 1], ([text = '']) => text),
    concat: ofTexts('string', [2, Infinity], (texts) => texts.join('')),
    'starts-with': ofTexts('boolean', [2, 2], ([text = '', part = '']) => text.startsWith(part)),
    contains: ofTexts('boolean', [2, 2], ([text = '', part = '']) => text.includes(part)),
    'substring-before': ofTexts('string', [2, 2], ([text = '', part = '']) => text.substring(0, text.indexOf(part))),
    'substring-after': ofTexts('string', [2, 2], ([text = '', part = '']) =>
      text.includes(part) ? text.slice(text.indexOf(part) + part.length) : '',
    ),
    substring: { returns: 'string', arity: [2, 3], call: substring },
    'string-length': ofTexts('number', [0, 1], ([text = '']) => text.length),
    'normalize-space': ofTexts('string', [0, 1], ([text = '']) => javaTrim(text).replace(SPACES, ' ')),
    translate: ofTexts('string', [3, 3], translate),

    boolean: { returns: 'boolean', arity: [1, 1], call: (args) => args.every(toBoolean) },
    not: { returns: 'boolean', arity: [1, 1], call: (args) => !args.every(toBoolean) },
    true: { returns: 'boolean', arity: [0, 0], call: () => true },
    false: { returns: 'boolean', arity: [0, 0], call: () => false },
    lang: ofTexts('boolean', [1, 1], ([language = ''], context) => isInLanguage(language, context)),

    number: ofNumber(0, (value) => value),
    sum: ofNodes('number', 1, (nodes, { evaluation }) =>
      nodes.reduce((total, node) => total + evaluation.toNumber([node]), 0),
    ),
    floor: ofNumber(1, Math.floor),
    ceiling: ofNumber(1, Math.ceil),
    round: ofNumber(1, Math.round),
  } satisfies Record<string, XPathFunction>),
)

function ofNodes(
  returns: ValueType,
  least: number,
  call: (nodes: XmlNode[], context: Context) => XPathValue,
): XPathFunction {
  return { returns, arity: [least, 1], takesNodes: true, call: ([nodes], context) => call(nodes as XmlNode[], context) }
}

function ofTexts(
  returns: ValueType,
  arity: XPathFunction['arity'],
  call: (texts: string[], context: Context) => XPathValue,
): XPathFunction {
  const toTexts = (args: XPathValue[], { evaluation }: Context): string[] => args.map((arg) => evaluation.toText(arg))
  return { returns, arity, call: (args, context) => call(toTexts(args, context), context) }
}

function ofNumber(least: number, call: (value: number) => number): XPathFunction {
  return { returns: 'number', arity: [least, 1], call: ([arg = ''], { evaluation }) => call(evaluation.toNumber(arg)) }
}

function isNamed(node: XmlNode | undefined): node is XmlNode {
  return node !== undefined && !isText(node) && node.kind !== 'comment' && node.kind !== 'document'
}

function substring([text = '', from = 1, length]: XPathValue[], { evaluation }: Context): string {
  const start = Math.round(evaluation.toNumber(from))
  const end = length === undefined ? Infinity : start + Math.round(evaluation.toNumber(length))
  return start < end ? evaluation.toText(text).substring(start - 1, end - 1) : ''
}

function translate([text = '', from = '', to = '']: string[], { evaluation }: Context): string {
  evaluation.spend(text.length >> 1)
  return text.replace(/./gs, (char) => (from.includes(char) ? to.charAt(from.indexOf(char)) : char))
}

function elementsById(value: XPathValue, { evaluation }: Context): XmlNode[] {
  const texts = typeof value === 'object' ? value.map((node) => evaluation.textOf(node)) : [evaluation.toText(value)]
  return inDocumentOrder(texts.flatMap((text) => text.split(SPACES)).flatMap((id) => evaluation.tree.ids.get(id) ?? []))
}

function isInLanguage(language: string, { node, evaluation }: Context): boolean {
  let declared: string | undefined
  AXES['ancestor-or-self'](node, ({ attributes }) => {
    evaluation.spend(1 + attributes.length)
    declared = attributes.find(({ name }) => name === 'xml:lang')?.value
    return declared !== undefined
  })
  return declared !== undefined && `${declared}-`.toLowerCase().startsWith(`${language.toLowerCase()}-`)
}
