import { randomUUID } from 'node:crypto'
import { setTimeout as sleep } from 'node:timers/promises'
import { describe, expect, onTestFinished, test } from 'vitest'
import { parseJson } from '../../src/dialects/json/parse.ts'
import { printJson } from '../../src/dialects/json/print.ts'
import { HeaderList } from '../../src/model/headers.ts'
import { toServeEvent } from '../../src/model/logged.ts'
import { readMapping } from '../../src/model/read/read-mapping.ts'
import { MockRequest } from '../../src/model/request.ts'
import { MemoryStore } from '../../src/store/memory-store.ts'
import { RedisStore } from '../../src/store/redis/redis-store.ts'
import { ROOT, type Store } from '../../src/store/store.ts'
import { describeOnBothStores } from '../cluster/redis.ts'

const stored = (more = {}) => ({ mapping: readMapping({ request: { url: '/a' }, ...more }), age: 1 })
const urlsIn = async (journal, after?: number) => (await journal.entries(after)).map(({ request }) => request.url)
const answer = (body: Buffer) => ({ status: 200, headers: new HeaderList(), body })

function entry(url: string, more = {}) {
  return {
    sequence: 0,
    request: new MockRequest({ method: 'GET', url }),
    receivedAt: 1000,
    stub: undefined,
    definition: { status: 200 },
    response: answer(Buffer.alloc(0)),
    responseBytes: 0,
    processTime: 1,
    addedDelay: 2,
    responseSendTime: 0,
    subEvents: undefined,
    ...more,
  }
}

const heavy = (url: string, bytes: number) =>
  entry(url, { response: answer(Buffer.alloc(bytes)), responseBytes: bytes })

