import { isText } from '../../dialects/xml/node.ts'
import { parseXml } from '../../dialects/xml/xml.ts'
import { type Expression, parseXPath, type Step } from '../../dialects/xml/xpath/parse.ts'
import type { XmlEqualityOptions } from '../../model/request-pattern.ts'
import type { IndexKey } from '../index-key.ts'
import { nameKey, nameOf, squeeze, textIn, textKey } from './xml-probes.ts'

/** Exempting any of these lets a body differ in names or texts. */
const LOOSE_COMPARISON = /^(?:ELEMENT_TAG_NAME|TEXT_VALUE|ATTR_|CHILD_)/

/** A key for each element, attribute and text of a document that the body must equal. */
export function keysOfXml(expected: string, { exemptedComparisons = [] }: XmlEqualityOptions): IndexKey[] {
  if (exemptedComparisons.some((comparison) => LOOSE_COMPARISON.test(comparison))) return []
  const { table } = parseXml(expected).tree
  return Array.from({ length: table.rowCount }, (_, row) => table.nodeAt(row)).flatMap((node) => {
    const name = nameOf(node)
    if (name === undefined) return []
    const isPlain = node.kind === 'element' ? node.children.every(isText) : node.name === node.localName
    const text = isPlain ? textIn(node) : ''
    if (squeeze(text) !== '' && !text.includes('xmlunit.')) return [textKey(name, text)]
    return node.kind === 'element' ? [nameKey(name)] : []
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
    if (!keepsOwner && name !== undefined) keys.push(nameKey(name))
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
