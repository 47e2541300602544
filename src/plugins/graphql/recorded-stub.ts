import { type DocumentNode, Kind, print, separateOperations, type ValueNode } from 'graphql'
import { entriesOf, type JsonValue, memberOf, numberFrom, objectFrom } from '../../dialects/json/value.ts'
import type { Stub, StubMapping } from '../../model/mapping.ts'
import type { MockRequest } from '../../model/request.ts'
import { SEMANTIC_MATCHER } from './names.ts'
import { defaultOf, variablesIn } from './query/document.ts'
import { Refusal } from './query/refusal.ts'
import { REQUESTED_OPERATION } from './query/requested-operation.ts'

const ENVELOPE_PARAMETERS = new Set(['query', 'variables', 'operationName', 'extensions'])

/** A recorded stub that takes its query however it is written. A stub for any other request is left as it is. */
export function matchByMeaning(stub: Stub, request: MockRequest): StubMapping {
  const requested = request.view(REQUESTED_OPERATION)
  if (requested instanceof Refusal) return stub
  const { operation, fragments, variables } = requested
  const name = operation.name?.value
  const whole: DocumentNode = { kind: Kind.DOCUMENT, definitions: [operation, ...fragments.values()] }
  const document = separateOperations(whole)[name ?? ''] as DocumentNode

  // A variable that was left out is fixed too, or the stub would take any value for it.
  const fixed = [...variablesIn(document)].map((variable) => {
    const given = memberOf(variables, variable)
    return [variable, given === undefined ? toJson(defaultOf(operation, variable)) : given] as const
  })
  const parameters = { query: print(document), ...(fixed.length > 0 && { variables: objectFrom(fixed) }) }

  const { bodyPatterns, queryParameters = {}, ...kept } = stub.request
  const others = entriesOf(queryParameters).filter(([parameter]) => !ENVELOPE_PARAMETERS.has(parameter))
  return {
    ...stub,
    name: [stub.name, name].filter(Boolean).join('_'),
    request: {
      ...kept,
      ...(kept.url === request.path && { url: undefined, urlPath: request.path }),
      ...(others.length > 0 && { queryParameters: objectFrom(others) }),
      customMatcher: { name: SEMANTIC_MATCHER, parameters },
    },
  }
}

/** Unlike the library's `valueFromASTUntyped`, it keeps every digit of a number. */
function toJson(node: ValueNode | undefined): JsonValue {
  switch (node?.kind) {
    case Kind.INT:
    case Kind.FLOAT:
      return numberFrom(node.value)
    case Kind.STRING:
    case Kind.ENUM:
    case Kind.BOOLEAN:
      return node.value
    case Kind.LIST:
      return node.values.map(toJson)
    case Kind.OBJECT:
      return objectFrom(node.fields.map(({ name, value }) => [name.value, toJson(value)]))
    default:
      return null
  }
}