describeOnBothStores('a store', (newStore) => {
  async function open(limits = {}) {
    const { store: url, storePrefix: prefix } = newStore()
    const [applied, dropped, full] = [[], [], []]
    const budget = { maxEntries: 10_000, maxBytes: 1e8, onFull: (space) => full.push(space), ...limits }
    const store: Store = url ? new RedisStore({ url, prefix, budget, log: console }) : new MemoryStore(budget)
    await store.open({
      apply: async (space, { put = [], remove = [], documents = {} }) => {
        if (put.length + remove.length + Object.keys(documents).length > 0)
          applied.push({ space, put, remove, documents })
      },
      drop: (space) => void dropped.push(space),
    })
    onTestFinished(() => store.close())
    const namespace = async (name: string) => {
      await store.useNamespace(name, 0, 100)
      return store.space(name)
    }
    return { store, root: store.space(ROOT), namespace, applied, dropped, full }
  }

  test('reports no outage, and is current, once it is open', async () => {
    const { store } = await open()
    expect([store.outage(), store.caughtUp()]).toEqual([undefined, undefined])
  })

  describe('changes', () => {
    test('reach the replica before the commit resolves, as the very objects', async () => {
      const { root, applied } = await open()
      const [stub, settings] = [stored(), { fixedDelay: 1 }]
      await root.commit({ put: [stub], remove: ['old'], documents: { settings } })
      expect(applied).toEqual([{ space: ROOT, put: [stub], remove: ['old'], documents: { settings } }])
      expect(applied[0].put[0]).toBe(stub)
      expect(applied[0].documents.settings).toBe(settings)
    })

    test('that are exclusive run one at a time, in order, and a failure frees the turn', async () => {
      const { root } = await open()
      const events = []
      const work = (name: string) =>
        root.exclusively(async () => {
          events.push(`${name} begins`)
          await sleep(5)
          events.push(`${name} ends`)
          if (name === 'a') throw new Error('failed')
          return name
        })
      expect(await Promise.all([work('a').catch(String), work('b')])).toEqual(['Error: failed', 'b'])
      expect(events).toEqual(['a begins', 'a ends', 'b begins', 'b ends'])
    })

    test('in one space do not wait for those in another', async () => {
      const { root, namespace } = await open()
      const other = await namespace('other')
      expect(await root.exclusively(() => other.exclusively(async () => 'done'))).toBe('done')
    })
  })

  describe('scenarios', () => {
    const advance = (stateOf) => {
      const count = Number(stateOf('count')) || 0
      return { count, scenario: { name: 'count', newState: `${count + 1}` } }
    }

    test('take each of many steps at once exactly once', async () => {
      const { scenarios } = (await open()).root
      const steps = await Promise.all(Array.from({ length: 100 }, () => scenarios.step(advance)))
      expect(steps.map(({ count }) => count)).toEqual([...steps.keys()])
      expect((await scenarios.current())('count')).toBe('100')
      expect(scenarios.lastSeen('count')).toBe('100')
    })

    test('need no waiting for a stub that has none', async () => {
      const stub = stored()
      expect((await open()).root.scenarios.step(() => stub)).toBe(stub)
    })

    test('move on for a stub that requires no state', async () => {
      const { scenarios } = (await open()).root
      await scenarios.step(() => ({ scenario: { name: 'a', newState: 'moved' } }))
      expect((await scenarios.current())('a')).toBe('moved')
    })

    test('fail only the step whose pick throws', async () => {
      const { scenarios } = (await open()).root
      const fussy = (stateOf) => {
        if (stateOf('count') !== 'Started') throw new Error('no')
      }
      const steps = [advance, fussy, advance].map(async (pick) => (await scenarios.step(pick)).count)
      expect(await Promise.all(steps.map((step) => step.catch(String)))).toEqual([0, 'Error: no', 1])
    })

    test('are set, and reset by name or all together', async () => {
      const { scenarios } = (await open()).root
      const names = ['a', '__proto__', 'ü \n']
      const states = async () => names.map(await scenarios.current())
      for (const name of names) await scenarios.set(name, '')
      await scenarios.reset([])
      await scenarios.reset(['a'])
      expect(await states()).toEqual(['Started', '', ''])
      await scenarios.reset()
      expect(await states()).toEqual(['Started', 'Started', 'Started'])
    })
  })

  describe('the journal', () => {
    test('gives entries oldest first, and those after a sequence, however many there are', async () => {
      const { journal } = (await open()).root
      const added = Array.from({ length: 4500 }, (_, at) => entry(`/${at}`))
      await Promise.all(added.map((each) => journal.add(each)))
      expect(await urlsIn(journal)).toEqual(added.map(({ request }) => request.url))
      expect(await urlsIn(journal, added[4497].sequence)).toEqual(['/4498', '/4499'])
    })

    test('keeps binary bodies, repeated headers, number spelling and key order', async () => {
      const { journal } = (await open()).root
      const json = parseJson('{"2":1.0,"1":9007199254740993,"__proto__":"\\t\\n\\ud800"}')
      const bytes = Buffer.from(Array.from({ length: 256 }, (_, at) => at))
      const headers = new HeaderList(['X-A', 'é', 'x-a', '2', 'Host', 'example.test:81'])
      const { mapping } = stored({ response: { jsonBody: json } })
      const fields = { method: 'PUT', url: '/a?b', headers, body: bytes, remoteAddress: '::1', basePath: '/__ns/a' }
      const added = [mapping.response, { status: 201, jsonBody: json }].map((definition, at) =>
        entry('', {
          request: new MockRequest(fields),
          stub: mapping,
          definition,
          response: { status: 201, headers, body: bytes, source: 'proxy', isCut: true },
          responseBytes: at * bytes.length,
          subEvents: [{ type: 'NOTE', timeOffsetNanos: 5, data: json }],
        }),
      )
      for (const each of added) await journal.add(each)
      const read = await journal.entries()
      expect(printJson(read.map(toServeEvent))).toBe(printJson(added.map(toServeEvent)))
      expect(read[0].response).toMatchObject({ source: 'proxy', isCut: true })
    })

    test('completes an entry in its place, but does not bring back one that is gone', async () => {
      const { journal } = (await open()).root
      const [first, second] = [entry('/1'), entry('/2')]
      for (const each of [first, second]) await journal.add(each)
      await journal.update(first, { response: answer(Buffer.from('whole')), responseBytes: 5 })
      expect((await journal.entries()).map(({ response }) => `${response.body}`)).toEqual(['whole', ''])
      await journal.remove((await journal.entries()).slice(1))
      await journal.update(second, { processTime: 9 })
      expect(await urlsIn(journal)).toEqual(['/1'])
    })

    test('drops the oldest beyond its count, and says so once until it is cleared', async () => {
      const { root, full } = await open({ maxEntries: 2 })
      for (const url of ['/1', '/2', '/3', '/4']) await root.journal.add(entry(url))
      expect([await urlsIn(root.journal), await root.journal.dropped(), full]).toEqual([['/3', '/4'], 2, [ROOT]])
      await root.journal.clear()
      expect([await urlsIn(root.journal), await root.journal.dropped()]).toEqual([[], 0])
      for (const url of ['/5', '/6', '/7']) await root.journal.add(entry(url))
      expect(full).toEqual([ROOT, ROOT])
    })

    test('keeps to its bytes as entries come, grow and go, and always keeps the newest', async () => {
      const { journal } = (await open({ maxBytes: 25_000 })).root
      for (const url of ['/1', '/2', '/3']) await journal.add(heavy(url, 10_000))
      expect(await urlsIn(journal)).toEqual(['/2', '/3'])
      await journal.remove((await journal.entries()).slice(1))
      const growing = heavy('/4', 10_000)
      await journal.add(growing)
      expect(await urlsIn(journal)).toEqual(['/2', '/4'])
      await journal.update(growing, { response: answer(Buffer.alloc(50_000)), responseBytes: 50_000 })
      expect(await urlsIn(journal)).toEqual(['/4'])
    })

    test("does not charge each entry for its stub's body", async () => {
      const { journal } = (await open({ maxBytes: 100_000 })).root
      const body = Buffer.alloc(20_000, 'x')
      const { mapping } = stored({ response: { body: `${body}` } })
      for (let at = 0; at < 30; at++)
        await journal.add(entry('/a', { stub: mapping, definition: mapping.response, response: answer(body) }))
      expect((await journal.entries()).map(({ response }) => response.body.length)).toEqual(Array(30).fill(20_000))
    })

    test('goes on counting after it is cleared', async () => {
      const { journal } = (await open()).root
      const before = entry('/before')
      await journal.add(before)
      await journal.clear()
      await journal.add(entry('/after'))
      expect(await urlsIn(journal, before.sequence)).toEqual(['/after'])
    })

    test('of a recording is apart, and has no budget', async () => {
      const { root } = await open({ maxEntries: 1 })
      for (const url of ['/1', '/2']) await root.recording.add(entry(url))
      expect([await urlsIn(root.recording), await urlsIn(root.journal)]).toEqual([['/1', '/2'], []])
    })
  })

  describe('files', () => {
    test('are written, listed, read under any spelling of their path, and removed', async () => {
      const { files } = (await open()).root
      const bytes = Buffer.from([10, 0, 255, 10])
      await files.write('b/./c.bin', bytes)
      await files.write('a', Buffer.alloc(0))
      expect(await files.list()).toEqual(['a', 'b/c.bin'])
      expect([await files.read('b\\c.bin'), await files.read('a')]).toEqual([bytes, Buffer.alloc(0)])
      expect(await files.open('a')).toBe(await files.open('a'))
      await files.remove('a')
      await expect(files.read('a')).rejects.toThrow('There is no file "a"')
    })

    test('cannot be outside their folder', async () => {
      await expect((await open()).root.files.write('../a', Buffer.alloc(1))).rejects.toThrow('cannot name a file')
    })
  })

  describe('namespaces', () => {
    test('are made on first use, up to the limit, with their times', async () => {
      const { store } = await open()
      const use = (name: string, now: number) => store.useNamespace(name, now, 2)
      expect([await use('a', 1000), await use('b', 2000), await use('c', 3000), await use('a', 4000)]).toEqual([
        true,
        true,
        false,
        true,
      ])
      expect((await store.listNamespaces()).sort((a, b) => a.createdAt - b.createdAt)).toEqual([
        { name: 'a', createdAt: 1000, lastUsedAt: 4000 },
        { name: 'b', createdAt: 2000, lastUsedAt: 2000 },
      ])
    })

    test('stay if they have been used since they were found idle', async () => {
      const { store } = await open()
      await store.useNamespace('a', 2000, 1)
      await store.removeNamespace('a', 1000)
      expect(await store.listNamespaces()).toHaveLength(1)
      await store.removeNamespace('a', 2000)
      expect(await store.listNamespaces()).toEqual([])
    })

    test('go with all their state, which late writes do not bring back', async () => {
      const { store, namespace, applied, dropped } = await open()
      const fill = async (space) => {
        await space.exclusively(() => space.commit({ put: [stored()] }))
        await space.scenarios.set('a', 'moved')
        await space.journal.add(entry('/a'))
        await space.files.write(randomUUID(), Buffer.from('a'))
      }
      const old = await namespace('a')
      await fill(old)
      await store.removeNamespace('a')
      const fresh = await namespace('a')
      await fill(old)
      expect([dropped, applied.length]).toEqual([['a'], 1])
      expect([(await fresh.scenarios.current())('a'), await fresh.journal.entries(), await fresh.files.list()]).toEqual(
        ['Started', [], []],
      )
    })
  })
})
