import { afterEach, beforeEach, expect } from '@jest/globals'
import type { MockApi } from './client/mock-api.ts'
import { requireInHost } from './testing/host-realm.ts'
import type * as Host from './testing/jest-host.ts'
import type { TestApi, TestOptions } from './testing/test-api.ts'
import type { MockApiMatchers } from './testing/to-have-received.ts'

export type { TestOptions }

declare module 'expect' {
  interface Matchers<R> extends MockApiMatchers {}
}

declare global {
  namespace jest {
    interface Matchers<R> extends MockApiMatchers {}
  }
}

const { openTestApi, toHaveReceived } = requireInHost<typeof Host>('./jest-host.js', import.meta.url)

expect.extend({ toHaveReceived })

/**
 * Gives each test of the file, or of the `describe` block, a mock API of its own. The result stands for that of the
 * running test, so use it in tests, `beforeEach` and `afterEach`.
 */
export function useMockApi(options?: TestOptions): MockApi {
  let current: TestApi | undefined
  beforeEach(async () => {
    current = undefined
    current = await openTestApi(options)
  })
  afterEach(async () => current?.finish())

  return new Proxy({} as MockApi, {
    get(_, key: keyof MockApi): unknown {
      if (!current) throw new Error('Each test has a mock API of its own, so use it in a test or in beforeEach.')
      const member = current.api[key]
      return typeof member === 'function' ? member.bind(current.api) : member
    },
  })
}
