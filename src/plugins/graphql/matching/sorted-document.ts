import {
  type ArgumentNode,
  type DefinitionNode,
  type DirectiveNode,
  type DocumentNode,
  Kind,
  type NameNode,
  type ObjectFieldNode,
  print,
  type SelectionNode,
  type SelectionSetNode,
  type TypeNode,
  type ValueNode,
  type VariableDefinitionNode,
} from 'graphql'
import { compareText } from '../../../dialects/compare-text.ts'

const SELECTION_ORDER = { [Kind.FIELD]: 0, [Kind.FRAGMENT_SPREAD]: 1, [Kind.INLINE_FRAGMENT]: 2 }

/** A whole document as text, in one layout and one order. Nothing is written out, dropped or renamed. */
export function printSorted({ definitions }: DocumentNode): string {
  return definitions.map(printDefinition).sort().join('\n')
}

function printDefinition(node: DefinitionNode): string {
  if (node.kind !== Kind.OPERATION_DEFINITION && node.kind !== Kind.FRAGMENT_DEFINITION) return print(node)
  const head =
    node.kind === Kind.FRAGMENT_DEFINITION
      ? `fragment ${node.name.value} on ${node.typeCondition.name.value}`
      : `${node.operation}${node.name ? ` ${node.name.value}` : ''}${printVariables(node.variableDefinitions)}`
  return head + printDirectives(node.directives) + printSelections(node.selectionSet, '')
}

function printVariables(nodes: readonly VariableDefinitionNode[] = []): string {
  const printed = nodes.map(({ variable, type, defaultValue, directives }) => {
    const fallback = defaultValue ? ` = ${printValue(defaultValue)}` : ''
    return `$${variable.name.value}: ${printType(type)}${fallback}${printDirectives(directives)}`
  })
  return printed.length > 0 ? `(${printed.sort().join(', ')})` : ''
}

function printType(node: TypeNode): string {
  if (node.kind === Kind.NAMED_TYPE) return node.name.value
  return node.kind === Kind.LIST_TYPE ? `[${printType(node.type)}]` : `${printType(node.type)}!`
}

/** As in graphql-java, the sort is stable and blind to aliases, so `{ a: p b: p }` is not `{ b: p a: p }`. */
function printSelections(node: SelectionSetNode | undefined, indent: string): string {
  if (!node) return ''
  const sorted = node.selections.toSorted(
    (a, b) => SELECTION_ORDER[a.kind] - SELECTION_ORDER[b.kind] || compareText(nameOf(a), nameOf(b)),
  )
  return ` {\n${sorted.map((selection) => `${indent}  ${printSelection(selection, `${indent}  `)}\n`).join('')}${indent}}`
}

function nameOf(node: SelectionNode): string {
  return (node.kind === Kind.INLINE_FRAGMENT ? node.typeCondition?.name.value : node.name.value) ?? ''
}

function printSelection(node: SelectionNode, indent: string): string {
  const directives = printDirectives(node.directives)
  if (node.kind === Kind.FRAGMENT_SPREAD) return `...${nameOf(node)}${directives}`
  const head =
    node.kind === Kind.FIELD
      ? `${node.alias ? `${node.alias.value}: ` : ''}${nameOf(node)}${printArguments(node.arguments)}`
      : `...${node.typeCondition ? ` on ${nameOf(node)}` : ''}`
  return head + directives + printSelections(node.selectionSet, indent)
}

function printDirectives(nodes: readonly DirectiveNode[] = []): string {
  return byName(nodes)
    .map((node) => ` @${node.name.value}${printArguments(node.arguments)}`)
    .join('')
}

function printArguments(nodes: readonly ArgumentNode[] = []): string {
  return nodes.length > 0 ? `(${printMembers(nodes)})` : ''
}

function printMembers(nodes: readonly (ArgumentNode | ObjectFieldNode)[]): string {
  return byName(nodes)
    .map(({ name, value }) => `${name.value}: ${printValue(value)}`)
    .join(', ')
}

function printValue(node: ValueNode): string {
  switch (node.kind) {
    case Kind.VARIABLE:
      return `$${node.name.value}`
    case Kind.STRING:
      return JSON.stringify(node.value)
    case Kind.NULL:
      return 'null'
    case Kind.LIST:
      return `[${node.values.map(printValue).join(', ')}]`
    case Kind.OBJECT:
      return `{${printMembers(node.fields)}}`
    default:
      return String(node.value)
  }
}

function byName<T extends { name: NameNode }>(nodes: readonly T[]): readonly T[] {
  return nodes.length > 1 ? nodes.toSorted((a, b) => compareText(a.name.value, b.name.value)) : nodes
}
