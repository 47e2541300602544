import { isText, type XmlNode } from '../../dialects/xml/node.ts'
import { parseXml } from '../../dialects/xml/xml.ts'
import { type Expression, parseXPath, type Step } from '../../dialects/xml/xpath/parse.ts'
import type { RequestView } from '../../model/request.ts'
import type { XmlEqualityOptions } from '../../model/request-pattern.ts'
import { XML_BODY } from '../../model/xml-body.ts'
import { cachedProbe, type IndexKey } from '../index-key.ts'

// A key says that the body has an element or attribute of some local name (`id`, `@id`), or one with some text.
// Where it is, its namespace and its white space are left out, so the same keys suit XPath and equality.

const NODES_BY_NAME: RequestView<Map<string, XmlNode[]>> = {
  read(request) {
    const root = request.view(XML_BODY)?.tree.root
    const byName = new Map<string, XmlNode[]>()
    for (const node of root ? namedNodesIn(root) : []) {
      const name = nameOf(node)
      const namesakes = byName.get(name)
      if (namesakes) namesakes.push(node)
      else byName.set(name, [node])
    }
    return byName
  },
}

const NAMES = cachedProbe('XML names', (request) => [...request.view(NODES_BY_NAME).keys()])

/** Exempting any of these lets a body differ in names or texts. */
const LOOSE_COMPARISON = /^(?:ELEMENT_TAG_NAME|TEXT_VALUE|ATTR_|CHILD_)/

/** A key for each element, attribute and text of a document that the body must equal. */
export function keysOfXml(expected: string, { exemptedComparisons = [] }: XmlEqualityOptions): IndexKey[] {
  if (exemptedComparisons.some((comparison) => LOOSE_COMPARISON.test(comparison))) return []
  return namedNodesIn(parseXml(expected).tree.root).flatMap((node) => {
    const isPlain = node.kind === 'element' ? node.children.every(isText) : node.name === node.localName
    const text = isPlain ? textIn(node) : ''
    if (squeeze(text) !== '' && !text.includes('xmlunit.')) return [textKey(nameOf(node), text)]
    return node.kind === 'element' ? [{ probe: NAMES, value: nameOf(node) }] : []
  })
}

/** A key for each name that an XPath passes through, and for each literal that its predicates compare with. */
export function keysOfXPath(expression: string): IndexKey[] {
  const keys: IndexKey[] = []
  followPath(parseXPath(expression), undefined, keys)
  return keys
}

/**
 * Adds the keys without which the expression selects nothing. `owner` is the name of the context node, or of the
 * element whose text it is, if that is known. Returns the same for the nodes that are selected.
 */
function followPath(expression: Expression, owner: string | undefined, keys: IndexKey[]): string | undefined {
  if (expression.kind === 'filter') {
    const name = followPath(expression.source, owner, keys)
    for (const predicate of expression.predicates) followPredicate(predicate, name, keys)
    return name
  }
  if (expression.kind !== 'path') return undefined
  const { start, steps } = expression
  let name = typeof start === 'object' ? followPath(start, owner, keys) : start === 'context' ? owner : undefined
  for (const step of steps) {
    const keepsOwner = step.axis === 'self' || (step.axis === 'child' && step.test.kind === 'text')
    if (!keepsOwner) name = nameInStep(step)
    if (!keepsOwner && name !== undefined) keys.push({ probe: NAMES, value: name })
    for (const predicate of step.predicates) followPredicate(predicate, name, keys)
  }
  return name
}

function followPredicate(predicate: Expression, owner: string | undefined, keys: IndexKey[]): void {
  if (predicate.kind === 'binary' && predicate.operator === 'and') {
    followPredicate(predicate.left, owner, keys)
    followPredicate(predicate.right, owner, keys)
    return
  }
  const { subject = predicate, literal } = comparisonIn(predicate) ?? {}
  const takesText = subject.kind === 'call' && (subject.name === 'normalize-space' || subject.name === 'string')
  // The text of no node at all is empty, so an empty literal requires nothing.
  if (takesText && (literal === undefined || squeeze(String(literal)) === '')) return
  const [path] = takesText ? subject.args : [subject]
  const name = path ? followPath(path, owner, keys) : owner
  if (name !== undefined && literal !== undefined) keys.push(textKey(name, literal))
}

/** The name in `id`, `@id` or `*[local-name()='id']`. */
function nameInStep({ axis, test, predicates }: Step): string | undefined {
  if (test.kind !== 'name' || axis === 'namespace') return undefined
  const asked = predicates.map(comparisonIn).find((comparison) => {
    const subject = comparison?.subject
    return subject?.kind === 'call' && subject.name === 'local-name' && subject.args.length === 0
  })
  const localName = test.localName === '*' ? asked?.literal : test.localName
  return typeof localName === 'string' ? `${axis === 'attribute' ? '@' : ''}${localName}` : undefined
}

function comparisonIn(expression: Expression): { subject: Expression; literal: string | number } | undefined {
  if (expression.kind !== 'binary' || expression.operator !== '=') return undefined
  const { left, right } = expression
  if (right.kind === 'constant') return { subject: left, literal: right.value }
  return left.kind === 'constant' ? { subject: right, literal: left.value } : undefined
}

function textKey(name: string, literal: string | number): IndexKey {
  const spell = typeof literal === 'number' ? (text: string): string => String(Number(squeeze(text))) : squeeze
  const probe = cachedProbe(`XML ${typeof literal} ${name}`, (request) =>
    textsOf(request.view(NODES_BY_NAME).get(name) ?? []).map(spell),
  )
  return { probe, value: typeof literal === 'number' ? String(literal) : spell(literal) }
}

/** The whole text of each node, and each stretch of text between its other children. */
function textsOf(nodes: readonly XmlNode[]): string[] {
  const texts = nodes.map(textIn)
  for (const { children } of nodes) {
    if (children.every(isText)) continue
    for (const { index, value } of children.filter(isText)) {
      texts.push((isText(children[index - 1]) ? texts.pop() : '') + value)
    }
  }
  return texts
}

function textIn({ value, children }: XmlNode): string {
  return children.reduce(
    (text, child) => (child.kind === 'element' || isText(child) ? text + textIn(child) : text),
    value,
  )
}

function squeeze(text: string): string {
  return text.replace(/[\s\p{Cc}]+/gu, '')
}

function nameOf({ kind, localName }: XmlNode): string {
  return kind === 'attribute' ? `@${localName}` : localName
}

function namedNodesIn(parent: XmlNode, nodes: XmlNode[] = []): XmlNode[] {
  for (const child of parent.children) {
    if (child.kind !== 'element') continue
    nodes.push(child)
    for (const attribute of child.attributes) if (attribute.kind === 'attribute') nodes.push(attribute)
    namedNodesIn(child, nodes)
  }
  return nodes
}
