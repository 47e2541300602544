import {
  type ArgumentNode,
  type DirectiveNode,
  type FragmentDefinitionNode,
  Kind,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql'
import { compareText } from '../../../dialects/compare-text.ts'
import { defaultOf, type Fragments } from '../query/document.ts'
import { equalValues, fromJson, fromLiteral, type Value } from './value.ts'

/** An operation, field, fragment or directive, with fragments and variables written out and everything in order. */
export interface Part {
  /** `query`, `alias: field`, `... on Type` or `@directive`. */
  readonly label: string
  readonly arguments: readonly (readonly [name: string, value: Value])[]
  readonly directives: readonly Part[]
  readonly selections: readonly Part[]
  /** All of the above as text, but for the values. */
  readonly shape: string
  /** The values, in the order of their places in `shape`. */
  readonly values: readonly Value[]
  /** Whether it has parts of the same shape, whose order then depends on their values. */
  readonly hasTwins: boolean
}

const NONE: readonly never[] = []

/**
 * An operation whose fragments have passed `checkExpansion`, in normal form.
 * A variable that `given` has no value for takes its default, or else null.
 */
export function normalise(
  operation: OperationDefinitionNode,
  fragments: Fragments,
  given: (name: string) => Value | undefined,
): Part {
  const variables = new Map<string, Value>()
  const fragmentParts = new Map<string, Part>()

  function variable(name: string): Value {
    const value = variables.get(name) ?? given(name) ?? fallback(name)
    variables.set(name, value)
    return value
  }

  function fallback(name: string): Value {
    const node = defaultOf(operation, name)
    return node ? fromLiteral(node, variable) : fromJson(null)
  }

  function argumentsOf(nodes: readonly ArgumentNode[] = NONE): Part['arguments'] {
    if (nodes.length === 0) return NONE
    const named = nodes.map(({ name, value }) => [name.value, fromLiteral(value, variable)] as const)
    return named.sort(([a], [b]) => compareText(a, b))
  }

  function directivesOf(nodes: readonly DirectiveNode[] = NONE): readonly Part[] {
    if (nodes.length === 0) return NONE
    return nodes
      .map((node) => partOf(`@${node.name.value}`, argumentsOf(node.arguments), NONE, NONE))
      .sort(compareParts)
  }

  function selectionsOf(node: SelectionSetNode | undefined): readonly Part[] {
    return node ? node.selections.map(selectionOf).sort(compareParts) : NONE
  }

  function selectionOf(node: SelectionNode): Part {
    const directives = directivesOf(node.directives)
    if (node.kind === Kind.FIELD) {
      const { alias, name } = node
      const label = alias && alias.value !== name.value ? `${alias.value}: ${name.value}` : name.value
      return partOf(label, argumentsOf(node.arguments), directives, selectionsOf(node.selectionSet))
    }
    if (node.kind === Kind.INLINE_FRAGMENT) {
      const label = node.typeCondition ? `... on ${node.typeCondition.name.value}` : '...'
      return partOf(label, NONE, directives, selectionsOf(node.selectionSet))
    }
    const fragment = fragmentOf(node.name.value)
    if (directives.length === 0) return fragment
    return partOf(fragment.label, NONE, [...directives, ...fragment.directives].sort(compareParts), fragment.selections)
  }

  function fragmentOf(name: string): Part {
    const definition = fragments.get(name) as FragmentDefinitionNode
    const part = fragmentParts.get(name) ?? selectionOf({ ...definition, kind: Kind.INLINE_FRAGMENT })
    fragmentParts.set(name, part)
    return part
  }

  return partOf(operation.operation, NONE, directivesOf(operation.directives), selectionsOf(operation.selectionSet))
}

export function equalParts(a: Part, b: Part): boolean {
  return a === b || (a.shape === b.shape && a.values.every((value, at) => equalValues(value, b.values[at] as Value)))
}

function partOf(
  label: string,
  args: Part['arguments'],
  directives: readonly Part[],
  selections: readonly Part[],
): Part {
  let shape = args.length > 0 ? `${label}(${args.map(([name]) => name).join()})` : label
  const inner: (readonly Value[])[] = []
  let hasTwins = false
  for (const parts of [directives, selections]) {
    if (parts.length === 0) continue
    shape += `{${parts.map((part) => part.shape).join()}}`
    parts.forEach((part, at) => {
      if (part.values.length > 0) inner.push(part.values)
      hasTwins ||= part.hasTwins || (part.values.length > 0 && part.shape === parts[at + 1]?.shape)
    })
  }
  const values = args.map(([, value]) => value).concat(...inner)
  return { label, arguments: args, directives, selections, shape, values, hasTwins }
}

function compareParts(a: Part, b: Part): number {
  if (a === b) return 0
  return (
    compareText(a.shape, b.shape) ||
    compareValues(a, b, (one, other) => one.digest - other.digest) ||
    compareValues(a, b, (one, other) => compareText(one.writtenAs ?? '', other.writtenAs ?? ''))
  )
}

function compareValues(a: Part, b: Part, compare: (one: Value, other: Value) => number): number {
  for (const [at, value] of a.values.entries()) {
    const order = compare(value, b.values[at] as Value)
    if (order !== 0) return order
  }
  return 0
}
