import type { ResponseDefinition, StubMapping } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import type { Awaitable } from '../model/response.ts'
import { hasMethod } from './json-input.ts'

/** Anything that gives plain data when asked. */
export interface Builder<Data> {
  build(): Data
}

/** A stub: a plain mapping, or a builder of one. */
export type MappingInput = StubMapping | Builder<StubMapping>

/** Which requests to look for: a plain pattern, a builder of one, or any stub, whose request pattern is then meant. */
export type PatternInput = RequestPattern | Builder<RequestPattern> | MappingInput

/** A response: a plain definition, or a builder of one. */
export type ResponseInput = ResponseDefinition | Builder<ResponseDefinition>

/** Works out the response to each request. Only a server in the same process can call it. */
export type Responder = (request: MockRequest) => Awaitable<ResponseInput>

/** Where a mapping carries its responder. A symbol survives a spread, and is no part of the JSON. */
export const RESPONDER = Symbol.for('stubwire.responder')

/** The transformer that such a mapping names. It calls the responder, or says why there is none. */
export const RESPONDER_TRANSFORMER = 'function-response'

export interface RespondingMapping extends StubMapping {
  [RESPONDER]?: Responder
}

export function toMapping(input: MappingInput): RespondingMapping {
  return built(input, 'a mapping, such as get(url).willReturn(ok())')
}

export function toRequestPattern(input: PatternInput): RequestPattern {
  const data = built<RequestPattern | StubMapping>(input, 'a request pattern, such as getRequestedFor(url)')
  return 'request' in data || 'response' in data ? (data.request ?? {}) : (data as RequestPattern)
}

export function toResponseDefinition(input: ResponseInput): ResponseDefinition {
  return built(input, 'a response, such as ok()')
}

function built<Data extends object>(input: Data | Builder<Data>, expected: string): Data {
  const data = hasMethod(input, 'build') ? input.build() : input
  if (typeof data !== 'object' || data === null || Array.isArray(data) || hasMethod(data, 'then')) {
    throw new TypeError(`Expected ${expected}, but got ${kindOf(data)}`)
  }
  return data as Data
}

function kindOf(value: unknown): string {
  if (value === undefined || value === null) return String(value)
  if (Array.isArray(value)) return 'a list'
  return hasMethod(value, 'then') ? 'a promise. Is an `await` missing?' : `a ${typeof value}`
}
