import {
  type ExecutableDefinitionNode,
  type FragmentSpreadNode,
  GraphQLError,
  Kind,
  type SelectionSetNode,
} from 'graphql'
import { DEPTH, LENGTH } from '../limits.ts'
import type { Fragments } from './document.ts'

interface Extent {
  length: number
  depth: number
}

/**
 * Makes sure that the fragments of some definitions can be written out: each exists, none contains itself, and the
 * result is within the limits. A few lines can stand for billions, so each fragment is measured only once.
 */
export function checkExpansion(definitions: readonly ExecutableDefinitionNode[], fragments: Fragments): void {
  const extents = new Map<string, Extent | 'being measured'>()

  function ofDefinition({ loc, selectionSet }: ExecutableDefinitionNode, above: number): Extent {
    const { length, depth } = ofSelections(selectionSet, above)
    return { length: length + (loc ? loc.end - loc.start : 0), depth }
  }

  /** Its `length` is what the spreads add. */
  function ofSelections({ selections }: SelectionSetNode, above: number): Extent {
    DEPTH.check(above + 1)
    const extent = { length: 0, depth: 1 }
    for (const selection of selections) {
      const inner =
        selection.kind === Kind.FRAGMENT_SPREAD
          ? ofSpread(selection, above + 1)
          : selection.selectionSet && ofSelections(selection.selectionSet, above + 1)
      if (!inner) continue
      extent.length += inner.length
      extent.depth = Math.max(extent.depth, inner.depth + 1)
    }
    DEPTH.check(above + extent.depth)
    return extent
  }

  function ofSpread(spread: FragmentSpreadNode, above: number): Extent {
    const name = spread.name.value
    const known = extents.get(name)
    if (known === 'being measured')
      throw new GraphQLError(`Cannot spread fragment "${name}" within itself.`, { nodes: spread })
    if (known) return known
    const fragment = fragments.get(name)
    if (!fragment) throw new GraphQLError(`Unknown fragment "${name}".`, { nodes: spread.name })
    extents.set(name, 'being measured')
    const extent = ofDefinition(fragment, above)
    extents.set(name, extent)
    return extent
  }

  let ofOperations = 0
  for (const definition of definitions) {
    const { length } = ofDefinition(definition, 0)
    if (definition.kind === Kind.OPERATION_DEFINITION) ofOperations += length
    LENGTH.check(Math.max(length, ofOperations))
  }
}
