import {
  type DocumentNode,
  type GraphQLError,
  type GraphQLSchema,
  isExecutableDefinitionNode,
  Kind,
  OverlappingFieldsCanBeMergedRule,
  type SelectionSetNode,
  specifiedRules,
  validate,
} from 'graphql'
import type { Fragments } from '../query/document.ts'
import { checkExpansion } from '../query/expansion.ts'

const MAX_ERRORS = 20
const MAX_COMPARISONS = 300_000
const LINEAR_RULES = specifiedRules.filter((rule) => rule !== OverlappingFieldsCanBeMergedRule)

/** What is wrong with a query. Throws `GraphQLError` for one whose fragments cannot be written out. */
export function validateQuery(
  schema: GraphQLSchema,
  document: DocumentNode,
  fragments: Fragments,
): readonly GraphQLError[] {
  // Validation follows the fragments of every definition, not only those of the operation that is run.
  checkExpansion(document.definitions.filter(isExecutableDefinitionNode), fragments)
  const rules = comparisonsIn(document) > MAX_COMPARISONS ? LINEAR_RULES : specifiedRules
  return validate(schema, document, rules, { maxErrors: MAX_ERRORS })
}

/**
 * A bound on the work of the rule that fields of one name must agree. It compares them in pairs, which can take
 * minutes. Leaving it out for such a query is kinder than refusing one that is most likely valid.
 */
function comparisonsIn({ definitions }: DocumentNode): number {
  const byKey = new Map<string, { count: number; weight: number }>()
  let spreads = 0
  let selections = 0

  /** Each inline fragment has its fields compared once more. */
  function add(set: SelectionSetNode | undefined, rounds: number): void {
    for (const node of set?.selections ?? []) {
      selections += rounds
      if (node.kind === Kind.FRAGMENT_SPREAD) spreads++
      else if (node.kind === Kind.INLINE_FRAGMENT) add(node.selectionSet, rounds + 1)
      else {
        const key = (node.alias ?? node.name).value
        const { count = 0, weight = 0 } = byKey.get(key) ?? {}
        const argumentsLength = (node.arguments?.at(-1)?.loc?.end ?? 0) - (node.arguments?.[0]?.loc?.start ?? 0)
        byKey.set(key, { count: count + 1, weight: weight + rounds * (1 + argumentsLength) })
        add(node.selectionSet, rounds)
      }
    }
  }

  for (const definition of definitions.filter(isExecutableDefinitionNode)) add(definition.selectionSet, 1)
  return [...byKey.values()].reduce((sum, { count, weight }) => sum + (count - 1) * weight, spreads * selections)
}
