import type { TestContext } from 'node:test'
import type { MockApi } from './client/mock-api.ts'
import { openTestApi, type TestOptions } from './testing/test-api.ts'

export type { TestOptions }

/** Gives a test of `node:test` a mock API of its own, which stops when the test ends. */
export async function useMockApi(t: Pick<TestContext, 'after'>, options?: TestOptions): Promise<MockApi> {
  const { api, finish } = await openTestApi(options)
  t.after(finish)
  return api
}
