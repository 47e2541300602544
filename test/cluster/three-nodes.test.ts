import { setTimeout as sleep } from 'node:timers/promises'
import { expect, test } from 'vitest'
import { call, scratchFolder, testServer } from '../support/servers.ts'
import {
  connectionPool,
  countAt,
  eventually,
  healthTurns,
  loop,
  nodeProcess,
  stub,
  tally,
  textAt,
  urlsAt,
} from './nodes.ts'
import { describeOnRedis, testRedis } from './redis.ts'

const threeNodes = (store) => Promise.all([1, 2, 3].map(() => nodeProcess(store)))

/** Adds stubs through every node until told to stop, and notes those that were acknowledged. */
function keepAdding(nodes) {
  const acknowledged: string[] = []
  let isOn = true
  const writers = [...nodes, ...nodes].map(async (node, writer) => {
    for (let at = 0; isOn; at++) {
      const url = `/${writer}/${at}`
      await node.admin.addStub(stub(url)).then(
        () => acknowledged.push(url),
        () => sleep(20),
      )
    }
  })
  return {
    async waitForMore() {
      const wanted = acknowledged.length + 50
      await eventually(() => expect(acknowledged.length).toBeGreaterThan(wanted))
    },
    async stop() {
      isOn = false
      await Promise.all(writers)
      return acknowledged
    },
  }
}

describeOnRedis('three nodes', (redis) => {
  test('give 1,000 of each reply to 4,000 concurrent requests around a loop of four, and all count 4,000', async () => {
    const nodes = await threeNodes(redis.newStore())
    await nodes[0].admin.importStubs({ mappings: loop('/loop', 4) })
    const agent = connectionPool(50)
    const replies = await Promise.all(
      Array.from({ length: 4000 }, (_, at) => textAt(nodes[at % 3], '/loop', { agent })),
    )
    expect(tally(replies)).toEqual({ 0: 1000, 1: 1000, 2: 1000, 3: 1000 })
    for (const node of nodes) expect(await countAt(node, '/loop')).toBe(4000)
  })

  test('never miss in 500 rounds of adding on one and calling the others at once', async () => {
    const nodes = await threeNodes(redis.newStore())
    const agent = connectionPool(1)
    for (let round = 0; round < 500; round++) {
      const [writer, ...readers] = [0, 1, 2].map((at) => nodes[(round + at) % 3])
      await writer.admin.addStub(stub('/round', `${round}`))
      expect(await Promise.all(readers.map((node) => textAt(node, '/round', { agent })))).toEqual([
        `${round}`,
        `${round}`,
      ])
    }
  })

  test('serve the steps of a quiet node while the others never let up', async () => {
    const [quiet, ...busy] = await threeNodes(redis.newStore())
    await quiet.admin.importStubs({ mappings: loop('/loop', 101) })
    const agent = connectionPool(8)
    let isOn = true
    const load = Array.from({ length: 16 }, async (_, at) => {
      while (isOn) await call(`${busy[at % 2].url}/loop`, { agent })
    })
    const replies = []
    for (let at = 0; at < 30; at++) replies.push((await call(`${quiet.url}/loop`, { agent })).status)
    isOn = false
    await Promise.all(load)
    expect(replies).toEqual(Array(30).fill(200))
  })

  test('lose no acknowledged stub when one is killed under load, or when all are', async () => {
    const store = redis.newStore()
    const nodes = await threeNodes(store)
    const load = keepAdding(nodes)
    await load.waitForMore()
    await nodes[0].stop('SIGKILL')
    await load.waitForMore()
    const acknowledged = await load.stop()
    for (const node of nodes.slice(1)) {
      expect(await urlsAt(node)).toEqual(expect.arrayContaining(acknowledged))
      await node.stop('SIGKILL')
    }
    const successor = await testServer({ ...store, rootDir: scratchFolder() })
    expect(await urlsAt(successor)).toEqual(expect.arrayContaining(acknowledged))
  })

  test('lose no acknowledged stub when a Redis that syncs every write is killed under load', async () => {
    const durable = await testRedis(() => ['--appendonly', 'yes', '--appendfsync', 'always'])
    const store = durable.newStore()
    const nodes = await threeNodes(store)
    const load = keepAdding(nodes)
    await load.waitForMore()
    await durable.kill()
    await durable.start()
    await load.waitForMore()
    const acknowledged = await load.stop()
    await healthTurns(200, ...nodes)
    for (const node of [...nodes, await testServer(store)])
      expect(await urlsAt(node)).toEqual(expect.arrayContaining(acknowledged))
    // They came from its file, and not from a node's copy.
    expect(nodes.map(({ stderr }) => stderr).join()).not.toContain('had lost its data')
  })
})
