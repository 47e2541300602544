import { DialectError } from '../../dialect-error.ts'
import { isText, XML_NAMESPACE, type XmlNode } from '../node.ts'
import { AXES, type Axis, continuesText } from './axes.ts'
import { FUNCTIONS, type ValueType } from './functions.ts'
import { ARITHMETIC, compileComparison } from './operators.ts'
import type { Expression, Step } from './parse.ts'
import { type Context, type Evaluation, inDocumentOrder, toBoolean, type XPathValue } from './values.ts'

/** Prefixes and their URIs. With none given, WireMock ignores namespaces and compares local names. */
export type Namespaces = ReadonlyMap<string, string> | undefined

type Evaluate<T = XPathValue> = (context: Context) => T
type Narrow = (nodes: XmlNode[], evaluation: Evaluation) => XmlNode[]

const CONTEXT_NODE: Expression = { kind: 'path', start: 'context', steps: [] }

/** Throws for what can be known without a document: an unknown function or prefix, or a value of the wrong type. */
export function compileExpression(expression: Expression, namespaces: Namespaces): Evaluate {
  switch (expression.kind) {
    case 'constant':
      return () => expression.value
    case 'binary':
      return compileBinary(expression.operator, expression.left, expression.right, namespaces)
    case 'call':
      return compileCall(expression.name, expression.args, namespaces)
    case 'filter': {
      const source = compileNodes(expression.source, namespaces)
      const narrow = compilePredicates(expression.predicates, namespaces)
      return (context) => narrow(source(context), context.evaluation)
    }
    case 'path': {
      const { start } = expression
      const origin: Evaluate<XmlNode[]> =
        typeof start === 'object'
          ? compileNodes(start, namespaces)
          : ({ node, evaluation }) => [start === 'root' ? evaluation.tree.root : node]
      const steps = shortened(expression.steps).map((step) =>
        (isPositional(step) ? compilePositionalStep : compileStep)(step, namespaces),
      )
      return (context) => {
        let nodes = origin(context)
        for (const step of steps) nodes = step(nodes, context.evaluation)
        return nodes
      }
    }
  }
}

function typeOf(expression: Expression): ValueType | undefined {
  if (expression.kind === 'constant') return typeof expression.value === 'number' ? 'number' : 'string'
  if (expression.kind === 'call') return FUNCTIONS.get(expression.name)?.returns
  if (expression.kind !== 'binary' || expression.operator === '|') return 'nodes'
  return ARITHMETIC.has(expression.operator) ? 'number' : 'boolean'
}

function compileNodes(expression: Expression, namespaces: Namespaces): Evaluate<XmlNode[]> {
  const evaluate = compileExpression(expression, namespaces)
  const type = typeOf(expression)
  if (type !== 'nodes') throw new DialectError(`The XPath has a ${type} where it needs nodes`)
  return evaluate as Evaluate<XmlNode[]>
}

function compileBinary(operator: string, a: Expression, b: Expression, namespaces: Namespaces): Evaluate {
  if (operator === '|') {
    const [left, right] = [compileNodes(a, namespaces), compileNodes(b, namespaces)]
    return (context) => inDocumentOrder(left(context).concat(right(context)))
  }
  const [left, right] = [compileExpression(a, namespaces), compileExpression(b, namespaces)]
  if (operator === 'or') return (context) => toBoolean(left(context)) || toBoolean(right(context))
  if (operator === 'and') return (context) => toBoolean(left(context)) && toBoolean(right(context))
  const calculate = ARITHMETIC.get(operator)
  if (calculate) {
    return (context) =>
      calculate(context.evaluation.toNumber(left(context)), context.evaluation.toNumber(right(context)))
  }
  const compare = compileComparison(operator)
  return (context) => compare(left(context), right(context), context.evaluation)
}

function compileCall(name: string, given: Expression[], namespaces: Namespaces): Evaluate {
  const known = FUNCTIONS.get(name)
  if (!known) throw new DialectError(`XPath 1.0 has no function \`${name}\``)
  const [least, most] = known.arity
  if (given.length < least || given.length > most) {
    throw new DialectError(
      `The XPath function \`${name}\` cannot take ${given.length} argument${given.length === 1 ? '' : 's'}`,
    )
  }
  const compile = known.takesNodes ? compileNodes : compileExpression
  const args = (given.length === 0 && most > 0 ? [CONTEXT_NODE] : given).map((arg) => compile(arg, namespaces))
  return (context) =>
    known.call(
      args.map((arg) => arg(context)),
      context,
    )
}

