import { resolve } from 'node:path'
import type { JsonObject } from '../../dialects/json/value.ts'
import type { Plugin } from '../../engine/plugin.ts'
import type { MatcherFactory } from '../../model/custom-matcher.ts'
import type { Problem } from '../../model/errors.ts'
import { loadOnce } from '../../model/load-once.ts'
import type { Stub, StubMapping } from '../../model/mapping.ts'
import { Reading } from '../../model/read/reading.ts'
import { BODY_MATCHER, MOCK_DATA, SEMANTIC_MATCHER, STUB_TRANSFORMER } from './names.ts'
import { DEFAULT_SCHEMA, FOLDER, SchemaFolder } from './schema-folder.ts'
import { TEMPLATE_FIELD } from './template-field.ts'

interface CustomMatcher {
  name: typeof SEMANTIC_MATCHER | typeof BODY_MATCHER
  parameters?: JsonObject
}

const DEFAULT_STUB: StubMapping = {
  id: '6772a9b1-0000-4000-8000-00000000da7a',
  name: 'GraphQL mock data',
  request: { method: 'ANY', urlPath: '/graphql' },
  response: { transformers: [MOCK_DATA], transformerParameters: {} },
}

/** Matches GraphQL queries by meaning, and answers them with data that is generated from a schema. */
export function graphqlPlugin(rootDir: string | undefined): Plugin {
  const schemas = new SchemaFolder(rootDir === undefined ? undefined : resolve(rootDir))
  const mockData = loadOnce(async () => new (await import('./data/mock-data.ts')).MockData(schemas))
  const matchers = loadOnce(() => import('./matching/matchers.ts'))
  /** What making a matcher found wrong with these parameters, so that checking its stub need not parse them again. */
  const warnings = new WeakMap<JsonObject, Problem[]>()

  function factoryOf(kind: 'semanticMatcher' | 'bodyMatcher'): MatcherFactory {
    return async (parameters) => {
      const reading = new Reading()
      warnings.set(parameters, reading.warnings)
      return (await matchers())[kind](parameters, reading)
    }
  }
  const matcherFactories = {
    [SEMANTIC_MATCHER]: factoryOf('semanticMatcher'),
    [BODY_MATCHER]: factoryOf('bodyMatcher'),
  }

  async function checkMatcher({ request }: Stub): Promise<Problem[]> {
    const { name, parameters = {} } = request.customMatcher as CustomMatcher
    if (!warnings.has(parameters)) await matcherFactories[name](parameters)
    const found = warnings.get(parameters) ?? []
    return found.map(({ pointer, message }) => ({ pointer: `/request/customMatcher/parameters${pointer}`, message }))
  }

  async function check(stub: Stub): Promise<Problem[]> {
    const ofMatcher = hasMatcher(stub) ? await checkMatcher(stub) : []
    return hasMockData(stub) ? [...ofMatcher, ...(await mockData()).check(stub.response)] : ofMatcher
  }

  return {
    name: 'graphql',
    folder: FOLDER,
    load: () => schemas.load().then(() => []),
    builtInStubs: () => (schemas.names.includes(DEFAULT_SCHEMA) ? [DEFAULT_STUB] : []),
    checkStub: (stub) => (hasMatcher(stub) || hasMockData(stub) ? check(stub) : undefined),
    matcherFactories,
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
