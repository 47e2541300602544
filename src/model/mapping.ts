import type { JsonObject, JsonValue } from '../dialects/json/value.ts'
import type { RequestPattern } from './request-pattern.ts'

export const FAULTS = [
  'CONNECTION_RESET_BY_PEER',
  'EMPTY_RESPONSE',
  'MALFORMED_RESPONSE_CHUNK',
  'RANDOM_DATA_THEN_CLOSE',
] as const

/** A way to break the connection instead of answering. */
export type Fault = (typeof FAULTS)[number]

/** A delay that is drawn anew for each reply, in milliseconds. */
export type DelayDistribution =
  | { type: 'uniform'; lower: number; upper: number }
  | { type: 'lognormal'; median: number; sigma: number; maxValue?: number }
  | { type: 'fixed'; milliseconds: number }

/** Sends the body in pieces, spread over `totalDuration` milliseconds. */
export interface ChunkedDribbleDelay {
  numberOfChunks: number
  totalDuration: number
}

/** Header names and their values; a list repeats the header. */
export type HeaderValues = Record<string, string | string[]>

/** What a stub answers. */
export interface ResponseDefinition {
  /** A status code, or a template that gives one. */
  status?: number | string
  statusMessage?: string
  headers?: HeaderValues
  body?: string
  jsonBody?: JsonValue
  base64Body?: string
  bodyFileName?: string
  fixedDelayMilliseconds?: number
  delayDistribution?: DelayDistribution
  chunkedDribbleDelay?: ChunkedDribbleDelay
  fault?: Fault
  proxyBaseUrl?: string
  proxyUrlPrefixToRemove?: string
  additionalProxyRequestHeaders?: HeaderValues
  removeProxyRequestHeaders?: string[]
  transformers?: string[]
  transformerParameters?: JsonObject
  /** False on the stand-in that the journal shows for a request that no stub matched. */
  fromConfiguredStub?: boolean
}

export const REQUEST_PHASES = ['BEFORE_MATCH', 'AFTER_MATCH', 'BEFORE_RESPONSE_SENT', 'AFTER_COMPLETE'] as const

/** A moment on a request's way at which listeners are called. */
export type RequestPhase = (typeof REQUEST_PHASES)[number]

/** Asks a listener, such as `webhook`, to act when the stub is served. */
export interface ListenerDefinition {
  name: string
  parameters?: JsonObject
  requestPhases?: RequestPhase[]
}

/** A stub as it is written: in a file, in an admin call, or by the builders. */
export interface StubMapping {
  id?: string
  /** An older name for `id`. */
  uuid?: string
  name?: string
  request?: RequestPattern
  response?: ResponseDefinition
  /** The lowest number wins; the default is 5. */
  priority?: number
  /** Keeps the stub in a file under `mappings/`. */
  persistent?: boolean
  scenarioName?: string
  requiredScenarioState?: string
  newScenarioState?: string
  postServeActions?: ListenerDefinition[]
  serveEventListeners?: ListenerDefinition[]
  metadata?: JsonObject
}

/** A mapping as a server holds it: checked, normalised, and with an id. */
export interface Stub extends StubMapping {
  id: string
  uuid: string
  request: RequestPattern
  response: ResponseDefinition
}

/** Where a stub is written down: a file, and the JSON pointer to the stub within it. */
export interface StubOrigin {
  /** Relative to the root folder, with forward slashes: `mappings/orders.json`. */
  file: string
  pointer: string
}

export const DEFAULT_PRIORITY = 5

/** The state in which every scenario begins. */
export const STARTED = 'Started'

/** What applies to all of a server's stubs. */
export interface Settings {
  fixedDelay?: number
  delayDistribution?: DelayDistribution
  proxyPassThrough?: boolean
  /** Blocks that belong to extensions, such as `jwt`. */
  extended?: JsonObject
}

/** Several stubs to add in one step. The first listed wins among equals. */
export interface StubImport {
  mappings: StubMapping[]
  importOptions?: { duplicatePolicy?: 'OVERWRITE' | 'IGNORE'; deleteAllNotInImport?: boolean }
}
