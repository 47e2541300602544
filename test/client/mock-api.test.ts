import { AssertionError } from 'node:assert'
import { beforeAll, beforeEach, describe, expect, test } from 'vitest'
import {
  AdminError,
  aMultipart,
  anyRequestedFor,
  anyUrl,
  containing,
  equalToJson,
  exactly,
  get,
  getOrHead,
  getRequestedFor,
  isNow,
  lessThan,
  lessThanOrExactly,
  type MockApi,
  matchingJsonPath,
  moreThan,
  moreThanOrExactly,
  ok,
  okJson,
  post,
  type SequenceOptions,
  status,
  urlPathEqualTo,
} from '../../src/index.ts'
import { testUpstream } from '../support/servers.ts'
import { describeOnEveryServer } from './targets.ts'

describeOnEveryServer((start) => {
  let api: MockApi

  beforeAll(async () => {
    const started = await start()
    api = started.api
    return started.stop
  })
  beforeEach(() => api.resetAll())

  async function send(path: string, init?: RequestInit): Promise<{ status: number; text: string }> {
    const response = await fetch(api.url + path, init)
    return { status: response.status, text: await response.text() }
  }

  async function statusOfPost(body: string, contentType: string): Promise<number> {
    return (await send('/a', { method: 'POST', body, headers: { 'content-type': contentType } })).status
  }

  async function failureOf(verification: Promise<void>): Promise<AssertionError> {
    const error = await verification.catch((thrown) => thrown)
    expect(error).toBeInstanceOf(AssertionError)
    return error
  }

  describe('stubbing', () => {
    test('one value stubs, and a stricter copy of it verifies', async () => {
      const pay = post('/pay').willReturn(okJson({ id: 7 }))
      await api.stubFor(pay)

      expect(await send('/pay', { method: 'POST', body: '{"n":1}' })).toEqual({ status: 200, text: '{"id":7}' })

      await api.verify(exactly(1), pay.withRequestBody(equalToJson({ n: 1 })))
      await api.verify(0, pay.withRequestBody(equalToJson({ n: 2 })))
    })

    test('a plain mapping is served until it is removed', async () => {
      const stub = await api.givenThat({ request: { url: '/a' }, response: { body: 'a' } })
      expect((await send('/a')).text).toBe('a')
      await api.verify(1, stub)

      await api.removeStub(stub)

      expect((await send('/a')).status).toBe(404)
    })

    test('a long number keeps its digits, also in a stub that is read back and added again', async () => {
      const stub = await api.stubFor(get('/a').willReturn(okJson({ id: 9007199254740993n })))
      await api.resetAll()
      await api.stubFor(stub)

      expect((await send('/a')).text).toBe('{"id":9007199254740993}')
    })

    test.each([/b/, /^a/, /c$/, /^ABC$/i, /^a.c$/, /^a.c$/s, /^c/m, /\d/, /\bb\b/, /^\p{L}+$/u])(
      '%s matches where its own test() does',
      async (regExp) => {
        await api.stubFor(post('/a').withRequestBody(regExp))
        for (const body of ['abc', 'a\nc', 'abc\n', 'a b 1', 'é']) {
          expect(await statusOfPost(body, 'text/plain; charset=utf-8'), body).toBe(regExp.test(body) ? 200 : 404)
        }
      },
    )

    test.each([
      ['application/json', 200],
      ['Application/JSON;charset=utf-8', 200],
      ['application/json; charset=ISO-8859-1', 200],
      ['application/json-patch+json', 404],
      ['text/plain', 404],
    ])('withJsonBody answers a body sent as %s with %i', async (contentType, expected) => {
      await api.stubFor(post('/a').withJsonBody({ n: 1 }))
      expect(await statusOfPost('{ "n": 1 }', contentType)).toBe(expected)
    })

    test.each([
      ['application/xml', 200],
      ['text/xml; charset=utf-8', 200],
      ['text/plain', 404],
    ])('withXmlBody answers a body sent as %s with %i', async (contentType, expected) => {
      await api.stubFor(post('/a').withXmlBody('<a/>'))
      expect(await statusOfPost('<a></a>', contentType)).toBe(expected)
    })

    test.each([
      post('/a').withJsonBody({}, { contentType: false }),
      post('/a').withRequestBody(equalToJson({})),
      post('/a').withHeader('content-type', 'text/x-json').withJsonBody({}),
      post('/a').withJsonBody({}).withHeader('content-type', 'text/x-json'),
    ])('another content type is accepted by %j', async (stub) => {
      await api.stubFor(stub)
      expect(await statusOfPost('{}', 'text/x-json')).toBe(200)
    })

    test('isNow takes a date close to the present, and no other', async () => {
      await api.stubFor(post('/a').withRequestBody(isNow({ within: 600_000 })))
      const inMinutes = (minutes: number): string => new Date(Date.now() + minutes * 60_000).toISOString()

      const statuses = await Promise.all([-20, -5, 5, 20].map((at) => statusOfPost(inMinutes(at), 'text/plain')))

      expect(statuses).toEqual([404, 200, 200, 404])
    })

    test('aMultipart tells parts by their name and their file name', async () => {
      const upload = post('/a').withMultipartRequestBody(aMultipart('doc').withBody(containing('hello')))
      const body = new FormData()
      body.append('doc', new Blob(['hello there']), 'a.txt')
      await api.stubFor(upload)

      expect((await send('/a', { method: 'POST', body })).status).toBe(200)

      await api.verify(1, upload.withAnyRequestBodyPart(aMultipart().withFileName('a.txt')))
      await api.verify(0, upload.withAnyRequestBodyPart(aMultipart('doc').withFileName('b.txt')))
      await api.verify(0, upload.withAnyRequestBodyPart(aMultipart('other').withFileName('a.txt')))
    })

    test('getOrHead takes those two methods', async () => {
      await api.stubFor(getOrHead('/a'))
      const replies = await Promise.all(['GET', 'HEAD', 'PUT'].map((method) => send('/a', { method })))
      expect(replies.map((reply) => reply.status)).toEqual([200, 200, 404])
    })

    test('a stub that cannot be used is refused with the status of the admin API', async () => {
      const refusal = await api.stubFor({ request: { urlPattern: '(' } }).catch((thrown) => thrown)

      expect(refusal).toBeInstanceOf(AdminError)
      expect(refusal).toMatchObject({ status: 422, errors: [{ code: 10 }] })
    })
  })

  describe('a sequence', () => {
    const steps = (path: string): ReturnType<typeof get>[] =>
      [503, 200].map((code) => get(path).willReturn(status(code)))

    test.each<[SequenceOptions['then'], number[]]>([
      [undefined, [503, 200, 404, 404]],
      ['repeat', [503, 200, 200, 200]],
      ['loop', [503, 200, 503, 200]],
    ])('with the ending %s answers %j', async (then, expected) => {
      await api.stubSequence(steps('/a'), { then })
      for (const code of expected) expect((await send('/a')).status).toBe(code)
    })

    test('does not disturb another', async () => {
      await api.stubSequence(steps('/a'))
      await api.stubSequence(steps('/b'))

      const statuses = []
      for (const path of ['/a', '/b', '/b', '/a']) statuses.push((await send(path)).status)

      expect(statuses).toEqual([503, 503, 200, 200])
    })

    test('can be steered by its name, which no other may take', async () => {
      await api.stubSequence(steps('/a'), { name: 'retry' })
      await api.admin.setScenarioState('retry', 'wiremock-step-1')

      await expect(api.stubSequence(steps('/b'), { name: 'retry' })).rejects.toThrow('already a scenario named "retry"')
      expect((await send('/a')).status).toBe(200)
    })

    test('leaves nothing behind if a step is refused', async () => {
      await expect(api.stubSequence([get('/a'), { request: { urlPattern: '(' } }])).rejects.toThrow(AdminError)
      expect((await api.admin.listStubs()).mappings).toEqual([])
    })
  })

  describe('verification', () => {
    test.each([
      [2, true],
      [exactly(1), false],
      [exactly(3), false],
      [lessThan(3), true],
      [lessThan(2), false],
      [lessThanOrExactly(2), true],
      [lessThanOrExactly(1), false],
      [moreThan(1), true],
      [moreThan(2), false],
      [moreThanOrExactly(2), true],
      [moreThanOrExactly(3), false],
    ])('of two requests against %o passes: %s', async (count, passes) => {
      await Promise.all([send('/a'), send('/a'), send('/b')])
      const verification = api.verify(count, getRequestedFor('/a'))
      await (passes ? verification : failureOf(verification))
    })

    test('that finds too few shows how the closest request differs, from the line that called it', async () => {
      await send('/pay', { method: 'POST', body: '{"n":2}' })

      const { message, stack } = await failureOf(api.verify(post('/pay').withRequestBody(equalToJson({ n: 1 }))))

      expect(message.split('\n')).toEqual([
        'Expected at least 1 request matching POST /pay, but received 0.',
        '',
        'Closest request: POST /pay',
        '',
        '              Expected | Actual',
        '   Method     POST     | POST',
        '   URL (url)  /pay     | /pay',
        '>> Body       {        | {',
        '                "n": 1 |   "n": 2',
        '              }        | }',
        '',
        'Body at $.n: expected 1, found 2',
      ])
      expect(stack?.split('\n').find((line) => line.startsWith('    at '))).toContain('mock-api.test.ts')
    })

    test('that finds too many lists them', async () => {
      await send('/a?page=1')
      await send('/a?page=2')

      const { message } = await failureOf(api.verify(1, get(urlPathEqualTo('/a'))))

      expect(message).toBe(
        'Expected exactly 1 request matching GET /a, but received 2.\n\n' +
          'The requests that match:\n  GET /a?page=1\n  GET /a?page=2',
      )
    })

    test('on an empty journal says that nothing came', async () => {
      const { message } = await failureOf(api.verify({ urlPath: '/a' }, { within: 30 }))

      expect(message).toBe(
        'Expected at least 1 request matching ANY /a within 30 ms, but received 0.\n\n' +
          'The server has received no requests.',
      )
    })

    test('waits for requests that are still to come, and no longer', async () => {
      const verification = api.verify(2, get('/a'), { within: 3_600_000 })
      await api.verify(0, get('/a'), { within: 50 })

      await Promise.all([send('/a'), send('/a'), verification])
    })

    test('that expects no request fails on one that comes while it watches', async () => {
      const failure = failureOf(api.verify(0, get('/a'), { within: 3_600_000 }))
      await api.verify(0, get('/a'), { within: 50 })

      await send('/a')

      expect((await failure).message).toContain('but received 1')
    })

    test('of all requests shows the stub that an unmatched one came closest to', async () => {
      await api.stubFor(get('/orders').withName('orders').withHeader('Accept', 'text/csv'))
      await api.verifyAllMatched()
      await send('/orders', { headers: { accept: 'text/html' } })

      const { message } = await failureOf(api.verifyAllMatched())

      expect(message).toMatch(/^1 request found no stub/)
      expect(message).toMatch(/orders[\s\S]*Accept.*text\/csv.*\|.*text\/html/)
    })

    test('finds requests, oldest first, until a reset', async () => {
      await api.stubFor(get('/b'))
      for (const path of ['/a', '/b', '/c']) await send(path)

      expect(await api.findAll(anyRequestedFor(anyUrl()))).toMatchObject([{ url: '/a' }, { url: '/b' }, { url: '/c' }])
      expect(await api.findUnmatchedRequests()).toMatchObject([{ url: '/a' }, { url: '/c' }])
      await api.resetAll()
      expect(await api.findAll({})).toEqual([])
    })
  })

  describe('the admin interface', () => {
    const ofTeam = matchingJsonPath('$.team', 'shop')

    test('edits, lists, finds and removes stubs', async () => {
      const { admin } = api
      await admin.importStubs({ mappings: ['/a', '/b', '/c', '/d', '/e'].map((path) => get(path).build()) })
      const urls = async (): Promise<unknown[]> => (await admin.listStubs()).mappings.map(({ request }) => request.url)
      const { mappings, meta } = await admin.listStubs({ limit: 1, offset: 1 })
      const id = mappings[0]?.id as string
      expect([mappings.length, meta.total]).toEqual([1, 5])

      await admin.editStub(id, get('/edited').withMetadata({ team: 'shop' }).build())
      expect(await admin.findStubsByMetadata(ofTeam)).toEqual([await admin.getStub(id)])
      await admin.removeStubsByMetadata(ofTeam)
      await expect(admin.getStub(id)).rejects.toMatchObject({ status: 404 })
      await admin.removeEqualStub(get('/c').build())
      expect(await urls()).toEqual(['/a', '/d', '/e'])

      await send('/a')
      expect(await admin.findUnusedStubs()).toHaveLength(2)
      await admin.removeUnusedStubs()
      expect(await urls()).toEqual(['/a'])
      await admin.saveStubs()
      expect((await admin.listStubs()).mappings).toMatchObject([{ persistent: true }])
      await admin.removeAllStubs()
      expect(await urls()).toEqual([])
    })

    test('sets and resets scenarios', async () => {
      await api.stubFor(get('/a').inScenario('s').whenScenarioStateIs('Started').willSetStateTo('next'))
      const state = async (): Promise<unknown> => (await api.admin.listScenarios())[0]?.state

      for (const reset of [() => api.admin.setScenarioState('s'), () => api.admin.resetScenarios()]) {
        await api.admin.setScenarioState('s', 'next')
        expect(await state()).toBe('next')
        await reset()
        expect(await state()).toBe('Started')
      }
    })

    test('reads and prunes the journal', async () => {
      const { admin } = api
      const stub = await api.stubFor(get('/a').withMetadata({ team: 'shop' }))
      for (const path of ['/a', '/b', '/c', '/d']) await send(path)
      const urls = async (query?: object): Promise<string[]> =>
        (await admin.listServeEvents(query)).requests.map(({ request }) => request.url)

      expect(await urls({ unmatched: true, limit: 2 })).toEqual(['/d', '/c'])
      expect(await urls({ unmatched: false, since: 0, matchingStub: stub.id })).toEqual(['/a'])
      expect(await urls({ since: Date.now() + 60_000 })).toEqual([])
      const newest = (await admin.listServeEvents()).requests[0]?.id as string
      const { request } = await admin.getServeEvent(newest)
      expect(await admin.findNearMissesForRequest(request)).toMatchObject([{ stubMapping: { id: stub.id } }])
      expect((await admin.findNearMissesForPattern({ url: '/a' }))[0]?.matchResult.distance).toBe(0)

      await admin.removeServeEvent(newest)
      expect(await admin.removeServeEvents({ url: '/c' })).toHaveLength(1)
      expect(await admin.removeServeEventsByMetadata(ofTeam)).toHaveLength(1)
      expect(await urls()).toEqual(['/b'])
      await admin.resetJournal()
      expect(await urls()).toEqual([])
    })

    test('replaces and patches settings', async () => {
      await api.admin.updateSettings({ fixedDelay: 1, extended: { a: 1 } })
      await api.admin.patchExtendedSettings({ b: 2 })

      expect(await api.admin.getSettings()).toMatchObject({ fixedDelay: 1, extended: { a: 1, b: 2 } })
      await api.admin.updateSettings({})
    })

    test('records what a real service answers', async () => {
      const upstream = await testUpstream()
      await api.admin.startRecording({ targetBaseUrl: upstream.url, persist: false })
      await send('/a')

      expect(await api.admin.getRecordingStatus()).toBe('Recording')
      const recorded = { mappings: [{ request: { url: '/a' } }] }
      expect(await api.admin.stopRecording()).toMatchObject(recorded)
      expect(await api.admin.takeSnapshot({ persist: false })).toMatchObject(recorded)
    })

    test('writes, serves and removes body files', async () => {
      const bytes = Buffer.from([0, 255, 1])
      await api.admin.writeFile('deep/a.bin', bytes)
      await api.stubFor(get('/a').willReturn(ok().withBodyFile('deep/a.bin')))

      expect(await api.admin.listFiles()).toEqual(['deep/a.bin'])
      expect(await api.admin.readFile('deep/a.bin')).toEqual(bytes)
      expect(Buffer.from(await (await fetch(`${api.url}/a`)).arrayBuffer())).toEqual(bytes)
      await api.admin.removeFile('deep/a.bin')
      expect(await api.admin.listFiles()).toEqual([])
    })
  })
})
