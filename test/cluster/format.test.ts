import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { startServer } from '../../src/server/start-server.ts'
import { call, scratchFolder, testServer } from '../support/servers.ts'
import { eventually, healthTurns, stub, textAt, urlsAt } from './nodes.ts'
import { describeOnRedis } from './redis.ts'

// What the first release left in Redis, with one character for each byte. Never change it: every later release must open it.
const FORMAT_1 = JSON.parse(readFileSync(new URL('fixtures/format-1.json', import.meta.url), 'utf8'))

describeOnRedis('the stored format', (redis) => {
  async function startOnFormat1(options = {}) {
    const store = redis.newStore()
    for (const [name, { hash, zset }] of Object.entries(FORMAT_1)) {
      const key = name.replace('stubwire', store.storePrefix)
      if (zset) await redis.command('zadd', key, ...Object.entries(zset).flatMap((pair) => pair.reverse()))
      else
        await redis.command(
          'hset',
          key,
          ...Object.entries(hash)
            .flat()
            .map((text) => Buffer.from(text, 'latin1')),
        )
    }
    const rootDir = scratchFolder({ 'mappings/folder.json': stub('/folder', 'from the folder') })
    return testServer({ ...store, rootDir, ...options })
  }

  test('of version 1 opens with its stubs, scenario states, settings and files', async () => {
    const node = await startOnFormat1()
    expect(await urlsAt(node)).toEqual(['/step', '/step', '/long', '/file', '/json', '/folder'])
    expect(await textAt(node, '/json')).toBe('{"2":1.0,"1":9007199254740993}')
    expect(await textAt(node, '/step')).toBe('second')
    expect((await call(`${node.url}/file`)).bytes).toEqual(Buffer.from([0, 10, 255]))
    expect((await node.admin.getSettings()).extended.mine).toEqual({ kept: true })
  })

  test('of version 1 opens with its journal, which then goes on', async () => {
    const node = await startOnFormat1({ maxRequestJournalEntries: 4 })
    expect((await node.admin.listServeEvents()).requests).toMatchObject([
      { request: { url: '/missing' }, wasMatched: false, subEvents: [{ type: 'REQUEST_NOT_MATCHED' }] },
      { request: { method: 'POST', url: '/file', bodyAsBase64: '/woA' }, response: { bodyAsBase64: 'AAr/' } },
      { request: { url: '/long' }, response: { body: 'long '.repeat(30) } },
      { stubMapping: { scenarioName: 'steps' }, responseDefinition: { body: 'first' } },
    ])
    await call(`${node.url}/long`)
    expect(await node.admin.countRequests({ url: '/long' })).toMatchObject({ count: 2, droppedEntries: 2 })
  })

  test('of version 1 opens with its namespaces, and a recording in progress', async () => {
    const node = await startOnFormat1()
    expect((await call(`${node.url}/__admin/namespaces`)).json.namespaces).toMatchObject([{ name: 'team', stubs: 1 }])
    const { mappings } = await (await node.namespace('team')).admin.stopRecording()
    expect(mappings).toMatchObject([{ request: { url: '/own' }, response: { base64Body: btoa('POST') } }])
  })

  test('of a newer release is refused and left alone, at the start and by a node that is running', async () => {
    const store = redis.newStore()
    const running = await testServer(store)
    const meta = `${store.storePrefix}:meta`
    await redis.command('hset', meta, 'format', 2)
    const message = 'has format 2, and this release of Stubwire reads up to format 1. Upgrade Stubwire'
    await expect(startServer(store)).rejects.toThrow(message)
    await healthTurns(503, running)
    await eventually(() => expect(running.stubFor(stub('/a'))).rejects.toThrow(message))
    expect(await redis.command('hget', meta, 'format')).toBe('2')
    expect(await redis.command('exists', `${store.storePrefix}:root:stubs`)).toBe(0)
  })
})
