import type { MappingBuilder } from '../../dsl/mapping-builder.ts'
import type { ResponseDefinitionBuilder } from '../../dsl/response-builder.ts'
import { aResponse, okJson } from '../../dsl/responses.ts'
import { requestMatching } from '../../dsl/stubs.ts'
import type { MockDataOptions } from './data/options.ts'
import { MOCK_DATA, SEMANTIC_MATCHER } from './names.ts'

/** One entry of a reply's `errors`. */
export interface GraphqlError {
  message: string
  locations?: readonly { line: number; column: number }[]
  path?: readonly (string | number)[]
  extensions?: object
}

/**
 * Begins a stub for a query or mutation, however the client writes it and wherever it sends it.
 * A variable takes any value, unless `variables` fixes it.
 *
 * @example graphqlQuery('query User($id: ID!) { user(id: $id) { name } }', { id: '7' })
 */
export function graphqlQuery(query: string, variables?: object): MappingBuilder {
  if (typeof query !== 'string') {
    throw new TypeError("graphqlQuery takes the text of a query. For a parsed document, use print() from 'graphql'.")
  }
  return requestMatching(SEMANTIC_MATCHER, { query, variables })
}

/** 200, with this as the reply's `data`. It is sent whole, whatever the query selects. */
export function data(value: object | null): ResponseDefinitionBuilder {
  return okJson({ data: value })
}

/** 200, with these `errors`, and any data that was got in spite of them. A string is an error's message. */
export function errors(
  list: readonly (GraphqlError | string)[],
  partialData?: object | null,
): ResponseDefinitionBuilder {
  const entries = list.map((error) => (typeof error === 'string' ? { message: error } : error))
  return okJson({ errors: entries, data: partialData })
}

/**
 * Answers any valid query with data that is generated from a schema.
 *
 * @example mockData({ seed: 1, list: { size: 2 }, overrides: { 'User.name': 'Ada' } })
 */
export function mockData(options: MockDataOptions = {}): ResponseDefinitionBuilder {
  return aResponse().withTransformer(MOCK_DATA, 'graphql', options)
}
