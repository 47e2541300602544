import { once } from 'node:events'
import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { eventually, open, proxied } from '../proxy/support.ts'
import { call, scratchFolder, testServer, testUpstream, writeFiles } from '../support/servers.ts'
import { countingUpstream, record, savedMappings, textsOf } from './support.ts'

const urlsOf = ({ mappings }) => mappings.map(({ request }) => request.url)

describe('a recording', () => {
  test.each([
    [{ maxRequestJournalEntries: 3 }],
    [{ maxRequestJournalBytes: '1kb', loggedResponseBodySizeLimit: 1 }],
    [{ noRequestJournal: true }],
  ])('loses nothing to a journal with %j', async (options) => {
    const large = Buffer.alloc(3_000_000, 'abc')
    const upstream = await testUpstream(({ url }, reply) => reply.end(url === '/large' ? large : url))
    const api = await testServer(options)
    const paths = Array.from({ length: 40 }, (_, n) => `/${n}`)

    expect(await record(api, upstream, ['/large', ...paths])).toHaveLength(41)

    await upstream.stop()
    expect(await textsOf(api, ...paths)).toEqual(paths)
    expect((await call(`${api.url}/large`)).bytes.equals(large)).toBe(true)
  })

  test('that is being stopped waits for the replies on their way', async () => {
    const held = []
    const upstream = await testUpstream(({ url }, reply) => held.push(reply) && url === '/begun' && reply.write('be'))
    const api = await testServer()
    await api.admin.startRecording({ targetBaseUrl: upstream.url })
    const replies = Promise.all(['/begun', '/unbegun'].map((path) => call(api.url + path)))
    await eventually(() => expect(held).toHaveLength(2))

    const stopping = api.admin.stopRecording()
    await eventually(async () => expect((await api.admin.listStubs()).mappings).toEqual([]))
    for (const reply of held) reply.end('end')

    expect(urlsOf(await stopping).sort()).toEqual(['/begun', '/unbegun'])
    expect(await textsOf(api, '/begun', '/unbegun')).toEqual((await replies).map(({ text }) => text))
  })

  test('that is stopped amid traffic holds every request that reached the target', async () => {
    const upstream = await testUpstream((_, reply) => setTimeout(() => reply.end('ok'), 2))
    const api = await testServer({ rootDir: scratchFolder() })
    await api.admin.startRecording({ targetBaseUrl: upstream.url })
    let [count, isOver] = [0, false]
    const clients = Array.from({ length: 6 }, async () => {
      while (!isOver) await call(`${api.url}/${count++}`)
    })
    await eventually(() => expect(upstream.received.length).toBeGreaterThan(30))

    const result = await api.admin.stopRecording()
    isOver = true
    await Promise.all(clients)

    expect(urlsOf(result).sort()).toEqual(upstream.received.map(({ url }) => url).sort())
  })

  test('says which replies it left out, because they broke off or had no end', async () => {
    const upstream = await testUpstream(({ url }, reply) =>
      url === '/whole'
        ? reply.end()
        : reply.write('a', () => url === '/broken' && setTimeout(() => reply.destroy(), 50)),
    )
    const api = await testServer()
    await api.admin.startRecording({ targetBaseUrl: upstream.url })
    await call(`${api.url}/whole`)
    await expect(call(`${api.url}/broken`)).rejects.toThrow()
    const endless = await open(`${api.url}/endless`)
    await once(endless, 'data')

    expect(urlsOf(await api.admin.stopRecording())).toEqual(['/whole'])
    expect(api.logged).toEqual([
      expect.stringMatching(/^GET \/broken was not recorded: only the start/),
      expect.stringMatching(/^GET \/endless was not recorded: its reply had not ended/),
    ])
    endless.destroy()
  })

  test('goes on if its stubs cannot be saved, and can be stopped again', async () => {
    const [rootDir, upstream] = [scratchFolder(), await countingUpstream()]
    const api = await testServer({ rootDir })
    writeFiles(rootDir, { mappings: 'a file, where the folder should be' })

    await expect(record(api, upstream, ['/a'])).rejects.toThrow(/Cannot write .*mappings/)
    expect(await textsOf(api, '/b')).toEqual(['2'])
    rmSync(join(rootDir, 'mappings'))

    expect(urlsOf(await api.admin.stopRecording())).toEqual(['/b', '/a'])
    expect(savedMappings(rootDir)).toHaveLength(2)
  })

  test('of a request again answers before the earlier one, also after a reload', async () => {
    const [api, upstream] = [await testServer({ rootDir: scratchFolder() }), await countingUpstream()]
    for (let round = 0; round < 8; round++) await record(api, upstream, ['/a'])
    await api.resetAll()
    expect(await textsOf(api, '/a')).toEqual(['8'])
  })

  test('leaves out what the target did not answer', async () => {
    const [api, upstream] = [await testServer(), await testUpstream()]
    await upstream.stop()
    expect(await record(api, upstream, ['/a'])).toEqual([])
  })

  test("in a namespace leaves the root's stubs and files alone", async () => {
    const [api, upstream] = [await testServer({ rootDir: scratchFolder() }), await countingUpstream()]
    const space = await api.namespace('one')
    await record(space, upstream, ['/a'], { extractBodyCriteria: { textSizeThreshold: 0 } })

    expect(await textsOf(space, '/a')).toEqual(['1'])
    expect([(await call(`${api.url}/a`)).status, await api.admin.listFiles()]).toEqual([404, []])
  })

  test('keeps loose patterns where no other request of it would be taken for theirs', async () => {
    const [api, upstream] = [await testServer(), await countingUpstream()]
    await record(api, upstream, ['/a?page=1', '/a?page=2&size=5'])
    expect(await textsOf(api, '/a?page=1&size=9')).toEqual(['1'])
  })
})

