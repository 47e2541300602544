import type { JsonObject } from '../dialects/json/value.ts'
import { mappingFileSchema } from '../model/mapping-schema.ts'

export function ref(name: string): JsonObject {
  return { $ref: `#/components/schemas/${name}` }
}

const string = { type: 'string' }
const integer = { type: 'integer' }
const boolean = { type: 'boolean' }
const anyObject = { type: 'object' }
const object = (properties: JsonObject): JsonObject => ({ type: 'object', properties })
const listOf = (items: JsonObject): JsonObject => ({ type: 'array', items })
const oneOf = (...words: string[]): JsonObject => ({ type: 'string', enum: words })

const meta = object({ total: integer })
const namedValues = { type: 'object', additionalProperties: { anyOf: [string, listOf(string)] } }
const parameters = { type: 'object', additionalProperties: object({ key: string, values: listOf(string) }) }

const OWN_SCHEMAS: Record<string, JsonObject> = {
  requestPattern: ref('request'),
  stubList: object({ mappings: listOf(ref('mapping')), meta }),
  stubImport: object({
    mappings: listOf(ref('mapping')),
    importOptions: object({ duplicatePolicy: oneOf('OVERWRITE', 'IGNORE'), deleteAllNotInImport: boolean }),
  }),
  loggedRequest: object({
    url: string,
    absoluteUrl: string,
    method: string,
    scheme: string,
    host: string,
    port: integer,
    protocol: string,
    clientIp: string,
    headers: namedValues,
    cookies: namedValues,
    queryParams: parameters,
    formParams: parameters,
    body: string,
    bodyAsBase64: string,
    browserProxyRequest: boolean,
    loggedDate: integer,
    loggedDateString: string,
  }),
  serveEvent: object({
    id: string,
    request: ref('loggedRequest'),
    responseDefinition: ref('response'),
    response: object({ status: integer, headers: namedValues, body: string, bodyAsBase64: string, fault: string }),
    wasMatched: boolean,
    stubMapping: ref('mapping'),
    timing: { type: 'object', additionalProperties: integer },
    subEvents: listOf(object({ type: string, timeOffsetNanos: integer, data: anyObject })),
  }),
  serveEventList: object({ requests: listOf(ref('serveEvent')), meta, requestJournalDisabled: boolean }),
  removedEvents: object({ serveEvents: listOf(ref('serveEvent')) }),
  requestList: object({ requests: listOf(ref('loggedRequest')), requestJournalDisabled: boolean }),
  requestCount: object({ count: integer, requestJournalDisabled: boolean, droppedEntries: integer }),
  requestWait: {
    ...object({ pattern: ref('request'), count: integer, timeoutMillis: integer }),
    required: ['pattern'],
  },
  nearMissList: object({
    nearMisses: listOf(
      object({
        request: ref('loggedRequest'),
        stubMapping: ref('mapping'),
        requestPattern: ref('request'),
        matchResult: object({ distance: { type: 'number' } }),
      }),
    ),
  }),
  scenarioList: object({
    scenarios: listOf(
      object({
        id: string,
        name: string,
        state: string,
        possibleStates: listOf(string),
        mappings: listOf(ref('mapping')),
      }),
    ),
  }),
  scenarioState: object({ state: string }),
  settings: object({
    fixedDelay: integer,
    delayDistribution: anyObject,
    proxyPassThrough: boolean,
    extended: anyObject,
  }),
  wrappedSettings: object({ settings: ref('settings') }),
  recordSpec: object({
    targetBaseUrl: string,
    filters: { ...anyObject, description: 'A request pattern, which may also have `ids` and `allowNonProxied`.' },
    captureHeaders: { type: 'object', additionalProperties: object({ caseInsensitive: boolean }) },
    requestBodyPattern: object({
      matcher: oneOf('auto', 'equalTo', 'equalToJson', 'equalToXml'),
      caseInsensitive: boolean,
      ignoreArrayOrder: boolean,
      ignoreExtraElements: boolean,
    }),
    extractBodyCriteria: object({ textSizeThreshold: string, binarySizeThreshold: string }),
    outputFormat: oneOf('FULL', 'IDS'),
    persist: boolean,
    repeatsAsScenarios: boolean,
    transformers: listOf(string),
    transformerParameters: anyObject,
  }),
  recordResult: object({ mappings: listOf(ref('mapping')), ids: listOf(string) }),
  recordingStatus: object({ status: oneOf('NeverStarted', 'Recording', 'Stopped') }),
  fileList: listOf(string),
  namespaceList: object({
    namespaces: listOf(object({ name: string, createdAt: integer, lastUsedAt: integer, stubs: integer })),
  }),
  health: object({
    status: oneOf('healthy', 'unhealthy'),
    message: string,
    version: string,
    uptimeInSeconds: integer,
    timestamp: string,
  }),
  version: object({ version: string }),
  errorList: object({
    errors: listOf(object({ code: integer, title: string, detail: string, source: object({ pointer: string }) })),
  }),
}

/** The schemas that routes name: those of the mapping format, and those that only the admin API has. */
export function apiSchemas(): JsonObject {
  const ofMappings = JSON.stringify(mappingFileSchema().definitions).replaceAll(
    '"#/definitions/',
    '"#/components/schemas/',
  )
  return { ...JSON.parse(ofMappings), ...OWN_SCHEMAS }
}
