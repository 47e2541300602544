import { resolve } from 'node:path'
import type { Plugin } from '../../engine/plugin.ts'
import type { Problem } from '../../model/errors.ts'
import type { Stub, StubMapping } from '../../model/mapping.ts'
import type { MockData } from './data/mock-data.ts'
import { BODY_MATCHER, MOCK_DATA, SEMANTIC_MATCHER, STUB_TRANSFORMER } from './names.ts'
import { DEFAULT_SCHEMA, FOLDER, SchemaFolder } from './schema-folder.ts'
import { TEMPLATE_FIELD } from './template-field.ts'

const DEFAULT_STUB: StubMapping = {
  id: '6772a9b1-0000-4000-8000-00000000da7a',
  name: 'GraphQL mock data',
  request: { method: 'ANY', urlPath: '/graphql' },
  response: { transformers: [MOCK_DATA], transformerParameters: {} },
}

/** Matches GraphQL queries by meaning, and answers them with data that is generated from a schema. */
export function graphqlPlugin(rootDir: string | undefined): Plugin {
  const schemas = new SchemaFolder(rootDir === undefined ? undefined : resolve(rootDir))
  let loadingMockData: Promise<MockData> | undefined
  const mockData = (): Promise<MockData> => {
    loadingMockData ??= import('./data/mock-data.ts').then(({ MockData }) => new MockData(schemas))
    return loadingMockData
  }
  const matchers = (): Promise<typeof import('./matching/matchers.ts')> => import('./matching/matchers.ts')

  async function check(stub: Stub): Promise<Problem[]> {
    const ofMatcher = hasMatcher(stub) ? (await matchers()).faultsOfMatcher(stub.request) : []
    return hasMockData(stub) ? [...ofMatcher, ...(await mockData()).check(stub.response)] : ofMatcher
  }

  return {
    name: 'graphql',
    folder: FOLDER,
    load: () => schemas.load(),
    builtInStubs: () => (schemas.names.includes(DEFAULT_SCHEMA) ? [DEFAULT_STUB] : []),
    checkStub: (stub) => (hasMatcher(stub) || hasMockData(stub) ? check(stub) : undefined),
    matcherFactories: {
      [SEMANTIC_MATCHER]: async (parameters) => (await matchers()).semanticMatcher(parameters),
      [BODY_MATCHER]: async (parameters) => (await matchers()).bodyMatcher(parameters),
    },
    responseDefinitionTransformers: {
      [MOCK_DATA]: async (definition, context) => (await mockData()).answer(definition, context),
    },
    recordedStubTransformers: {
      [STUB_TRANSFORMER]: async (stub, { request }) =>
        (await import('./recorded-stub.ts')).matchByMeaning(stub, request),
    },
    requestFields: { graphql: (request) => request.view(TEMPLATE_FIELD) },
  }
}

function hasMatcher({ request: { customMatcher } }: Stub): boolean {
  return customMatcher?.name === SEMANTIC_MATCHER || customMatcher?.name === BODY_MATCHER
}

function hasMockData({ response }: Stub): boolean {
  return response.transformers?.includes(MOCK_DATA) ?? false
}
