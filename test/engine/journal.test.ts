import { expect, test, vi } from 'vitest'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'

const urlsIn = async (api) => (await api.admin.findRequests({})).requests.map(({ url }) => url)

test('past its budget of entries the journal drops the oldest, and says so once', async () => {
  const api = await testServer({ maxRequestJournalEntries: 3, disableRequestLogging: true })
  for (const n of [1, 2, 3, 4, 5, 6, 7, 8]) await call(`${api.url}/${n}`)

  expect(await urlsIn(api)).toEqual(['/6', '/7', '/8'])
  expect(api.logged).toEqual([expect.stringContaining('raise --max-request-journal-entries')])
  expect(await api.admin.countRequests({})).toEqual({ count: 3, requestJournalDisabled: false, droppedEntries: 5 })
  await expect(api.verify({ url: '/1' })).rejects.toThrow(/dropped/)

  await api.admin.resetJournal()
  expect(await api.admin.countRequests({})).toEqual({ count: 0, requestJournalDisabled: false })
})

test('the budget of bytes counts request bodies and rendered replies, but not a body that its stub holds', async () => {
  const api = await testServer({ maxRequestJournalBytes: '250kb' })
  const big = 'x'.repeat(100_000)
  await api.stubFor({ request: { urlPathPattern: '/fixed.*' }, response: { body: big } })
  await api.stubFor({
    request: { urlPathPattern: '/made.*' },
    response: { body: `{{now}}${big}`, transformers: ['response-template'] },
  })

  for (const n of [1, 2, 3, 4]) await call(`${api.url}/fixed${n}`)
  expect(await urlsIn(api)).toHaveLength(4)
  for (const n of [1, 2, 3]) await call(`${api.url}/fixed-post${n}`, { body: big })
  expect(await urlsIn(api)).toEqual(['/fixed-post2', '/fixed-post3'])
  for (const n of [1, 2]) await call(`${api.url}/made${n}`)
  expect(await urlsIn(api)).toEqual(['/made2'])
})

test('notes that are added after the reply count against the budget too', async () => {
  const upstream = await testUpstream((_request, response) => response.end('x'.repeat(10_000)))
  const api = await testServer({ maxRequestJournalBytes: '15kb' })
  await api.stubFor({ serveEventListeners: [{ name: 'webhook', parameters: { method: 'GET', url: upstream.url } }] })

  for (const n of [1, 2]) await call(`${api.url}/${n}`)

  await vi.waitFor(async () => expect(await urlsIn(api)).toEqual(['/2']), { timeout: 30_000 })
})

test('a request is in the journal before its delay starts', async () => {
  const api = await testServer()
  await api.stubFor({ request: { url: '/slow' }, response: { fixedDelayMilliseconds: 3_600_000 } })
  const pending = call(`${api.url}/slow`).catch(() => 'cut')

  expect((await api.admin.waitForRequests({ pattern: { url: '/slow' }, timeoutMillis: 30_000 })).count).toBe(1)
  await api.stop()
  expect(await pending).toBe('cut')
})

test('the wait route answers when enough requests have come, or with the count so far', async () => {
  const api = await testServer()
  const wait = (json) => call(`${api.url}/__admin/requests/wait`, { json })
  await call(`${api.url}/a`)
  const waiting = wait({ pattern: { url: '/a' }, count: 2, timeoutMillis: 30_000 })
  await call(`${api.url}/b`)
  await call(`${api.url}/a`)

  expect((await waiting).json.count).toBe(2)
  expect((await wait({ pattern: { url: '/b' }, count: 5, timeoutMillis: 20 })).json.count).toBe(1)
  expect((await wait({ pattern: { urlPattern: '(' } })).json.errors[0].source.pointer).toBe('/pattern/urlPattern')
})

test('a streamed reply completes its entry with the start of its body', async () => {
  const content = Buffer.alloc(5_000_000, 'abc')
  const api = await testServer({ rootDir: scratchFolder({ '__files/big.txt': content }) })
  await api.stubFor({ request: { url: '/big' }, response: { bodyFileName: 'big.txt' } })

  expect((await call(`${api.url}/big`)).bytes.equals(content)).toBe(true)
  const [entry] = (await api.admin.listServeEvents()).requests
  expect(entry.response.body === content.toString('utf8', 0, 1024 * 1024)).toBe(true)
})

test('without a journal, the routes that WireMock fails on answer with nothing', async () => {
  const api = await testServer({ noRequestJournal: true })
  await call(`${api.url}/a`)

  expect((await call(`${api.url}/__admin/requests`)).json).toMatchObject({ requests: [], requestJournalDisabled: true })
  expect((await call(`${api.url}/__admin/requests/unmatched/near-misses`)).json).toEqual({ nearMisses: [] })
})

test('an entry says where its time went', async () => {
  const api = await testServer()
  await api.stubFor({ response: { fixedDelayMilliseconds: 7 } })
  await call(api.url)

  await vi.waitFor(async () => {
    const { timing } = (await api.admin.listServeEvents()).requests[0]
    expect(timing.addedDelay).toBe(7)
    expect(timing.totalTime).toBe(timing.addedDelay + timing.processTime + timing.responseSendTime)
  })
})
