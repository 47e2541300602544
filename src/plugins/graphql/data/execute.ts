import { GraphQLError, getVariableValues, OperationTypeNode } from 'graphql'
import { attempt, Refusal } from '../query/refusal.ts'
import type { RequestedOperation } from '../query/requested-operation.ts'
import { Dice } from './dice.ts'
import type { Generator } from './generator.ts'
import { Selection } from './selected-fields.ts'
import { validateQuery } from './validate-query.ts'

const MAX_VARIABLE_ERRORS = 20

/** The JSON of the reply's `data`, or why the request gets none. */
export function execute(generator: Generator, requested: RequestedOperation, random: () => number): string | Refusal {
  const { schema } = generator
  const { document, operation, fragments } = requested
  return attempt(() => {
    if (operation.operation === OperationTypeNode.SUBSCRIPTION) {
      throw new GraphQLError('Subscriptions are not supported.', { nodes: operation })
    }
    const root = schema.getRootType(operation.operation)
    if (!root) throw new GraphQLError(`The schema has no ${operation.operation} type.`, { nodes: operation })
    const invalid = validateQuery(schema, document, fragments)
    if (invalid.length > 0) return Refusal.of(invalid)

    // The library knows only the numbers of JSON.parse.
    const given = JSON.parse(JSON.stringify(requested.variables))
    const variables = getVariableValues(schema, operation.variableDefinitions ?? [], given, {
      maxErrors: MAX_VARIABLE_ERRORS,
    })
    if (variables.errors) return Refusal.of(variables.errors)

    const run = { schema, fragments, variables: variables.coerced, dice: new Dice(random) }
    return generator.generate(run, root, new Selection(run, [operation.selectionSet]))
  })
}
