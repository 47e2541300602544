/** A stack, taken before the first `await` loses the caller. */
export interface CallSite {
  stack?: string
}

/** The stack of whoever is calling `method` now. */
export function callerOf(method: (...args: never[]) => unknown): CallSite {
  const site = {}
  Error.captureStackTrace(site, method)
  return site
}

/** Rejects with an assertion error whose stack begins at `site`. */
export async function failAt(
  site: CallSite,
  { message, expected, actual }: { message: string; expected: unknown; actual: unknown },
): Promise<never> {
  // Slow to load, and a passing test never needs it.
  const { AssertionError } = await import('node:assert')
  // For any other operator, Jest buries the message under a comparison of its own.
  const error = new AssertionError({ message, expected, actual, operator: 'fail' })
  error.stack = [`${error.name}: ${message}`, ...(site.stack ?? '').split('\n').slice(1)].join('\n')
  throw error
}
