import { readdirSync } from 'node:fs'
import { describe, expect, onTestFinished, test } from 'vitest'
import { connect, defineExtension, get, type MockApi, ok, okJson, requestMadeFor, status } from '../../src/index.ts'
import { toHaveReceived } from '../../src/testing/to-have-received.ts'
import { call, scratchFolder, testServer } from '../support/servers.ts'

function connectTo(...args: Parameters<typeof connect>): MockApi {
  const api = connect(...args)
  onTestFinished(() => api.stop())
  return api
}

describe.each([
  ['in this process', testServer],
  ['over HTTP', async (options = {}) => connectTo((await testServer(options)).url)],
])('%s', (_, start) => {
  test('a namespace has its own stubs and journal, and sees the stubs of the root', async () => {
    const root = await start()
    await root.stubFor(get('/shared').willReturn(ok('root')))
    await using one = await root.namespace('one')
    await using other = await one.namespace()
    await one.stubFor(get('/a').willReturn(ok('one')))

    expect(one.url).toBe(`${root.url}/__ns/one`)
    expect((await call(`${one.url}/a`)).text).toBe('one')
    expect((await call(`${one.url}/shared`)).text).toBe('root')
    expect((await call(`${other.url}/a`)).status).toBe(404)
    await one.verify(2, {})
    await other.verify(1, {})
    await root.verify(0, {})
  })

  test('stopping a namespace deletes it, and leaves the server running', async () => {
    const root = await start()
    const names = async (): Promise<string> => (await call(`${root.url}/__admin/namespaces`)).text
    const namespace = await root.namespace('short-lived')
    expect(await names()).toContain('short-lived')

    await Promise.all([namespace.stop(), namespace.stop()])

    expect(await names()).not.toContain('short-lived')
  })

  test('a name that no namespace can have is refused at once', async () => {
    await expect((await start()).namespace('a b')).rejects.toMatchObject({ status: 400 })
  })

  test('changing what a call returned changes nothing in the server', async () => {
    const api = await start()
    const added = await api.stubFor(get('/a').willReturn(ok('kept')))
    await api.admin.writeFile('a.txt', Buffer.from('kept'))

    added.response.body = 'changed'
    for (const { response } of (await api.admin.listStubs()).mappings) response.status = 500
    Buffer.from('lost').copy(await api.admin.readFile('a.txt'))

    expect(await call(`${api.url}/a`)).toMatchObject({ status: 200, text: 'kept' })
    expect(String(await api.admin.readFile('a.txt'))).toBe('kept')
  })

  test('a sequence whose steps are not in a list is refused', async () => {
    await expect((await start()).stubSequence(get('/a') as never)).rejects.toThrow('stubSequence([first, second])')
  })

  test('resetAll goes back to the files, and deletes none', async () => {
    const rootDir = scratchFolder({ 'mappings/a.json': get('/a').willReturn(ok('file')) })
    const api = await start({ rootDir })
    await api.stubFor(get('/a').willReturn(ok('test')))

    await api.resetAll()

    expect((await call(`${api.url}/a`)).text).toBe('file')
    expect(readdirSync(`${rootDir}/mappings`)).toEqual(['a.json'])
  })

  test('without a journal nothing can be verified, not even that no request came', async () => {
    const api = await start({ noRequestJournal: true })

    for (const check of [
      () => api.verify(0, {}),
      () => api.verify({}, { within: 3_600_000 }),
      () => api.verifyAllMatched(),
      () => api.findAll({}),
      () => toHaveReceived.call({ isNot: true }, api, {}),
    ]) {
      await expect(check).rejects.toThrow('The request journal is off')
    }
  })

  test('a failed verification says that the journal has dropped entries', async () => {
    const api = await start({ maxRequestJournalEntries: 1 })
    for (const path of ['/a', '/b', '/c']) await call(api.url + path)

    await expect(api.verify(get('/a'))).rejects.toThrow('has dropped its oldest 2 requests')
  })

  test('a failed verification names the custom matcher that is to blame', async () => {
    const api = await start({ extensions: [defineExtension({ name: 'picky', matchers: { never: () => false } })] })
    await call(`${api.url}/a`)

    await expect(api.verify(requestMadeFor('never'))).rejects.toThrow('>> Matcher never')
  })

  test('a static file is no miss, and only the first few misses are explained', async () => {
    const api = await start({ rootDir: scratchFolder({ '__files/page.html': '<p>' }) })
    await call(`${api.url}/page.html`)
    await api.verifyAllMatched()

    for (const path of ['/a', '/b', '/c', '/d']) await call(api.url + path)

    await expect(api.verifyAllMatched()).rejects.toThrow(/^4 requests found no stub.*\/a.*\/c.*Only the first 3/s)
  })
})