test('a snapshot says so when the journal holds only the start of a reply', async () => {
  const { api } = await proxied(undefined, { options: { loggedResponseBodySizeLimit: 2 } })
  await call(`${api.url}/a`)
  expect(await api.admin.takeSnapshot()).toEqual({ mappings: [] })
  expect(api.logged).toEqual([expect.stringContaining('GET /a was not recorded: only the start of its reply')])
})

test('a misspelt transformer is reported, and the stubs are made without it', async () => {
  const { api } = await proxied()
  await call(`${api.url}/a`)
  const { mappings } = await api.admin.takeSnapshot({ transformers: ['graphql-stub-transfomer'] })
  expect(mappings).toHaveLength(1)
  expect(api.logged).toEqual([expect.stringContaining('did you mean `graphql-stub-transformer`?')])
})

test('--record-mappings tries again after a file could not be written', async () => {
  const [rootDir, upstream] = [scratchFolder(), await countingUpstream()]
  const api = await testServer({ rootDir, recordMappings: true, proxyAll: upstream.url })
  writeFiles(rootDir, { mappings: 'a file, where the folder should be' })

  expect(await textsOf(api, '/a')).toEqual(['1'])
  expect(api.logged).toEqual([expect.stringContaining('GET /a was not recorded: Cannot write')])
  rmSync(join(rootDir, 'mappings'))
  await textsOf(api, '/a', '/a')
  await api.resetAll()

  expect(await textsOf(api, '/a')).toEqual(['2'])
})

describe('a 304', () => {
  const CACHED = { headers: { 'If-None-Match': '"1"' } }

  async function recorded(spec) {
    const api = await testServer()
    const upstream = await testUpstream((request, reply) => {
      reply.writeHead(request.headers['if-none-match'] ? 304 : 200).end()
    })
    await record(api, upstream, ['/a', ['/a', CACHED]], spec)
    return api
  }

  test('is saved as it came, with a warning', async () => {
    const api = await recorded({})

    expect(api.logged).toEqual([expect.stringContaining('GET /a was recorded with a 304')])
    expect([(await call(`${api.url}/a`)).status, (await call(`${api.url}/a`)).status]).toEqual([200, 304])
  })

  test('goes only to a client with a cache if its header is captured', async () => {
    const api = await recorded({ captureHeaders: { 'If-None-Match': {} } })

    expect(api.logged).toEqual([])
    expect([(await call(`${api.url}/a`, CACHED)).status, (await call(`${api.url}/a`)).status]).toEqual([304, 200])
  })
})

test('without templating, a header that looks like a template is saved as it is', async () => {
  const api = await testServer({ disableResponseTemplating: true })
  const upstream = await testUpstream((_, reply) => reply.writeHead(200, { 'X-Url': '{{a}}' }).end())
  await record(api, upstream, ['/a'])

  expect((await call(`${api.url}/a`)).headers['x-url']).toBe('{{a}}')
})

test('requests whose numbers differ beyond the reach of a double are no repeats', async () => {
  const api = await testServer()
  const [first, second] = ['9007199254740992', '9007199254740993'].map((id) => ({
    body: `{"query":"query ($id: Long) { user(id: $id) }","variables":{"id":${id}}}`,
  }))
  const calls = [first, second].map((options) => ['/graphql', options])
  await record(api, await countingUpstream(), calls, { transformers: ['graphql-stub-transformer'] })

  expect([(await call(`${api.url}/graphql`, second)).text, (await call(`${api.url}/graphql`, first)).text]).toEqual([
    '2',
    '1',
  ])
})
