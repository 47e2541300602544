import type { JsonObject } from '../dialects/json/value.ts'
import type { Fault, HeaderValues, ResponseDefinition, Stub } from './mapping.ts'
import type { RequestPattern } from './request-pattern.ts'

/** Query or form parameters, as the journal shows them. */
export type LoggedParameters = Record<string, { key: string; values: string[] }>

/** A request, as the journal shows it. */
export interface LoggedRequest {
  url: string
  absoluteUrl: string
  method: string
  clientIp?: string
  headers: HeaderValues
  cookies: Record<string, string | string[]>
  browserProxyRequest: boolean
  loggedDate: number
  loggedDateString: string
  body: string
  bodyAsBase64: string
  protocol: string
  scheme: string
  host: string
  port: number
  queryParams: LoggedParameters
  formParams: LoggedParameters
}

/** A response, as the journal shows it. */
export interface LoggedResponse {
  status: number
  headers?: HeaderValues
  body: string
  bodyAsBase64: string
  fault?: Fault
}

/** Where the time of one exchange went, in milliseconds. */
export interface Timing {
  addedDelay: number
  processTime: number
  responseSendTime: number
  serveTime: number
  totalTime: number
}

/** A note on a journal entry, such as the outcome of a webhook. */
export interface SubEvent {
  type: string
  timeOffsetNanos: number
  data: JsonObject
}

/** One entry of the journal: a request, the stub that served it, and the reply. */
export interface ServeEvent {
  id: string
  request: LoggedRequest
  responseDefinition: ResponseDefinition
  response: LoggedResponse
  wasMatched: boolean
  timing: Timing
  subEvents: SubEvent[]
  stubMapping: Stub
}

/** A request beside a stub or a pattern that it did not quite match. */
export interface NearMiss {
  request: LoggedRequest
  stubMapping?: Stub
  requestPattern?: RequestPattern
  /** `distance` runs from 0, a match, to 1. */
  matchResult: { distance: number; subEvents: SubEvent[]; diffDescriptions: JsonObject[] }
}
