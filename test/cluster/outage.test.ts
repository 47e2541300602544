import { expect, test } from 'vitest'
import { get } from '../../src/index.ts'
import { call, scratchFolder, testServer } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'
import {
  connectionPool,
  countAt,
  eventually,
  healthTurns,
  loop,
  nodeProcess,
  statusAt,
  stub,
  testNodes,
  textAt,
  urlsAt,
} from './nodes.ts'
import { testRedis } from './redis.ts'

const DURABLE = () => ['--appendonly', 'yes', '--appendfsync', 'always']

async function furnish(node) {
  const fromFile = { request: { url: '/file' }, response: { bodyFileName: 'a.txt' } }
  await node.admin.importStubs({ mappings: [stub('/plain'), fromFile, ...loop('/loop', 4)] })
  await node.admin.writeFile('a.txt', Buffer.from('uploaded'))
  await node.admin.patchExtendedSettings({ mine: { a: 1 } })
  await (await node.namespace('old')).stubFor(stub('/own'))
}

describeWith(['redis-server'], 'when Redis', () => {
  test.for([
    ['is down', (redis) => redis.kill(), (redis) => redis.start(), /ECONNREFUSED|ECONNRESET|closed/],
    ['is frozen', (redis) => redis.freeze(), (redis) => redis.thaw(), /has not answered for 2000 ms/],
  ])(
    '%s, stubs without state are served, the rest is refused, and all recovers',
    async ([, leave, comeBack, cause]) => {
      const redis = await testRedis(DURABLE)
      const [a, b] = await testNodes(2, redis.newStore())
      await furnish(a)
      expect(await textAt(a, '/loop')).toBe('0')
      await leave(redis)

      const served = ['/plain', '/file', '/__ns/old/own', '/__ns/new/plain'].map((path) => textAt(a, path))
      const refused = [
        call(`${a.url}/loop`),
        call(`${a.url}/__admin/mappings`, { json: stub('/refused') }),
        call(`${b.url}/__admin/files/refused.txt`, { method: 'PUT', body: 'a' }),
        call(`${b.url}/__ns/old/__admin/reset`, { method: 'POST' }),
        call(`${b.url}/__admin/requests`),
      ]
      expect(await Promise.all(served)).toEqual(['/plain', 'uploaded', '/own', '/plain'])
      for (const { status, text } of await Promise.all(refused)) {
        expect([status, text]).toEqual([503, expect.stringContaining(`Redis at 127.0.0.1:${redis.port}`)])
        expect(text).toMatch(cause)
      }
      await healthTurns(503, a, b)
      expect((await call(`${a.url}/__admin/health`)).json).toMatchObject({ message: expect.stringMatching(cause) })
      expect([await textAt(a, '/plain'), await statusAt(a, '/__admin/mappings')]).toEqual(['/plain', 200])

      await comeBack(redis)
      await healthTurns(200, a, b)
      expect([await countAt(b, '/plain'), await countAt(await b.namespace('new'), '/plain')]).toEqual([2, 1])
      // What was refused has not happened after all.
      expect([await textAt(b, '/loop'), await statusAt(b, '/refused'), await b.admin.listFiles()]).toEqual([
        '1',
        404,
        ['a.txt'],
      ])
      await a.stubFor(stub('/afterwards'))
      expect(await statusAt(b, '/afterwards')).toBe(200)
      expect(a.logged.filter((line) => /Until it is back|is back, and/.test(line))).toHaveLength(2)
    },
  )

  test('is away for long, the newest journal entries wait and the rest count as dropped', async () => {
    const redis = await testRedis(DURABLE)
    const node = await testServer(redis.newStore())
    await node.stubFor({ request: { urlPath: '/big' }, response: {} })
    await redis.kill()
    await healthTurns(503, node)
    const [body, agent] = [Buffer.alloc(3 * 1024 * 1024), connectionPool(1)]
    for (let at = 1; at <= 12; at++) await call(`${node.url}/big?${at}`, { body, agent })
    await redis.start()
    await healthTurns(200, node)
    expect(await node.admin.countRequests({ urlPath: '/big' })).toMatchObject({ count: 10, droppedEntries: 2 })
    expect([await countAt(node, '/big?2'), await countAt(node, '/big?3')]).toEqual([0, 1])
    expect(node.logged.filter((line) => line.includes('the oldest are being dropped'))).toHaveLength(1)
  })

  test.for([
    ['comes back empty', (redis) => redis.kill().then(() => redis.start())],
    ['is emptied while it runs', (redis) => redis.command('flushall')],
  ])('%s, the nodes put back what they hold', async ([, empty]) => {
    const redis = await testRedis()
    const store = { ...redis.newStore(), rootDir: scratchFolder({ 'mappings/a.json': stub('/folder') }) }
    const [a, b] = await testNodes(2, store)
    await furnish(a)
    const before = await a.admin.listStubs()
    await empty(redis)
    await eventually(async () => expect(await redis.command('hlen', `${store.storePrefix}:nodes`)).toBe(2))
    await healthTurns(200, a, b)

    for (const node of [a, b, await testServer(store)]) {
      expect(await node.admin.listStubs()).toEqual(before)
      expect([await textAt(node, '/file'), await textAt(node, '/__ns/old/own')]).toEqual(['uploaded', '/own'])
      expect((await node.admin.getSettings()).extended).toMatchObject({ mine: { a: 1 } })
    }
    expect([await textAt(a, '/loop'), await textAt(b, '/loop')]).toEqual(['0', '1'])
    expect([...a.logged, ...b.logged].filter((line) => line.includes('had lost its data'))).toHaveLength(1)
  })

  test('comes back with older data, the nodes follow it', async () => {
    const redis = await testRedis()
    const store = redis.newStore()
    const node = await testServer(store)
    const kept = await node.stubFor(stub('/kept'))
    await redis.command('save')
    await node.removeStub(kept)
    await furnish(node)
    await redis.kill()
    await healthTurns(503, node)
    await redis.start()
    await healthTurns(200, node)
    expect([await urlsAt(node), await node.admin.listFiles()]).toEqual([['/kept'], []])
    expect((await node.admin.getSettings()).extended?.mine).toBeUndefined()
    expect(await statusAt(node, '/__ns/old/own')).toBe(404)
  })

  test('lets a node in again, it has caught up by the time that it reports healthy', async () => {
    const redis = await testRedis()
    const store = redis.newStore()
    await redis.command('acl', 'setuser', 'guest', 'on', '>secret', '~*', '&*', '+@all')
    const cutOff = await nodeProcess({ ...store, store: store.store.replace('//', '//guest:secret@') })
    const other = await testServer(store)
    const removed = await other.stubFor(stub('/removed'))
    await redis.command('acl', 'setuser', 'guest', 'off')
    await redis.command('client', 'kill', 'user', 'guest')
    await healthTurns(503, cutOff)
    await other.removeStub(removed)
    await other.admin.importStubs({ mappings: Array.from({ length: 2500 }, (_, at) => stub(`/${at}`)) })
    await redis.command('acl', 'setuser', 'guest', 'on')
    await healthTurns(200, cutOff)
    expect(await urlsAt(cutOff)).toEqual(await urlsAt(other))
  })

  test('drops its connections and its scripts, clients notice nothing', async () => {
    const redis = await testRedis()
    const node = await testServer(redis.newStore())
    await node.stubFor(get('/a').willReturn(() => ({ body: 'from a function' })))
    await redis.command('script', 'flush')
    expect(await countAt(node, '/a')).toBe(0)
    await redis.command('client', 'kill', 'type', 'normal')
    expect([await textAt(node, '/a'), await countAt(node, '/a'), node.logged]).toEqual(['from a function', 1, []])
  })

  test('is out of memory, writes are refused with that cause until there is room', async () => {
    const redis = await testRedis()
    const node = await testServer(redis.newStore())
    await redis.command('config', 'set', 'maxmemory', '1')
    await expect(node.stubFor(stub('/a'))).rejects.toMatchObject({
      status: 503,
      message: expect.stringContaining('OOM'),
    })
    await redis.command('config', 'set', 'maxmemory', '0')
    await eventually(() => node.stubFor(stub('/a')))
    expect(await urlsAt(node)).toEqual(['/a'])
  })
})
