// What mappings call the parts of this plugin.
export const SEMANTIC_MATCHER = 'equal-to-graphql-query'
export const BODY_MATCHER = 'graphql-body-matcher'
export const MOCK_DATA = 'graphql-mock-data'
export const STUB_TRANSFORMER = 'graphql-stub-transformer'
