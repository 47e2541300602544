import { parseJson } from '../dialects/json/parse.ts'
import { JsonSyntaxError } from '../dialects/json/syntax-error.ts'
import { badParameter } from '../engine/admin/refusals.ts'
import type { Space } from '../engine/space.ts'
import type { Admin } from '../model/admin.ts'
import { InvalidInputError } from '../model/errors.ts'
import { HeaderList } from '../model/headers.ts'
import { emptyResponse } from '../model/plain-responses.ts'
import { excerpt } from '../model/read/reading.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable, MockResponse, Reply } from '../model/response.ts'
import { jsonBodyOf } from './json-body.ts'

/** What the admin API needs of the server around it. */
export interface AdminHost {
  /** In epoch milliseconds. */
  readonly startedAt: number
  shutdown(): void
  /** The forward proxy's authority, in PEM; undefined if that proxy is off. */
  caCertificate(): Promise<string | undefined>
}

/** One call of the admin API. */
export interface AdminCall {
  request: MockRequest
  /** The decoded values of the path's `{variables}`. */
  variables: Record<string, string>
  admin: Admin
  space: Space
  host: AdminHost
}

/** A route, and what the OpenAPI description says about it. */
export interface Route {
  method: string
  /** What follows `/__admin`. `{name}` stands for one segment, and `{name*}` for the rest of the path. */
  path: string
  /** A route without one is left out of the description. */
  summary?: string
  /** The names of its query parameters, with what each means. */
  query?: Record<string, string>
  /** The names of the schemas of its request and reply; see `openapi-schemas.ts`. */
  takes?: string
  gives?: string
  /** The status of success, if not 200. */
  status?: number
  /** Gives data to send as JSON, nothing for an empty reply, or a `RawReply`. */
  handle(call: AdminCall): Awaitable<unknown>
}

/** A reply that a route has made itself. */
export class RawReply implements Reply {
  constructor(
    readonly response: MockResponse,
    readonly onDone?: () => void,
  ) {}
}

const JSON_HEADERS = new HeaderList(['Content-Type', 'application/json'])

export function jsonResponse(status: number, data: unknown): MockResponse {
  return { status, headers: JSON_HEADERS, body: jsonBodyOf(data) }
}

export function redirectTo(request: MockRequest, path: string): RawReply {
  const basePath = new URL(`http://host${request.fields.basePath}`).pathname.replace(/\/$/, '')
  return new RawReply(emptyResponse(302, new HeaderList(['Location', basePath + path])))
}

/** For a route that answers `{}`, as many of WireMock's do. */
export async function thenEmptyObject(work: Promise<unknown>): Promise<object> {
  await work
  return {}
}

/**
 * The request's body as JSON, whatever its content type says. It is typed as whatever the caller needs, because
 * `Admin` checks all that it is given.
 */
export function bodyOf<T>({ request }: AdminCall, whenEmpty?: T): T {
  const text = request.text.replace(/^\ufeff/, '')
  if (whenEmpty !== undefined && text.trim() === '') return whenEmpty
  try {
    return parseJson(text) as T
  } catch (error) {
    throw error instanceof JsonSyntaxError ? new InvalidInputError([{ pointer: '', message: error.message }]) : error
  }
}

export function queryValue({ request }: AdminCall, name: string): string | undefined {
  return request.query.get(name)?.[0]
}

/** A query parameter that must be a whole number, if it is there. */
export function queryCount(call: AdminCall, name: string): number | undefined {
  const value = queryValue(call, name)
  if (value === undefined) return undefined
  if (!/^\d+$/.test(value)) throw badParameter(`${name} must be a whole number, not "${excerpt(value)}"`)
  return Number(value)
}
