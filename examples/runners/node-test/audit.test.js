import assert from 'node:assert/strict'
import { test } from 'node:test'
import { exactly, noContent, post } from 'stubwire'
import { useMockApi } from 'stubwire/node-test'

/** The code under test: reports an event in the background. */
function audit(baseUrl, event) {
  return new Promise((resolve) => setTimeout(resolve, 20)).then(() =>
    fetch(`${baseUrl}/events`, { method: 'POST', body: event }),
  )
}

test('reports a login before long', async (t) => {
  const api = await useMockApi(t)
  const event = post('/events').willReturn(noContent())
  await api.stubFor(event)

  const reported = audit(api.url, 'login')

  await api.verify(exactly(1), event.withRequestBody('login'), { within: 5000 })
  assert.equal((await reported).status, 204)
})
