import { describe, expect, test } from 'vitest'
import { connect } from '../../src/index.ts'
import { call, testServer } from '../support/servers.ts'

const RUNAWAY = '(a*)*(a*)*(a*)*\\1\\2\\3[bc]'
const TEXT = 'a'.repeat(60)
/** Matches TEXT, but with far more steps than an ordinary pattern takes. */
const LABORIOUS = '(a*)(a*)(a*)\\1\\2\\3[bc]|a*'

const inBody = (pattern) => ({ bodyPatterns: [pattern] })

async function serverThatGot(count, body = TEXT) {
  const api = await testServer({ disableRequestLogging: true })
  for (let n = 0; n < count; n++) await call(`${api.url}/${n}`, { body })
  return api
}

describe.each([
  ['/requests/count', (pattern) => pattern],
  ['/requests/find', (pattern) => pattern],
  ['/requests/remove', (pattern) => pattern],
  ['/requests/wait', (pattern) => ({ pattern })],
  ['/near-misses/request-pattern', (pattern) => pattern],
])('POST %s', (route, toBody) => {
  test.each([
    ['runs away on one request', RUNAWAY, 2, /whether POST \/\d .* needs too many steps/],
    ['is slow on each of many', LABORIOUS, 60, /more than the limit of 10000000 steps/],
  ])('is refused, and changes nothing, if a regex %s', async (_, matches, count, cause) => {
    const api = await serverThatGot(count)

    const { status, json } = await call(`${api.url}/__admin${route}`, { json: toBody(inBody({ matches })) })

    expect(status).toBe(422)
    expect(json.errors[0].detail).toMatch(cause)
    expect((await api.admin.countRequests({})).count).toBe(count)
  })
})

test('a slow regex counts a few requests, and an ordinary one with a back-reference counts many', async () => {
  const api = await serverThatGot(60)

  expect((await api.admin.countRequests({ urlPattern: '/[0-2]', ...inBody({ matches: LABORIOUS }) })).count).toBe(3)
  expect((await api.admin.countRequests(inBody({ matches: '(a)(?:\\1|aa)+' }))).count).toBe(60)
})

test('a verification that no request matches does not pass because its pattern gave up', async () => {
  const api = await serverThatGot(1)

  await expect(api.verify(0, inBody({ doesNotMatch: RUNAWAY }))).rejects.toThrow('was given up')
})

test('a schema that reaches its limit is refused like a regex', async () => {
  const api = await serverThatGot(1, '{}')

  const counted = api.admin.countRequests(inBody({ matchesJsonSchema: { allOf: [{ $ref: '#' }] } }))

  await expect(counted).rejects.toThrow('refers to itself')
})

test("a stub's runaway regex leaves counts alone, and ends the search for the near misses of many requests", async () => {
  const api = await serverThatGot(20)
  await api.stubFor({ request: inBody({ matches: RUNAWAY }) })
  await call(`${api.url}/last`, { body: TEXT })

  expect((await api.admin.countRequests({ method: 'POST' })).count).toBe(21)
  expect(await api.admin.findNearMissesForRequest({ url: '/', method: 'POST', body: TEXT })).toHaveLength(1)
  await expect(api.admin.findNearMissesForUnmatched()).rejects.toThrow('more than the limit')
})

test('a recording whose filter gives up on a request can still be stopped', async () => {
  const api = await testServer()
  await api.admin.startRecording({ filters: { allowNonProxied: true, ...inBody({ matches: RUNAWAY }) } })
  for (const body of [TEXT, 'b']) await call(`${api.url}/${body}`, { body })

  const { mappings } = await api.admin.stopRecording()

  expect(mappings.map(({ request }) => request.url)).toEqual(['/b'])
})

test('a failed verification gives its count even if the search for the closest requests is given up', async () => {
  const api = await serverThatGot(20)

  for (const client of [api, await connect(api.url)]) {
    await expect(client.verify(1, { url: '/other', ...inBody({ matches: RUNAWAY }) })).rejects.toThrow(
      /^Expected exactly 1 request .* but received 0\.\n\nNo requests can be shown\. .* given up/,
    )
  }
})

describe.each(['/mappings/find-by-metadata', '/mappings/remove-by-metadata', '/requests/remove-by-metadata'])(
  'POST %s',
  (route) => {
    test.each([
      ['runs away on one stub', RUNAWAY, 2, /whether the metadata of the stub .* needs too many steps/],
      ['is slow on each of many', LABORIOUS, 60, /more than the limit of 10000000 steps/],
    ])('is refused, and changes nothing, if a regex %s', async (_, matches, count, cause) => {
      const api = await testServer()
      for (let n = 0; n < count; n++) {
        await api.stubFor({ request: { url: `/${n}` }, metadata: { n, text: TEXT } })
        await call(`${api.url}/${n}`)
      }

      const pattern = { matchesJsonPath: { expression: '$.text', matches } }
      const { status, json } = await call(`${api.url}/__admin${route}`, { json: pattern })

      expect(status).toBe(422)
      expect(json.errors[0].detail).toMatch(cause)
      expect((await api.admin.listStubs()).meta.total).toBe(count)
      expect((await api.admin.countRequests({})).count).toBe(count)
    })
  },
)
