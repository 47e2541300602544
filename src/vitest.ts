import { test as base, expect, type TestAPI } from 'vitest'
import type { MockApi } from './client/mock-api.ts'
import { lendTestApi, type TestOptions } from './testing/test-api.ts'
import { type MockApiMatchers, toHaveReceived } from './testing/to-have-received.ts'

export type { TestOptions }
export { expect }

declare module 'vitest' {
  interface Matchers<T> extends MockApiMatchers {}
}

expect.extend({ toHaveReceived })

interface Fixtures {
  /** The test's own mock API. */
  api: MockApi
  /** Its options. Set them with `test.override({ stubwire })`, or with `provide` in the configuration. */
  stubwire: TestOptions
}

/** Vitest's `test`, which also gives each test a mock API of its own as `api`. */
export const test: TestAPI<Fixtures> = base.extend<Fixtures>({
  stubwire: [{}, { injected: true }],
  api: ({ stubwire }, use) => lendTestApi(stubwire, use),
})
