// The whole public API of `stubwire/graphql`.

export type { MockDataOptions } from './plugins/graphql/data/options.ts'
export { data, errors, type GraphqlError, graphqlQuery, mockData } from './plugins/graphql/dsl.ts'
