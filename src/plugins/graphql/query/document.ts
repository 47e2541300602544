import {
  type ConstValueNode,
  type DocumentNode,
  type FragmentDefinitionNode,
  GraphQLError,
  Kind,
  type OperationDefinitionNode,
  TokenKind,
} from 'graphql'
import { excerpt } from '../../../model/read/reading.ts'

export type Fragments = ReadonlyMap<string, FragmentDefinitionNode>

export function operationsOf({ definitions }: DocumentNode): OperationDefinitionNode[] {
  return definitions.filter((definition) => definition.kind === Kind.OPERATION_DEFINITION)
}

export function fragmentsOf({ definitions }: DocumentNode): Fragments {
  const fragments = definitions.filter((definition) => definition.kind === Kind.FRAGMENT_DEFINITION)
  return new Map(fragments.map((fragment) => [fragment.name.value, fragment]))
}

/** The operation that a request with this `operationName` runs. Throws `GraphQLError` if there is none. */
export function selectOperation(document: DocumentNode, name: string | undefined): OperationDefinitionNode {
  const operations = operationsOf(document)
  const [first, second] = name === undefined ? operations : operations.filter((each) => each.name?.value === name)
  if (first && (!second || name !== undefined)) return first
  if (name !== undefined) throw new GraphQLError(`The query has no operation named "${excerpt(name)}".`)
  throw new GraphQLError(
    first ? 'The query has several operations, so `operationName` must name one.' : 'The query has no operation.',
  )
}

export function defaultOf(operation: OperationDefinitionNode, name: string): ConstValueNode | undefined {
  return operation.variableDefinitions?.find(({ variable }) => variable.name.value === name)?.defaultValue
}

/** The names of the variables that parsed definitions declare or use. The library's `visit` takes longer than parsing. */
export function variablesIn({ definitions }: DocumentNode): Set<string> {
  const names = new Set<string>()
  for (const { loc } of definitions) {
    let isAfterDollar = false
    for (let token = loc?.startToken ?? null; token && token !== loc?.endToken; token = token.next) {
      if (token.kind === TokenKind.COMMENT) continue
      if (isAfterDollar) names.add(token.value)
      isAfterDollar = token.kind === TokenKind.DOLLAR
    }
  }
  return names
}
