import { expect, test, vi } from 'vitest'
import { COPY_LIFE } from '../../src/store/redis/timing.ts'
import { call, testServer, testUpstream } from '../support/servers.ts'
import { eventually, healthTurns, stub, testNodes } from './nodes.ts'
import { describeOnRedis, testRedis } from './redis.ts'

const urlsAt = async (node) => (await node.findAll({})).map(({ url }) => url)

async function send(node, ...paths: string[]) {
  for (const path of paths) await call(node.url + path)
}

describeOnRedis('a node that has read the journal', (redis) => {
  async function recordsFetchedBy(work: () => Promise<unknown>) {
    const sent = async () => Number(/total_net_output_bytes:(\d+)/.exec(await redis.command('info', 'stats'))[1])
    const before = await sent()
    await work()
    return Math.floor(((await sent()) - before) / 100_000)
  }
  const sendLarge = (node) => call(node.url, { body: 'x'.repeat(100_000) })

  test('fetches only the new entries next time', async () => {
    const [a, b] = await testNodes(2, redis.newStore())
    await a.stubFor({})
    for (let sent = 0; sent < 3; sent++) await sendLarge(a)
    expect(await recordsFetchedBy(() => b.verify(3, {}))).toBe(3)
    await sendLarge(a)
    expect(await recordsFetchedBy(() => Promise.all([b.verify(4, {}), b.verify(4, {})]))).toBe(1)
  })

  test('lets go of its copy after a while', async () => {
    const node = await testServer(redis.newStore())
    await node.stubFor({})
    await sendLarge(node)
    const timers = vi.spyOn(globalThis, 'setTimeout')
    await node.verify(1, {})
    const [expire] = timers.mock.calls.find(([, millis]) => millis === COPY_LIFE)
    timers.mockRestore()
    expire()
    expect(await recordsFetchedBy(() => node.verify(1, {}))).toBe(1)
  })

  test('sees entries go when another node drops, removes or clears them', async () => {
    const [a, b] = await testNodes(2, { ...redis.newStore(), maxRequestJournalEntries: 3 })
    await send(a, '/1', '/2', '/3')
    expect(await urlsAt(b)).toEqual(['/1', '/2', '/3'])
    await send(a, '/4')
    expect(await urlsAt(b)).toEqual(['/2', '/3', '/4'])
    await a.admin.removeServeEvents({ url: '/3' })
    expect(await urlsAt(b)).toEqual(['/2', '/4'])
    await a.admin.resetJournal()
    expect(await urlsAt(b)).toEqual([])
    await send(a, '/5')
    expect(await urlsAt(b)).toEqual(['/5'])
  })

  test('keeps its order whatever is done with a listing', async () => {
    const node = await testServer(redis.newStore())
    await send(node, '/1', '/2')
    await node.admin.findNearMissesForPattern({ url: '/3' })
    expect(await urlsAt(node)).toEqual(['/1', '/2'])
  })

  test('sees a streamed reply once another node has completed its entry', async () => {
    const [a, b] = await testNodes(2, redis.newStore())
    let finish: () => void
    const upstream = await testUpstream((_request, response) => {
      response.write('first, ')
      finish = () => response.end('last')
    })
    await a.stubFor({ response: { proxyBaseUrl: upstream.url } })
    const bodies = async () => (await b.admin.listServeEvents()).requests.map(({ response }) => response.body)
    const reply = await fetch(a.url)
    expect(await bodies()).toHaveLength(1)

    finish()
    await reply.text()
    await eventually(async () => expect(await bodies()).toEqual(['first, last']))
  })

  test('does not mistake the entries of a Redis that has started afresh for those that it has', async () => {
    const own = await testRedis()
    const node = await testServer(own.newStore())
    await node.stubFor(stub('/new'))
    await send(node, '/old')
    expect(await urlsAt(node)).toEqual(['/old'])
    await own.kill()
    await healthTurns(503, node)
    await own.start()
    await healthTurns(200, node)
    await send(node, '/new')
    expect(await urlsAt(node)).toEqual(['/new'])
  })
})
