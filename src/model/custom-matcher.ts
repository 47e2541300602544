import type { JsonObject } from '../dialects/json/value.ts'
import type { MockRequest } from './request.ts'
import type { Awaitable } from './response.ts'
import type { InnerServices } from './services.ts'

/** A custom matcher, prepared for one stub's parameters. */
export interface PreparedMatcher {
  matches(request: MockRequest, services: InnerServices): boolean
  /** Both sides as text, for the explanation of a miss. Lines that differ are marked. */
  describe?(request: MockRequest, services: InnerServices): { expected: string; actual: string; hint?: string }
  /**
   * Lets the index skip this stub: it can match only a request for which `of` gives `value`.
   * Stubs that give the same `name` share one call of `of`, so it must mean the same for all of them.
   */
  indexKey?: { name: string; value: string; of(request: MockRequest): readonly string[] }
}

/** Checks a stub's `customMatcher.parameters` once, when the stub is added. Throws if they cannot be used. */
export type MatcherFactory = (parameters: JsonObject) => Awaitable<PreparedMatcher>
