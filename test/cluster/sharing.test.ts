import { randomUUID } from 'node:crypto'
import { readdirSync, readFileSync, utimesSync } from 'node:fs'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, onTestFinished, test } from 'vitest'
import { call, scratchFolder, testServer, testUpstream, writeFiles } from '../support/servers.ts'
import { connectionPool, countAt, eventually, loop, statusAt, stub, testNodes, textAt, urlsAt } from './nodes.ts'
import { describeOnRedis } from './redis.ts'

describeOnRedis('nodes on one store', (redis) => {
  test('see an edit, a removal and a reset as soon as the call has returned', async () => {
    const [a, b] = await testNodes(2, redis.newStore())
    const { id } = await a.stubFor(stub('/a', 'old'))
    await a.stubFor(stub('/b'))
    await b.admin.editStub(id, stub('/a', 'new'))
    expect(await textAt(a, '/a')).toBe('new')
    await a.removeStub(id)
    expect(await statusAt(b, '/a')).toBe(404)
    await b.resetAll()
    expect([await urlsAt(a), await countAt(a, '/a')]).toEqual([[], 0])
  })

  test('agree on the order of stubs that were added at once, and accept an id only once', async () => {
    const nodes = await testNodes(3, redis.newStore())
    const id = randomUUID()
    const adds = Array.from({ length: 30 }, (_, at) =>
      nodes[at % 3].stubFor(stub('/same', `${at}`, at < 3 ? { id } : {})),
    )
    const refused = (await Promise.allSettled(adds)).flatMap(({ reason }) => reason?.status ?? [])
    expect(refused).toEqual([422, 422])
    const [first, ...others] = await Promise.all(nodes.map(({ admin }) => admin.listStubs()))
    expect(others).toEqual([first, first])
    for (const node of nodes) expect(await textAt(node, '/same')).toBe(first.mappings[0].response.body)
  })

  test('keep number spelling, key order and binary bodies, live and for a node that joins later', async () => {
    const store = redis.newStore()
    const [a, b] = await testNodes(2, store)
    const json = '{"2":1.0,"1":9007199254740993,"__proto__":[1.50]}'
    const bytes = Buffer.from([0, 10, 9, 255, 128])
    await call(`${a.url}/__admin/mappings`, { body: `{"request":{"url":"/json"},"response":{"jsonBody":${json}}}` })
    await call(`${a.url}/__admin/settings`, { body: `{"extended":{"mine":${json}}}` })
    await a.stubFor({ request: { url: '/bytes' }, response: { base64Body: bytes.toString('base64') } })
    for (const node of [b, await testServer(store)]) {
      expect(await textAt(node, '/json')).toBe(json)
      expect((await call(`${node.url}/bytes`, { body: bytes })).bytes).toEqual(bytes)
      expect(await textAt(node, '/__admin/mappings')).toBe(await textAt(a, '/__admin/mappings'))
      expect((await textAt(node, '/__admin/settings')).replace(/\s/g, '')).toContain(json)
    }
    expect((await a.findAll({ url: '/bytes' }))[0].bodyAsBase64).toBe(bytes.toString('base64'))
  })

  test('hold a reply back until its request can be counted anywhere', async () => {
    const [a, b] = await testNodes(2, redis.newStore())
    await a.stubFor(stub('/a'))
    redis.freeze()
    onTestFinished(() => redis.thaw())
    const reply = call(`${a.url}/a`)
    expect(await Promise.race([reply, sleep(300, 'waiting')])).toBe('waiting')
    redis.thaw()
    await reply
    expect(await countAt(b, '/a')).toBe(1)
  })

  test('write the journal entries of requests that come together in few trips', async () => {
    const node = await testServer(redis.newStore())
    await node.stubFor(stub('/a'))
    const agent = connectionPool(50)
    const before = await redis.scriptsRun()
    await Promise.all(Array.from({ length: 1000 }, () => call(`${node.url}/a`, { agent })))
    expect((await redis.scriptsRun()) - before).toBeLessThan(400)
    expect(await countAt(node, '/a')).toBe(1000)
  })

  test('send Redis no more to add a stub to 3,000 than to none', async () => {
    const [a] = await testNodes(2, redis.newStore())
    const traffic = async () =>
      [...(await redis.command('info', 'stats')).matchAll(/total_net_(?:in|out)put_bytes:(\d+)/g)].reduce(
        (sum, [, bytes]) => sum + Number(bytes),
        0,
      )
    const costOfAdding = async () => {
      const before = await traffic()
      for (let at = 0; at < 20; at++) await a.stubFor(stub(`/${at}`))
      return (await traffic()) - before
    }
    const withNone = await costOfAdding()
    await a.admin.importStubs({ mappings: Array.from({ length: 3000 }, (_, at) => stub(`/many/${at}`)) })
    expect(await costOfAdding()).toBeLessThan(withNone * 2)
  })

  test('keep one journal to one budget', async () => {
    const [a, b] = await testNodes(2, { ...redis.newStore(), maxRequestJournalEntries: 3 })
    for (const node of [a, b, a, b, a]) await call(`${node.url}/a`)
    expect(await b.admin.countRequests({ url: '/a' })).toMatchObject({ count: 3, droppedEntries: 2 })
  })

  test('share the states that the admin API sets', async () => {
    const [a, b] = await testNodes(2, redis.newStore())
    await a.admin.importStubs({ mappings: loop('/loop', 4) })
    expect(await textAt(b, '/loop')).toBe('0')
    await a.admin.setScenarioState('loop', 'state 3')
    expect(await textAt(b, '/loop')).toBe('3')
    await call(`${b.url}/loop`)
    expect(await a.admin.listScenarios()).toMatchObject([{ state: 'state 1' }])
    await a.admin.resetScenarios()
    expect(await textAt(b, '/loop')).toBe('0')
  })

  test('make one signing key for all, even when each is asked for it at once', async () => {
    const nodes = await testNodes(3, redis.newStore())
    await nodes[0].stubFor({
      request: { url: '/keys' },
      response: { body: '{{{jwks}}}', transformers: ['response-template'] },
    })
    const [first, ...others] = await Promise.all(nodes.map((node) => textAt(node, '/keys')))
    expect(JSON.parse(first).keys).toHaveLength(1)
    expect(others).toEqual([first, first])
  })

  test("share uploaded files, in front of each node's own", async () => {
    const store = redis.newStore()
    const [a, b] = await testNodes(2, { ...store, rootDir: scratchFolder({ '__files/a.txt': 'on disk' }) })
    await a.stubFor({ request: { url: '/a' }, response: { bodyFileName: 'a.txt' } })
    for (const content of ['first', 'second']) {
      await a.admin.writeFile('a.txt', Buffer.from(content))
      expect(await textAt(b, '/a')).toBe(content)
    }
    expect(await textAt(await testServer(store), '/a')).toBe('second')
  })

  test('keep an upload through any reset, and delete a file for all, whichever disk has it', async () => {
    const store = redis.newStore()
    const [rootA, rootB] = [scratchFolder(), scratchFolder()]
    const [a, b] = [await testServer({ ...store, rootDir: rootA }), await testServer({ ...store, rootDir: rootB })]
    await a.admin.writeFile('a.txt', Buffer.from('uploaded'))
    expect(readFileSync(join(rootA, '__files/a.txt'), 'utf8')).toBe('uploaded')
    for (const node of [a, b]) await node.resetAll()
    expect(await textAt(b, '/a.txt')).toBe('uploaded')
    await b.admin.removeFile('a.txt')
    await b.resetAll()
    expect([await statusAt(a, '/a.txt'), await a.admin.listFiles()]).toEqual([404, []])
  })

  test('let a reset bring in an edit that was made to an upload on disk', async () => {
    const rootDir = scratchFolder()
    const [a, b] = await testNodes(2, { ...redis.newStore(), rootDir })
    await a.admin.writeFile('a.txt', Buffer.from('uploaded'))
    writeFiles(rootDir, { '__files/a.txt': 'edited' })
    const later = new Date(Date.now() + 1000)
    utimesSync(join(rootDir, '__files/a.txt'), later, later)
    await b.resetAll()
    expect(await textAt(a, '/a.txt')).toBe('edited')
  })

  test('take an upload that the folder has no place for, with a warning', async () => {
    const node = await testServer({ ...redis.newStore(), rootDir: scratchFolder({ __files: 'not a folder' }) })
    await node.admin.writeFile('a.txt', Buffer.from('uploaded'))
    await node.resetAll()
    expect(await textAt(node, '/a.txt')).toBe('uploaded')
    expect(node.logged).toEqual([expect.stringContaining('a.txt has changed in the store, but not in __files')])
  })

  test('record together: one starts, all collect, another stops', async () => {
    const [a, b, c] = await testNodes(3, redis.newStore())
    const upstream = await testUpstream((request, response) => response.end(`real ${request.url}`))
    await a.admin.startRecording({ targetBaseUrl: upstream.url, persist: false })
    expect(await b.admin.getRecordingStatus()).toBe('Recording')
    await call(`${a.url}/1`)
    await call(`${b.url}/2`)
    expect((await c.admin.stopRecording()).mappings).toHaveLength(2)
    await upstream.stop()
    expect([await a.admin.getRecordingStatus(), await textAt(a, '/2'), await textAt(b, '/1')]).toEqual([
      'Stopped',
      'real /2',
      'real /1',
    ])
  })

  test('share nothing with another prefix or another database', async () => {
    const store = redis.newStore()
    const [a] = await testNodes(1, store)
    const others = [redis.newStore(), { ...store, store: `${redis.url}/3` }]
    const strangers = await Promise.all(others.map((options) => testServer(options)))
    await a.stubFor(stub('/a'))
    for (const stranger of strangers) expect(await urlsAt(stranger)).toEqual([])
  })

  describe('and their namespaces', () => {
    const names = async (node) => (await call(`${node.url}/__admin/namespaces`)).json.namespaces.map(({ name }) => name)

    test('share the contents, the limit and the removal', async () => {
      const store = { ...redis.newStore(), maxNamespaces: 1 }
      const [a, b] = await testNodes(2, store)
      await (await a.namespace('one')).stubFor(stub('/a'))
      expect([await textAt(b, '/__ns/one/a'), await statusAt(b, '/__ns/two/a')]).toEqual(['/a', 429])
      await call(`${b.url}/__admin/namespaces/one`, { method: 'DELETE' })
      const keys = await redis.command('keys', `${store.storePrefix}:ns:*`)
      expect([keys, await names(a), await statusAt(a, '/__ns/one/a')]).toEqual([[], [], 404])
    })

    test('keep one that is in use on any node, and drop an idle one everywhere', async () => {
      const store = redis.newStore()
      const [a, b] = [await testServer({ ...store, namespaceIdleTimeout: 2000 }), await testServer(store)]
      for (const name of ['busy', 'idle']) await (await a.namespace(name)).stubFor(stub('/a'))
      await eventually(async () => {
        await call(`${b.url}/__ns/busy/a`)
        expect(await names(b)).toEqual(['busy'])
      })
      expect([await statusAt(a, '/__ns/busy/a'), await statusAt(b, '/__ns/idle/a')]).toEqual([200, 404])
    })
  })

  describe('and their root folders', () => {
    const files = { 'mappings/a.json': stub('/a'), 'mappings/list.json': { mappings: [stub('/b'), stub('/c')] } }
    const urlsOnDisk = (rootDir: string) =>
      readdirSync(join(rootDir, 'mappings'))
        .flatMap((name) => JSON.parse(readFileSync(join(rootDir, 'mappings', name), 'utf8')))
        .flatMap((file) => file.mappings ?? file)
        .map(({ request }) => request.url)
        .sort()

    test('load the same folder once, even when they start together', async () => {
      const options = { ...redis.newStore(), rootDir: scratchFolder(files), proxyAll: (await testUpstream()).url }
      const [a, b] = await testNodes(3, options)
      expect(await urlsAt(a)).toEqual(['/c', '/b', '/a', undefined])
      await b.removeStub((await b.admin.listStubs()).mappings[0])
      expect(await urlsAt(await testServer(options))).toEqual(['/b', '/a', undefined])
    })

    test("replace a changed folder's stubs at the next start, and keep the API's ahead of them", async () => {
      const options = { ...redis.newStore(), rootDir: scratchFolder(files) }
      const first = await testServer(options)
      await first.stubFor(stub('/a', 'from the API'))
      await first.stop()
      writeFiles(options.rootDir, { 'mappings/list.json': stub('/d') })
      const second = await testServer(options)
      expect([await urlsAt(second), await textAt(second, '/a')]).toEqual([['/a', '/d', '/a'], 'from the API'])
    })

    test('load the folder of the node that is told to reset', async () => {
      const store = redis.newStore()
      const a = await testServer({ ...store, rootDir: scratchFolder({ 'mappings/a.json': stub('/a') }) })
      const b = await testServer({ ...store, rootDir: scratchFolder({ 'mappings/b.json': stub('/b') }) })
      await a.resetAll()
      expect(await urlsAt(b)).toEqual(['/a'])
      await b.resetAll()
      expect(await urlsAt(a)).toEqual(['/b'])
    })

    test("keep a persistent stub whose file is on another node's disk through restarts", async () => {
      const store = redis.newStore()
      const [a, b] = [1, 2].map(() => ({ ...store, rootDir: scratchFolder(files) }))
      await (await testServer(a)).stubFor(stub('/kept', '', { persistent: true }))
      for (const options of [b, a, b, a, b])
        expect((await urlsAt(await testServer(options))).sort()).toEqual(['/a', '/b', '/c', '/kept'])
    })

    test('edit and delete the files that another node wrote to their common folder', async () => {
      const rootDir = scratchFolder()
      const [a, b, c] = await testNodes(3, { ...redis.newStore(), rootDir })
      const { id } = await a.stubFor(stub('/old', '', { persistent: true }))
      await b.admin.editStub(id, stub('/new', '', { persistent: true }))
      expect(urlsOnDisk(rootDir)).toEqual(['/new'])
      await c.removeStub(id)
      expect(urlsOnDisk(rootDir)).toEqual([])
      await a.stubFor(stub('/another', '', { persistent: true }))
      await b.admin.removeAllStubs()
      expect(urlsOnDisk(rootDir)).toEqual([])
    })

    test('write no second file for stubs whose ids another node made up', async () => {
      const options = { ...redis.newStore(), rootDir: scratchFolder(files) }
      await testServer(options)
      await (await testServer(options)).admin.saveStubs()
      expect(urlsOnDisk(options.rootDir)).toEqual(['/a', '/b', '/c'])
    })
  })
})
