import { once } from 'node:events'
import { request } from 'node:http'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'
import { connectionPool, eventually, loop, nodeProcess, statusAt, stub, textAt, urlsAt } from './nodes.ts'
import { describeOnRedis } from './redis.ts'

// Stops its own process while it makes stubs from a snapshot, which is while it holds the write lock.
const STALLING_EXTENSION = `export default {
  name: 'stall',
  recordedStubTransformers: {
    stall(stub) {
      process.kill(process.pid, 'SIGSTOP')
      return stub
    },
  },
}`

describeOnRedis('a node that stalls', (redis) => {
  async function stallHoldingTheLock(store) {
    const extension = join(scratchFolder({ 'stall.mjs': STALLING_EXTENSION }), 'stall.mjs')
    const node = await nodeProcess(store, '--extensions', extension)
    const other = await testServer(store)
    await other.stubFor({ request: { url: '/late' }, response: { proxyBaseUrl: (await testUpstream()).url } })
    await call(`${node.url}/late`)
    await other.admin.removeAllStubs()
    const json = { persist: false, transformers: ['stall'] }
    const snapshot = call(`${node.url}/__admin/recordings/snapshot`, { json }).catch((error) => error)
    await eventually(async () =>
      expect(await redis.command('lindex', `${store.storePrefix}:root:lock`, 0)).not.toBeNull(),
    )
    return { node, other, snapshot }
  }

  test('holds writers up only for its lease, and serves nothing outdated when it wakes', async () => {
    const store = redis.newStore()
    const [paused, other] = [await nodeProcess(store), await testServer(store)]
    const namespace = await other.namespace('a')
    for (const api of [other, namespace]) await api.stubFor(stub('/a', 'old'))
    const paths = ['/a', '/__ns/a/a', '/__admin/mappings', '/__admin/files/a']
    const agent = connectionPool(paths.length)
    await Promise.all(paths.map((path) => call(paused.url + path, { agent })))

    paused.child.kill('SIGSTOP')
    await other.stubFor(stub('/a', 'new'))
    await other.admin.writeFile('a', Buffer.from('new'))
    await namespace.stop()
    // These are waiting on open connections when it wakes, so it meets them before it can hear from Redis.
    const requests = paths.map((path) => request(paused.url + path, { agent }).end())
    await Promise.all(requests.map((each) => once(each, 'finish')))
    paused.child.kill('SIGCONT')

    const replies = requests.map(async (each) => (await (await once(each, 'response'))[0].toArray()).join(''))
    expect(await Promise.all(replies)).toEqual(['new', 'new', expect.stringContaining('"new"'), 'new'])
  })

  test('loses the write lock, and the write that it then tries is refused', async () => {
    const { node, other, snapshot } = await stallHoldingTheLock(redis.newStore())
    await other.stubFor(stub('/meanwhile'))
    node.child.kill('SIGCONT')
    expect(await snapshot).toMatchObject({ status: 503, text: expect.stringContaining('lost its turn') })
    expect([await urlsAt(node), await urlsAt(other)]).toEqual([['/meanwhile'], ['/meanwhile']])
  })

  test('frees the write lock by dying', async () => {
    const { node, other } = await stallHoldingTheLock(redis.newStore())
    await node.stop('SIGKILL')
    await other.stubFor(stub('/afterwards'))
    expect(await statusAt(other, '/afterwards')).toBe(200)
  })

  test('is not passed in the queue for scenario steps until its lease has run out', async () => {
    const store = redis.newStore()
    const paused = await nodeProcess(store)
    const [id] = await redis.command('hkeys', `${store.storePrefix}:nodes`)
    const other = await testServer(store)
    await other.admin.importStubs({ mappings: loop('/loop', 4) })
    paused.child.kill('SIGSTOP')
    await redis.command('rpush', `${store.storePrefix}:root:steps`, `${id}/0`)

    expect(await textAt(other, '/loop')).toBe('0')
    const leaseEnd = Number.parseInt(await redis.command('hget', `${store.storePrefix}:nodes`, id), 10)
    expect(leaseEnd).toBeLessThan(Date.now())
  })
})
