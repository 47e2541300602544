import { attempt, DialectError } from '../dialect-error.ts'
import type { XmlDocument } from './document.ts'
import type { XmlNode } from './node.ts'
import { printXml } from './print.ts'
import { compileExpression, type Namespaces } from './xpath/compile.ts'
import { parseXPath } from './xpath/parse.ts'
import { Evaluation, printNumber, type XPathValue } from './xpath/values.ts'

/** An XPath as `matchesXPath` uses it. Its methods throw a DialectError rather than stall on a huge document. */
export interface XPath {
  /** Why it can never match. WireMock accepts a stub with such an expression. */
  readonly problem?: string
  /** Whether it selects a node or gives a value, be that `false`. */
  matches(document: XmlDocument): boolean
  /** The texts for a sub-matcher: markup for an element, and the text of anything else. */
  select(document: XmlDocument): string[]
}

export interface SelectedXmlNode {
  name: string
  text: string
  attributes: ReadonlyMap<string, string>
  /** Markup for an element, and the text of anything else. */
  printed: string
}

/** Nodes, or the printed value of an expression such as `count(//item)`. */
export type XmlSelection = SelectedXmlNode[] | string

export function compileXPath(expression: string, prefixes?: Readonly<Record<string, string>>): XPath {
  const bindings = Object.entries(prefixes ?? {})
  const key = JSON.stringify([expression, bindings])
  const evaluate = attempt(
    (source) => compileEvaluator(source, bindings.length > 0 ? new Map(bindings) : undefined),
    expression,
  )
  if (evaluate instanceof DialectError) return { problem: evaluate.message, matches: () => false, select: () => [] }
  const isReadable = ({ tree }: XmlDocument): boolean => bindings.length === 0 || !tree.unboundName
  const matchKey = `matches ${key}`
  const finds = (document: XmlDocument): boolean => {
    const [value] = evaluate(document)
    return typeof value !== 'object' || value.length > 0
  }
  return {
    // Explaining a miss asks again.
    matches: (document) => isReadable(document) && document.derive(matchKey, () => finds(document)),
    // Stubs often share an expression and differ in the value that they expect.
    select: (document) => document.derive(key, () => (isReadable(document) ? printAll(...evaluate(document)) : [])),
  }
}

/** An XPath as the `xPath` helper uses it, which ignores namespaces. Throws if the expression is not valid. */
export function compileTemplateXPath(expression: string): (document: XmlDocument) => XmlSelection {
  const evaluate = compileEvaluator(expression, undefined)
  return (document) => {
    const [value, evaluation] = evaluate(document)
    if (typeof value !== 'object') return printScalar(value)
    return value.map((node) => ({
      name: node.name,
      text: evaluation.textOf(node),
      attributes: new Map(node.attributes.map(({ name, value }) => [name, value])),
      printed: printSelected(node, evaluation),
    }))
  }
}

function compileEvaluator(source: string, namespaces: Namespaces): (document: XmlDocument) => [XPathValue, Evaluation] {
  const evaluate = compileExpression(parseXPath(source), namespaces)
  return ({ tree }) => {
    const evaluation = new Evaluation(tree, namespaces !== undefined)
    return [evaluate({ node: tree.root, position: 1, size: 1, evaluation }), evaluation]
  }
}

function printAll(value: XPathValue, evaluation: Evaluation): string[] {
  return typeof value === 'object' ? value.map((node) => printSelected(node, evaluation)) : [printScalar(value)]
}

function printSelected(node: XmlNode, evaluation: Evaluation): string {
  if (node.kind !== 'element' && node.kind !== 'document') return evaluation.textOf(node)
  const markup = printXml(node, { indent: true, declareNamespaces: evaluation.heedsNamespaces })
  evaluation.spend(markup.length >> 2)
  return markup
}

/** WireMock rounds a number to three decimals, halves to even, so that a sum of prices prints as expected. */
function printScalar(value: string | number | boolean): string {
  if (typeof value !== 'number') return String(value)
  const isExactHalf = Math.abs((value * 16) % 2) === 1
  return printNumber(isExactHalf ? Math.round(value * 500) / 500 : Number(value.toFixed(3)))
}
