import { createHash } from 'node:crypto'
import { expect, test, vi } from 'vitest'
import { describeOnBothStores, describeOnRedis } from '../cluster/redis.ts'
import { call, testCli, testServer } from '../support/servers.ts'

const overview = async (url: string, query = {}) =>
  (await call(`${url}/__admin/ui/api/overview?${new URLSearchParams(query)}`)).json

async function newsSince(url: string, row?, thorough = false) {
  const { kept, added } = (await overview(url, { ...(row && { sequence: row.sequence, id: row.id }), thorough })).space
    .journal
  return { kept, added, urls: added.map((each) => each.url) }
}

test('the page runs only its own script and style, cannot be framed, and is served in namespaces too', async () => {
  const { url } = await testCli()
  const { text, headers } = await call(`${url}/__admin/ui`)
  const script = /<script type="module">(.*)<\/script>/s.exec(text)[1]
  const policy = headers['content-security-policy'].split('; ')

  expect(policy).toContain(`script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`)
  expect(policy).toEqual(expect.arrayContaining(["default-src 'none'", "frame-ancestors 'none'", "base-uri 'none'"]))
  expect(policy.join()).not.toContain('unsafe')
  expect((await call(`${url}/__ns/blue/__admin/ui`)).text).toBe(text)
  expect((await call(`${url}/__ns/blue/__admin/ui/`)).headers.location).toBe('/__ns/blue/__admin/ui')
})

test.each(['', '/api/overview', '/api/stubs'])('/__admin/ui%s needs the password', async (path) => {
  const { url } = await testServer({ adminApiBasicAuth: 'ada:secret' })
  expect((await call(`${url}/__admin/ui${path}`)).status).toBe(401)
})

describeOnBothStores('the overview', (newStore) => {
  test('gives each request once, and its details on demand', async () => {
    const { url } = await testServer(newStore())
    await call(`${url}/a`)
    const [first] = (await newsSince(url)).added
    await call(`${url}/b`, { body: Buffer.from([0, 65, 255]) })

    const { added, urls } = await newsSince(url, first)
    expect(urls).toEqual(['/b'])
    expect((await newsSince(url, added[0])).urls).toEqual([])
    const detail = await call(`${url}/__admin/ui/api/requests/${added[0].id}?sequence=${added[0].sequence}`)
    expect(detail.json.request.body).toMatchObject({
      kind: 'binary',
      size: 3,
      text: expect.stringMatching(/^0000 +00 41 ff +\.A\.$/),
    })
  })

  test('tells which requests are left after some were removed or pushed out', async () => {
    const { url } = await testServer({ ...newStore(), maxRequestJournalEntries: 5 })
    for (const path of 'abcde') await call(`${url}/${path}`)
    const [, b, , d, e] = (await newsSince(url)).added
    await call(`${url}/f`)
    await call(`${url}/__admin/requests/remove`, { json: { url: '/c' } })

    expect(await newsSince(url, e, true)).toMatchObject({
      kept: [
        [b.sequence, b.sequence],
        [d.sequence, e.sequence],
      ],
      urls: ['/f'],
    })
  })

  test('starts afresh after a reset, and for a cursor from before a restart', async () => {
    const { url } = await testServer(newStore())
    await call(`${url}/a`)
    const [old] = (await newsSince(url)).added
    expect(await newsSince(url, { ...old, id: 'another' })).toMatchObject({ kept: [], urls: ['/a'] })

    await call(`${url}/__admin/reset`, { method: 'POST' })
    await call(`${url}/b`)
    expect(await newsSince(url, old)).toMatchObject({ kept: [], urls: ['/b'] })
    expect((await call(`${url}/__admin/ui/api/requests/${old.id}`)).status).toBe(404)
  })

  test('has a revision that changes with the stubs, and only with them', async () => {
    const api = await testServer(newStore())
    const revision = async () => (await overview(api.url)).space.stubsRevision
    const empty = await revision()
    const { id } = await api.stubFor({ response: { body: 'a' } })
    const added = await revision()
    await call(`${api.url}/hit`)
    expect(await revision()).toBe(added)

    await call(`${api.url}/__admin/mappings/${id}`, { method: 'PUT', json: { response: { body: 'b' } } })
    expect(new Set([empty, added, await revision()]).size).toBe(3)
  })

  test('neither makes a namespace nor keeps one alive', async () => {
    const { url } = await testServer({ ...newStore(), namespaceIdleTimeout: 300 })
    expect(await overview(url, { namespace: 'blue' })).not.toHaveProperty('space')
    expect((await call(`${url}/__admin/ui/api/stubs?namespace=blue`)).status).toBe(404)
    expect((await overview(url)).namespaces).toEqual([])

    await call(`${url}/__ns/blue/a`)
    await vi.waitUntil(async () => !(await overview(url, { namespace: 'blue' })).space, {
      timeout: 30_000,
      interval: 10,
    })
    expect((await overview(url)).namespaces).toEqual([])
  })
})

describeOnRedis('in a cluster', (redis) => {
  test('the page may be answered by any node', async () => {
    const store = redis.newStore()
    const [a, b] = [await testServer(store), await testServer(store)]
    await a.stubFor({ response: { jsonBody: { n: 1 } } })
    await call(`${a.url}/first`)
    await call(`${a.url}/__ns/blue/in-blue`)
    const [first] = (await newsSince(a.url)).added
    await call(`${a.url}/second`)

    expect((await newsSince(b.url, first)).urls).toEqual(['/second'])
    expect((await overview(b.url)).space.stubsRevision).toBe((await overview(a.url)).space.stubsRevision)
    expect((await overview(b.url, { namespace: 'blue' })).space.journal.added).toMatchObject([{ url: '/in-blue' }])
  })
})

test('setting the delay keeps the other settings and the signing keys', async () => {
  const { url } = await testServer()
  const settings = async () => (await call(`${url}/__admin/settings`)).json.settings
  await call(`${url}/__admin/settings`, {
    json: { delayDistribution: { type: 'fixed', milliseconds: 1 }, extended: { mine: 1 } },
  })
  const before = await settings()

  await call(`${url}/__admin/ui/api/delay`, { json: { fixedDelay: 5 } })
  expect(await settings()).toEqual({ ...before, fixedDelay: 5 })
})
