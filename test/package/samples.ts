/** The programs that the package tests give to a user's project. */

const NAMES = '{ startServer, post, okJson, equalToJson, exactly, serviceUnavailable, equalToXml, ok, connect }'

// It ends with a reply that is due in an hour and a connection that is never stopped: neither may hold the process.
const PROGRAM = `
async function main() {
  const api = await startServer()
  const pay = post('/pay').willReturn(okJson({ id: 7 }))
  await api.stubFor(pay)
  const paid = await fetch(api.url + '/pay', { method: 'POST', body: '{"n":1}' })
  await api.verify(exactly(1), pay.withRequestBody(equalToJson({ n: 1 })))
  await api.stubSequence([post('/retry').willReturn(serviceUnavailable()), post('/retry').willReturn(okJson({}))])
  const retried = await fetch(api.url + '/retry', { method: 'POST' })

  const slow = post('/slow').withRequestBody(equalToXml('<a/>')).willReturn(ok().withFixedDelay(3600000))
  await connect(api.url).stubFor(slow)
  fetch(api.url + '/slow', { method: 'POST', body: '<a></a>' }).catch(() => {})
  await api.verify(slow, { within: 30000 })
  await api.stop()
  console.log(await paid.text(), retried.status)
}
main()
`

export const WITH_IMPORT = `import ${NAMES} from 'stubwire'\n${PROGRAM}`
export const WITH_REQUIRE = `const ${NAMES} = require('stubwire')\n${PROGRAM}`
export const PRINTED = '{"id":7} 503\n'

export const JEST_IN_TYPESCRIPT = `
import { expect } from '@jest/globals'
import { get } from 'stubwire'
import { useMockApi } from 'stubwire/jest'

const api = useMockApi({ seed: 1 })
export const received: Promise<void> = expect(api).not.toHaveReceived(get('/'), { times: 2 })
// @ts-expect-error a URL is no pattern
expect(api).toHaveReceived('/')
`

export const WITH_FAKE_TIMERS = `
import { get, ok } from 'stubwire'
import { expect, test } from 'stubwire/vitest'
import { vi } from 'vitest'

vi.useFakeTimers()

test('delays, waits and stops', async ({ api }) => {
  await api.stubFor(get('/a').willReturn(ok().withFixedDelay(5)))
  await fetch(api.url + '/a')
  await expect(api).not.toHaveReceived(get('/b'), { within: 20 })
  await expect(expect(api).not.toHaveReceived(get('/a'))).rejects.toThrow('Did not expect at least 1 request')
})
`

const STRAY = "await fetch(api.url + '/stray')"
const MISSED = "await api.stubFor(get('/a')); await fetch(api.url + '/a'); await expect(api).toHaveReceived(get('/b'))"

function failingTests(parameters: string): string {
  return `test('one', async (${parameters}) => { ${STRAY} })\ntest('two', async (${parameters}) => { ${MISSED} })`
}

/** For each runner, a file in which one test makes a request that finds no stub, and one expects a request in vain. */
export const FAILING = {
  vitest: {
    'failing.test.js': `import { get } from 'stubwire'
      import { expect, test } from 'stubwire/vitest'
      ${failingTests('{ api }')}`,
  },
  playwright: {
    'failing.spec.js': `const { get } = require('stubwire')
      const { expect, test } = require('stubwire/playwright')
      ${failingTests('{ api }')}`,
  },
  jest: {
    'failing.test.js': `const { get } = require('stubwire')
      const api = require('stubwire/jest').useMockApi()
      ${failingTests('')}`,
  },
  'node-test': {
    'failing.test.js': `import { test as nodeTest } from 'node:test'
      import { get } from 'stubwire'
      import { useMockApi } from 'stubwire/node-test'
      const test = (title, body) => nodeTest(title, async (t) => body(await useMockApi(t)))
      const expect = (api) => ({ toHaveReceived: (pattern) => api.verify(pattern) })
      ${failingTests('api')}`,
  },
}
