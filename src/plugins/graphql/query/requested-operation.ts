import type { DocumentNode, OperationDefinitionNode } from 'graphql'
import type { JsonObject } from '../../../dialects/json/value.ts'
import type { RequestView } from '../../../model/request.ts'
import { ENVELOPE } from '../envelope.ts'
import { type Fragments, fragmentsOf, selectOperation } from './document.ts'
import { checkExpansion } from './expansion.ts'
import { parseQuery } from './parse-query.ts'
import { attempt, Refusal } from './refusal.ts'

/** What a request asks to have run. Its fragments are safe to write out. */
export interface RequestedOperation {
  document: DocumentNode
  operation: OperationDefinitionNode
  fragments: Fragments
  /** As the request gives it, which may be not at all. */
  operationName: string | undefined
  variables: JsonObject
}

const NO_QUERY = Refusal.saying('The request has no `query`. Persisted queries are not supported.')

/** The request's query, parsed once for all the stubs that look at it. */
export const REQUESTED_DOCUMENT: RequestView<DocumentNode | Refusal> = {
  read(request) {
    const envelope = request.view(ENVELOPE)
    if (typeof envelope === 'string') return Refusal.saying(envelope)
    const { query } = envelope
    return query === undefined ? NO_QUERY : attempt(() => parseQuery(query))
  },
}

export const REQUESTED_OPERATION: RequestView<RequestedOperation | Refusal> = {
  read(request) {
    const envelope = request.view(ENVELOPE)
    if (typeof envelope === 'string') return Refusal.saying(envelope)
    const document = request.view(REQUESTED_DOCUMENT)
    if (document instanceof Refusal) return document
    return attempt(() => {
      const { operationName, variables } = envelope
      const operation = selectOperation(document, operationName)
      const fragments = fragmentsOf(document)
      checkExpansion([operation], fragments)
      return { document, operation, fragments, operationName, variables }
    })
  },
}
