import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { connect } from '../../src/client/connect.ts'
import { StubSet } from '../../src/engine/stub-set.ts'
import { openTestApi } from '../../src/testing/test-api.ts'
import {
  connectionPool,
  countAt,
  eventually,
  loop,
  statusAt,
  stub,
  testNodes,
  textAt,
  urlsAt,
} from '../cluster/nodes.ts'
import { describeOnBothStores } from '../cluster/redis.ts'
import { call, scratchFolder, testServer } from '../support/servers.ts'

const listAt = async (api) => (await call(`${api.url}/__admin/namespaces`)).json.namespaces
const namesAt = async (api) => (await listAt(api)).map(({ name }) => name)

describeOnBothStores('a namespace', (newStore) => {
  const start = (options = {}) => testServer({ ...newStore(), ...options })

  test('is a private server under its prefix, which its stubs and journal do not see', async () => {
    const root = await start()
    await call(`${root.url}/__ns/a/__admin/mappings`, { json: stub('/orders?page=1', 'mine') })
    await call(`${root.url}/__ns/a/__admin/mappings`, { json: stub('/', 'home') })
    expect([await textAt(root, '/__ns/a/orders?page=1'), await textAt(root, '/__ns/a')]).toEqual(['mine', 'home'])
    expect([await statusAt(root, '/orders?page=1'), await statusAt(root, '/__ns/b/orders?page=1')]).toEqual([404, 404])
    const { requests } = (await call(`${root.url}/__ns/a/__admin/requests`)).json
    expect(requests.map(({ request }) => request.url)).toEqual(['/', '/orders?page=1'])
    expect(requests[1].request.absoluteUrl).toBe(`${root.url}/__ns/a/orders?page=1`)
  })

  test('is also named by a header, which goes no further and yields to the path', async () => {
    const root = await start()
    const headers = { 'X-Stubwire-Namespace': 'a' }
    const mapping = { request: { headers: { 'X-Stubwire-Namespace': { absent: true } } }, response: { body: 'mine' } }
    await call(`${root.url}/__admin/mappings`, { json: mapping, headers })
    expect([await textAt(root, '/x', { headers }), await textAt(root, '/__ns/a/x')]).toEqual(['mine', 'mine'])
    expect([await statusAt(root, '/x'), await statusAt(root, '/__ns/b/x', { headers })]).toEqual([404, 404])
  })

  test("sees the root's stubs after its own, whatever their priority, as they are now", async () => {
    const root = await start()
    const own = await root.namespace()
    await own.stubFor(stub('/a', 'own', { priority: 9 }))
    await root.admin.importStubs({ mappings: [stub('/a', 'root', { priority: 1 }), stub('/b', 'root')] })
    expect([await textAt(own, '/a'), await textAt(own, '/b'), await textAt(root, '/a')]).toEqual([
      'own',
      'root',
      'root',
    ])
    expect(await urlsAt(own)).toEqual(['/a', '/a', '/b'])
  })

  test("has its own states for the root's scenarios", async () => {
    const root = await start()
    await root.admin.importStubs({ mappings: loop('/loop', 4) })
    const [a, b] = [await root.namespace(), await root.namespace()]
    await b.admin.setScenarioState('loop', 'state 3')
    const replies = []
    for (const api of [a, a, root, b, a]) replies.push(await textAt(api, '/loop'))
    expect(replies).toEqual(['0', '1', '0', '3', '2'])
  })

  test('has its own settings', async () => {
    const root = await start()
    const [a, b] = [await root.namespace(), await root.namespace()]
    await a.admin.updateSettings({ fixedDelay: 1 })
    await root.admin.updateSettings({ fixedDelay: 2 })
    const delays = [a, b, root].map(async ({ admin }) => (await admin.getSettings()).fixedDelay)
    expect(await Promise.all(delays)).toEqual([1, undefined, 2])
  })

  test("cannot change the root's stubs or files", async () => {
    const mapping = stub('/a', 'root', { persistent: true, metadata: { a: 1 } })
    const rootDir = scratchFolder({ 'mappings/a.json': mapping, '__files/a.txt': 'root' })
    const root = await start({ rootDir })
    const { admin, url } = await root.namespace()
    const before = await root.admin.listStubs()
    const [{ id }] = before.mappings
    for (const refused of [
      () => admin.editStub(id, stub('/b')),
      () => admin.removeStub(id),
      () => admin.removeFile('a.txt'),
    ])
      await expect(refused()).rejects.toMatchObject({ status: 403 })

    await admin.removeEqualStub({ ...mapping, id })
    await admin.removeStubsByMetadata({ matchesJsonPath: '$.a' })
    await admin.removeUnusedStubs()
    await admin.importStubs({ mappings: [{ ...mapping, id }], importOptions: { deleteAllNotInImport: true } })
    await admin.addStub(stub('/saved', '', { persistent: true }))
    await admin.saveStubs()
    await admin.removeAllStubs()
    await admin.writeFile('a.txt', Buffer.from('own'))

    expect(await root.admin.listStubs()).toEqual(before)
    expect([await textAt({ url }, '/a.txt'), await textAt(root, '/a.txt')]).toEqual(['own', 'root'])
    expect(readdirSync(join(rootDir, 'mappings'))).toEqual(['a.json'])
  })

  test('cannot stop the server, or list or delete namespaces', async () => {
    const own = await (await start()).namespace('a')
    const calls = [
      ['POST', 'shutdown'],
      ['GET', 'namespaces'],
      ['DELETE', 'namespaces/a'],
    ]
    for (const [method, path] of calls) expect(await statusAt(own, `/__admin/${path}`, { method })).toBe(403)
  })

  test('touches nobody else with its reset, and is not touched by that of the root', async () => {
    const root = await start()
    const all = [root, await root.namespace(), await root.namespace()]
    for (const api of all) {
      await api.admin.importStubs({ mappings: loop('/loop', 4) })
      await call(`${api.url}/loop`)
    }
    const look = () => Promise.all(all.map(async (api) => [await countAt(api, '/loop'), await textAt(api, '/loop')]))
    await all[1].resetAll()
    expect(await look()).toEqual([
      [1, '1'],
      [0, '0'],
      [1, '1'],
    ])
    await root.resetAll()
    expect((await look())[2]).toEqual([2, '2'])
  })

  test('is listed from its first use, and starts afresh after it is deleted', async () => {
    const root = await start()
    await call(`${root.url}/__ns/b/anything`)
    await call(`${root.url}/__ns/__proto__/__admin/mappings`, { json: stub('/a') })
    const times = { createdAt: expect.any(Number), lastUsedAt: expect.any(Number) }
    expect(await listAt(root)).toEqual([
      { name: '__proto__', stubs: 1, ...times },
      { name: 'b', stubs: 0, ...times },
    ])
    for (const _ of [1, 2])
      expect(await statusAt(root, '/__admin/namespaces/__proto__', { method: 'DELETE' })).toBe(200)
    expect([await namesAt(root), await statusAt(root, '/__ns/__proto__/a')]).toEqual([['b'], 404])
  })

  test('goes when it is idle, and stays while it is used', async () => {
    const root = await start({ namespaceIdleTimeout: 1500 })
    for (const name of ['busy', 'idle']) await (await root.namespace(name)).stubFor(stub('/a'))
    await eventually(async () => {
      await call(`${root.url}/__ns/busy/a`)
      expect(await namesAt(root)).toEqual(['busy'])
    })
    expect([await statusAt(root, '/__ns/busy/a'), await statusAt(root, '/__ns/idle/a')]).toEqual([200, 404])
  })

  test('is refused beyond the limit, even among many at once, until there is room', async () => {
    const root = await start({ maxNamespaces: 2 })
    const replies = await Promise.all([...'abcde'].map((name) => call(`${root.url}/__ns/${name}/__admin/mappings`)))
    expect(replies.map(({ status }) => status).sort()).toEqual([200, 200, 429, 429, 429])
    expect(replies.find(({ status }) => status === 429).text).toContain('--max-namespaces')
    await call(`${root.url}/__admin/namespaces/${(await namesAt(root))[0]}`, { method: 'DELETE' })
    expect(await statusAt(root, '/__ns/f/__admin/mappings')).toBe(200)
  })

  test.for(['', '..', 'a:b', 'a b', 'x'.repeat(129)])('cannot be named %j', async (name) => {
    const root = await start()
    const { status, text } = await call(`${root.url}/a`, { headers: { 'X-Stubwire-Namespace': name } })
    expect([status, text, await namesAt(root)]).toEqual([400, expect.stringContaining('Invalid namespace name'), []])
  })

  test('is not made for a caller whom the admin API turns away', async () => {
    const root = await start({ adminApiBasicAuth: 'user:secret' })
    expect(await statusAt(root, '/__ns/a/__admin/mappings')).toBe(401)
    expect((await call(`${root.url}/__admin/namespaces`, { auth: 'user:secret' })).json.namespaces).toEqual([])
  })

  test("is made without a look at the root's stubs", async () => {
    const root = await start()
    await root.stubFor(stub('/a'))
    const spies = ['put', 'list', 'values', 'scenarioNames'].map((method) => vi.spyOn(StubSet.prototype, method))
    onTestFinished(() => void vi.restoreAllMocks())
    expect(await textAt(root, '/__ns/new/a')).toBe('/a')
    for (const spy of spies) expect(spy).not.toHaveBeenCalled()
  })

  test('is what the library and the runner fixtures get of a shared server, until they stop', async () => {
    const root = await start()
    const remote = connect(root.url)
    onTestFinished(() => remote.stop())
    const fixture = await openTestApi({ url: root.url })
    const apis = [await root.namespace(), await remote.namespace(), fixture.api]
    for (const [at, api] of apis.entries()) await api.stubFor(stub('/a', `${at}`))
    expect(await Promise.all(apis.map((api) => textAt(api, '/a')))).toEqual(['0', '1', '2'])
    expect(await Promise.all(apis.map((api) => countAt(api, '/a')))).toEqual([1, 1, 1])
    await Promise.all([apis[0].stop(), apis[1].stop(), fixture.finish()])
    expect(await namesAt(root)).toEqual([])
  })

  test('never sees any of 199 others that use the same URLs and scenario names at once', async () => {
    const store = newStore()
    const nodes = await testNodes(store.store ? 3 : 1, store)
    const agent = connectionPool(40)
    const play = async (_, at: number) => {
      let turn = at
      const send = (path: string, json?) =>
        call(`${nodes[turn++ % nodes.length].url}/__ns/n${at}${path}`, { json, agent })
      await send('/__admin/mappings/import', { mappings: [stub('/who', `n${at}`), ...loop('/loop', 4)] })
      const steps = (at % 4) + 1
      for (let step = 0; step < steps; step++) expect((await send('/loop')).text).toBe(`${step}`)
      expect((await send('/who')).text).toBe(`n${at}`)
      expect((await send('/__admin/requests/count', {})).json.count).toBe(steps + 1)
      expect((await send('/__admin/mappings')).json.meta.total).toBe(5)
      if (at % 2 === 0) await send('/__admin/reset', {})
    }
    await Promise.all(Array.from({ length: 200 }, play))
    expect((await listAt(nodes[0])).filter(({ stubs }) => stubs === 5)).toHaveLength(100)
    expect([await urlsAt(nodes[0]), (await nodes[0].admin.countRequests({})).count]).toEqual([[], 0])
  })
})
