import type { ConnectOptions } from '../client/admin-connection.ts'
import { connect } from '../client/connect.ts'
import type { MockApi } from '../client/mock-api.ts'
import type { ServerOptions } from '../server/options.ts'
import { startServer } from '../server/start-server.ts'

/** Where each test gets its mock API, and how strict it is. */
export type TestOptions = (OwnServer | SharedServer) & {
  /** Whether a request that found no stub fails the test. The default is true. */
  failOnUnmatched?: boolean
}

/** Each test starts a server with these options. */
interface OwnServer extends ServerOptions {
  url?: undefined
}

/** Each test gets a namespace of a Stubwire that is already running. */
interface SharedServer extends ConnectOptions {
  url: string
}

/** One test's mock API. */
export interface TestApi {
  api: MockApi
  /** Stops it, and rejects if a request found no stub. */
  finish(): Promise<void>
}

/** Each test has a server or a namespace to itself, so nothing needs a reset and tests may run at once. */
export async function openTestApi({ failOnUnmatched = true, ...options }: TestOptions = {}): Promise<TestApi> {
  const api = await open(options)
  return {
    api,
    async finish(): Promise<void> {
      try {
        if (failOnUnmatched) await api.verifyAllMatched()
      } finally {
        await api.stop()
      }
    },
  }
}

/** The shape of a fixture in Vitest and in Playwright. */
export async function lendTestApi(options: TestOptions, use: (api: MockApi) => Promise<void>): Promise<void> {
  const { api, finish } = await openTestApi(options)
  await use(api).finally(finish)
}

async function open({ url, ...options }: OwnServer | SharedServer): Promise<MockApi> {
  if (url === undefined) return startServer(options as ServerOptions)
  const shared = connect(url, options as ConnectOptions)
  return shared.namespace().finally(() => shared.stop())
}
