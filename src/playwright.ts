import { test as base, expect as baseExpect } from '@playwright/test'
import type { MockApi } from './client/mock-api.ts'
import { lendTestApi, type TestOptions } from './testing/test-api.ts'
import { toHaveReceived } from './testing/to-have-received.ts'

export type { TestOptions }

interface Fixtures {
  /** The test's own mock API. */
  api: MockApi
  /** Its options. Set them with `test.use({ stubwire })`, or under `use` in the configuration. */
  stubwire: TestOptions
}

/** Playwright's `test`, which also gives each test a mock API of its own as `api`. */
export const test = base.extend<Fixtures>({
  stubwire: [{}, { option: true }],
  api: ({ stubwire }, use) => lendTestApi(stubwire, use),
})

/** Playwright's `expect`, with `toHaveReceived`. */
export const expect = baseExpect.extend({ toHaveReceived })
