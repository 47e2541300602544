import { compileRequestPattern } from '../../src/matching/compile-request-pattern.ts'
import type { MatcherFactory } from '../../src/model/custom-matcher.ts'
import { HeaderList } from '../../src/model/headers.ts'
import type { HeaderValues, Stub, StubMapping } from '../../src/model/mapping.ts'
import { MockRequest } from '../../src/model/request.ts'
import type { RequestPattern } from '../../src/model/request-pattern.ts'
import type { InnerServices } from '../../src/model/services.ts'

export interface Sent {
  method?: string
  url?: string
  headers?: HeaderValues
  body?: string | Buffer
}

/** Matching asks the server for nothing but the time. */
export const services = { now: () => Date.parse('2024-05-15T12:00:00Z') } as InnerServices

export function requestOf({ method = 'GET', url = '/', headers, body = '' }: Sent): MockRequest {
  return new MockRequest({ method, url, headers: HeaderList.from(headers), body: Buffer.from(body) })
}

export function compile(pattern: RequestPattern, matchers: Record<string, MatcherFactory> = {}) {
  return compileRequestPattern(pattern, { matchers: new Map(Object.entries(matchers)) })
}

/** A stub as the index and the ranking of near misses take it. */
export async function stubOf(mapping: StubMapping, age = 0, matchers?: Record<string, MatcherFactory>) {
  const stub: Stub = { id: `id-${age}`, uuid: `id-${age}`, request: {}, response: {}, ...mapping }
  return { mapping: stub, pattern: await compile(stub.request, matchers), priority: stub.priority ?? 5, age }
}

export function stubsOf(patterns: RequestPattern[], matchers?: Record<string, MatcherFactory>) {
  return Promise.all(patterns.map((request, age) => stubOf({ request }, age, matchers)))
}

/** Matches a request whose `X-Word` header is its `word`. */
export const wordMatcher: MatcherFactory = ({ word }) => ({
  matches: ({ headers }) => headers.getAll('x-word').includes(String(word)),
  indexKey: { name: 'word', value: String(word), of: ({ headers }) => headers.getAll('x-word') },
})