describe('a response that is a function', () => {
  test('is worked out for each request, also in a sequence and in a namespace', async () => {
    await using api = await (await testServer()).namespace()
    const echo = get(/^\/a/).willReturn(({ url }) => okJson({ url }))
    await api.stubSequence([echo, echo.willReturn(async () => ({ status: 202 })), echo.willReturn(status(203))])

    expect((await call(`${api.url}/a?b`)).json).toEqual({ url: '/a?b' })
    expect((await call(`${api.url}/a`)).status).toBe(202)
    expect((await call(`${api.url}/a`)).status).toBe(203)
    await api.verify(3, echo)
  })

  test('fails its request, with the reason, if it gives no response', async () => {
    const api = await testServer()
    await api.stubFor(get('/a').willReturn(() => undefined as never))

    expect(await call(`${api.url}/a`)).toMatchObject({
      status: 500,
      text: expect.stringContaining('Expected a response, such as ok(), but got undefined'),
    })
  })

  test('cannot be persistent, since no file could hold it', async () => {
    const rootDir = scratchFolder({ 'mappings/a.json': get('/a') })
    const api = await testServer({ rootDir })
    const stub = get('/b').willReturn(() => ok())

    await expect(api.stubFor(stub.persistent())).rejects.toThrow('cannot be persistent')
    expect(readdirSync(`${rootDir}/mappings`)).toEqual(['a.json'])
  })

  test('fails its request, with the reason, if it was added as data', async () => {
    const api = await testServer()
    const stub = get('/a').willReturn(() => ok())
    await api.admin.importStubs({ mappings: [stub.build()] })

    expect(await call(`${api.url}/a`)).toMatchObject({ status: 500, text: expect.stringContaining('only stubFor()') })
  })

  test('is refused by a connection, which could not send it', async () => {
    const api = connectTo((await testServer()).url)
    await expect(api.stubFor(get('/a').willReturn(() => ok()))).rejects.toThrow('A function cannot be sent')
  })
})

test('a connection gets through TLS and basic auth, in namespaces too', async () => {
  const { httpsUrl = '' } = await testServer({ httpsPort: 0, adminApiBasicAuth: 'me:secret' })
  const auth = { username: 'me', password: 'secret' }

  await expect(connectTo(httpsUrl, { auth }).resetAll()).rejects.toThrow('certificate')
  await using namespace = await connectTo(httpsUrl, { auth, tls: { rejectUnauthorized: false } }).namespace()

  expect(await namespace.stubFor(get('/a'))).toMatchObject({ request: { url: '/a' } })
})

test.each<[unknown[], string]>([
  [[], 'Expected a request pattern'],
  [[2], 'Expected a request pattern'],
  [['/a'], 'but got a string'],
  [[-1, {}], 'whole number'],
  [[get('/a'), 2], 'The count comes first'],
  [[get('/a'), { min: 2, max: 2 }], 'The count comes first'],
  [[get('/a'), { within: '2s' }], 'must be milliseconds'],
  [[{ urlpath: '/a' }], 'urlPath'],
])('verify refuses the arguments %j', async (args, message) => {
  const api = await testServer()
  await expect(Reflect.apply(api.verify, api, args)).rejects.toThrow(message)
})
