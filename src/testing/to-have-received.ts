import type { MockApi } from '../client/mock-api.ts'
import { checkCount, JOURNAL_IS_OFF, type VerifyOptions } from '../client/verification.ts'
import type { RequestCountRange } from '../dsl/counts.ts'
import type { PatternInput } from '../dsl/inputs.ts'

/** How many requests to expect, and how long to wait for them. */
export interface ReceivedOptions extends VerifyOptions {
  /** A number, or a range such as `moreThan(2)`. By default one request is enough. */
  times?: number | RequestCountRange
}

/** What Stubwire adds to `expect`. */
export interface MockApiMatchers {
  /** The mock API has received a request that matches. It must be awaited. */
  toHaveReceived(pattern: PatternInput, options?: ReceivedOptions): Promise<void>
}

/** `verify` as a matcher, in the form that Jest, Vitest and Playwright share. */
export async function toHaveReceived(
  this: { isNot?: boolean },
  api: MockApi,
  pattern: PatternInput,
  { times, ...options }: ReceivedOptions = {},
): Promise<{ pass: boolean; message(): string }> {
  if (!api?.admin) throw new TypeError('toHaveReceived needs a mock API: expect(api).toHaveReceived(pattern)')
  const verdict = await checkCount(api.admin, times, pattern, options)
  // Thrown rather than returned, or `.not` would pass on it.
  if (verdict.journalIsOff) throw new Error(JOURNAL_IS_OFF)
  const negated = this.isNot === true
  const message = verdict.passed === negated ? await verdict.explain() : ''
  return { pass: verdict.passed, message: () => message }
}