/** `.` is no step at all, and `//a` needs one walk, not one from every node, unless a predicate counts siblings. */
function shortened(steps: Step[]): Step[] {
  const result: Step[] = []
  for (const step of steps) {
    if (takesAllOf('self', step)) continue
    if (takesAllOf('descendant-or-self', result.at(-1)) && step.axis === 'child' && !isPositional(step)) {
      result.splice(-1, 1, { ...step, axis: 'descendant' })
    } else result.push(step)
  }
  return result
}

function takesAllOf(axis: Axis, step: Step | undefined): boolean {
  return step?.axis === axis && step.test.kind === 'node' && step.predicates.length === 0
}

function isPositional({ predicates }: Step): boolean {
  return predicates.some((predicate) => typeOf(predicate) === 'number' || usesPosition(predicate))
}

function usesPosition(expression: Expression): boolean {
  switch (expression.kind) {
    case 'constant':
      return false
    case 'binary':
      return usesPosition(expression.left) || usesPosition(expression.right)
    case 'call':
      return expression.name === 'position' || expression.name === 'last' || expression.args.some(usesPosition)
    case 'filter':
      return usesPosition(expression.source)
    case 'path':
      return typeof expression.start === 'object' && usesPosition(expression.start)
  }
}

/** Nodes are judged as they are met, so that those which fail are never gathered. */
function compileStep(step: Step, namespaces: Namespaces): Narrow {
  const walk = AXES[step.axis]
  const passes = compileNodeTest(step, namespaces)
  const tests = step.predicates.map((predicate) => compileExpression(predicate, namespaces))
  return (origins, evaluation) => {
    const selected: XmlNode[] = []
    const visit = (node: XmlNode): boolean => {
      evaluation.spend(1)
      if (!passes(node)) return false
      evaluation.spend(1)
      for (const test of tests) if (!toBoolean(test({ node, position: 1, size: 1, evaluation }))) return false
      selected.push(node)
      return false
    }
    for (const origin of origins) walk(origin, visit)
    return inDocumentOrder(selected)
  }
}

/** A position counts among the nodes that are reached from one origin. */
function compilePositionalStep(step: Step, namespaces: Namespaces): Narrow {
  const walk = AXES[step.axis]
  const passes = compileNodeTest(step, namespaces)
  const narrow = compilePredicates(step.predicates, namespaces)
  const [first] = step.predicates
  // `following-sibling::a[1]` can stop at the first.
  const enough = first?.kind === 'constant' && typeof first.value === 'number' ? first.value : Infinity
  return (origins, evaluation) => {
    const selected: XmlNode[] = []
    for (const origin of origins) {
      const found: XmlNode[] = []
      walk(origin, (node) => {
        evaluation.spend(1)
        return passes(node) && found.push(node) >= enough
      })
      evaluation.spend(found.length)
      for (const node of narrow(found, evaluation)) selected.push(node)
    }
    return inDocumentOrder(selected)
  }
}

function compilePredicates(predicates: Expression[], namespaces: Namespaces): Narrow {
  const tests = predicates.map((predicate) => compileExpression(predicate, namespaces))
  return (candidates, evaluation) => {
    let nodes = candidates
    for (const test of tests) {
      const size = nodes.length
      nodes = nodes.filter((node, index) => {
        const verdict = test({ node, position: index + 1, size, evaluation })
        return typeof verdict === 'number' ? verdict === index + 1 : toBoolean(verdict)
      })
    }
    return nodes
  }
}

function compileNodeTest({ axis, test }: Step, namespaces: Namespaces): (node: XmlNode) => boolean {
  switch (test.kind) {
    case 'node':
      return (node) => !continuesText(node)
    case 'text':
      return (node) => isText(node) && !continuesText(node)
    case 'comment':
      return (node) => node.kind === 'comment'
    case 'processing-instruction':
      return (node) => node.kind === 'instruction' && node.name === (test.target ?? node.name)
    case 'name': {
      const { prefix, localName } = test
      const kind = axis === 'namespace' ? 'declaration' : axis === 'attribute' ? axis : 'element'
      const isNamed = (node: XmlNode): boolean =>
        node.kind === kind && (localName === '*' || node.localName === localName)
      if (!prefix && (!namespaces || localName === '*')) return isNamed
      if (!namespaces) return () => false
      const namespace = prefix && (prefix === 'xml' ? XML_NAMESPACE : namespaces.get(prefix))
      if (namespace === undefined) throw new DialectError(`xPathNamespaces does not define the prefix \`${prefix}\``)
      return (node) => isNamed(node) && node.namespace === namespace
    }
  }
}
