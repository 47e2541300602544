import { once } from 'node:events'
import { connect } from 'node:tls'
import * as grpc from '@grpc/grpc-js'
import { describe, expect, test, vi } from 'vitest'
import { FAULTS } from '../../src/model/mapping.ts'
import { call as httpCall } from '../support/servers.ts'
import { clientFor, failing, invoke, journalled, SOURCES, shop, start, withSku } from './support.ts'

const NO_MATCH = { status: 'UNIMPLEMENTED', details: 'No matching stub mapping found for gRPC request' }
const ECHO = { body: `{ "sku": "{{jsonPath request.body '$.sku'}}!" }`, transformers: ['response-template'] }
const NEVER = 3_600_000
const items = (...skus: string[]) => skus.map((sku) => ({ sku }))
const KINDS = [
  ['Add', { sku: 'a' }],
  ['List', { sku: 'a' }],
  ['Fill', items('a')],
  ['Chat', items('a')],
]

describe.each(Object.entries(SOURCES))('with services from %s', (_, files) => {
  test('a unary call is matched by its message and answered from a template', async () => {
    const { stub, client } = await shop({ files })
    await stub('Add', ECHO, { bodyPatterns: [{ equalToJson: { sku: 'a', quantity: 2 } }] })

    expect(await invoke(client, 'Add', { sku: 'a', quantity: 2 })).toMatchObject({
      status: 'OK',
      messages: items('a!'),
    })
    expect(await invoke(client, 'Add', { sku: 'a' })).toMatchObject(NO_MATCH)
  })

  test.each([
    [items('a', 'b', 'c'), items('a', 'b', 'c')],
    [{ sku: 'a' }, items('a')],
    [[], []],
  ])('a server stream with the body %j sends %j', async (jsonBody, messages) => {
    const { stub, client } = await shop({ files })
    await stub('List', { jsonBody })

    expect(await invoke(client, 'List', {})).toMatchObject({ status: 'OK', messages })
  })

  test('a server stream sends its messages before its error', async () => {
    const { stub, client } = await shop({ files })
    await stub('List', { jsonBody: items('a', 'b'), headers: failing('ABORTED', 'enough') })

    expect(await invoke(client, 'List', {})).toMatchObject({
      status: 'ABORTED',
      details: 'enough',
      messages: items('a', 'b'),
    })
  })

  test('a client stream is answered by its first success, and all of its messages are journalled', async () => {
    const { api, stub, client } = await shop({ files })
    await stub('Fill', { headers: failing('ABORTED', 'no') }, withSku('bad'))
    for (const sku of ['a', 'b']) await stub('Fill', ECHO, withSku(sku))

    const sent = items('stray', 'bad', 'a', 'b', 'bad')
    expect(await invoke(client, 'Fill', sent)).toMatchObject({ status: 'OK', messages: items('a!') })
    expect((await journalled(api)).map(({ body }) => JSON.parse(body))).toEqual(sent)
  })

  test('a bidirectional call answers each message before the next is sent', async () => {
    const { stub, client } = await shop({ files })
    await stub('Chat', ECHO, withSku('one'))
    await stub('Chat', { jsonBody: items('x', 'y') }, withSku('many'))
    await stub('Chat', { jsonBody: [] }, withSku('none'))
    await stub('Chat', {}, withSku('no body'))
    const { call, messages, result } = start(client, 'Chat')

    call.write({ sku: 'one' })
    await vi.waitFor(() => expect(messages).toEqual(items('one!')), 10_000)
    for (const message of items('none', 'no body', 'stray', 'many')) call.write(message)
    await vi.waitFor(() => expect(messages).toEqual(items('one!', 'x', 'y')), 10_000)
    call.end()

    expect(await result).toMatchObject({ status: 'OK' })
  })

  test.each(KINDS)('%s fails with the status that the stub names', async (method, request) => {
    const { stub, client } = await shop({ files })
    await stub(method, { headers: failing('NOT_FOUND', '100% gone:\n«é» 🛒'), body: 'ignored' })

    expect(await invoke(client, method, request)).toMatchObject({
      status: 'NOT_FOUND',
      details: '100% gone:\n«é» 🛒',
      messages: [],
    })
  })

  test.each(KINDS)('%s carries metadata both ways', async (method, request) => {
    const { api, stub, client } = await shop({ files })
    const headers = {
      'X-Shop': 'main',
      'echo-bin': '{{request.headers.key-bin}}',
      'Grpc-Trailer-Cost': '3',
      'grpc-trailer-proof-bin': 'AQID',
      'Content-Type': 'application/json',
    }
    await stub(
      method,
      { jsonBody: {}, headers, transformers: ['response-template'] },
      { headers: { 'key-bin': { equalTo: '[1, 2, -1]' } } },
    )

    const key = Buffer.from([1, 2, 255])
    const reply = await invoke(client, method, request, { metadata: { 'key-bin': key, user: ['first', 'last'] } })

    expect(reply.status).toBe('OK')
    expect(reply.headers).toEqual({ 'x-shop': ['main'], 'echo-bin': [key], 'content-type': ['application/grpc'] })
    expect(reply.trailers).toEqual({ cost: ['3'], 'proof-bin': [Buffer.from([1, 2, 3])] })
    expect(await journalled(api)).toMatchObject([
      {
        absoluteUrl: `http://127.0.0.1:${api.port}/shop.Cart/${method}`,
        protocol: 'HTTP/2',
        headers: { user: 'last', 'Content-Type': 'application/grpc' },
      },
    ])
  })

  test.each(KINDS)('%s waits for its delay, and so meets its deadline', async (method, request) => {
    const { stub, client } = await shop({ files })
    await stub(method, { jsonBody: {}, fixedDelayMilliseconds: NEVER })

    expect(await invoke(client, method, request, { deadline: Date.now() + 200 })).toMatchObject({
      status: 'DEADLINE_EXCEEDED',
      messages: [],
    })
  })

  test('all four kinds work over TLS', async () => {
    const { api, stub } = await shop({ files, httpsPort: 0 })
    const probe = connect({ host: '127.0.0.1', port: api.httpsPort, rejectUnauthorized: false })
    await once(probe, 'secureConnect')
    const credentials = grpc.credentials.createSsl(Buffer.from(probe.getPeerX509Certificate().toString()))
    probe.destroy()
    const client = clientFor(api.httpsPort, { credentials, options: { 'grpc.ssl_target_name_override': 'localhost' } })

    for (const [method, request] of KINDS) {
      await stub(method, ECHO, { scheme: 'https' })
      expect(await invoke(client, method, request)).toMatchObject({ status: 'OK', messages: items('a!') })
    }
  })
})

describe('statuses', () => {
  test.each([
    [{ status: 400 }, 'INTERNAL', 'Bad Request'],
    [{ status: 401 }, 'UNAUTHENTICATED', 'You are not authorized to access this resource'],
    [{ status: 403, body: 'ignored' }, 'PERMISSION_DENIED', 'You are not authorized to access this resource'],
    [{ status: 404 }, NO_MATCH.status, NO_MATCH.details],
    [{ status: 429, headers: { 'grpc-status-reason': 'ignored' } }, 'UNAVAILABLE', 'Too many requests'],
    [{ status: 502 }, 'UNAVAILABLE', 'Bad Gateway'],
    [{ status: 503 }, 'UNAVAILABLE', 'Service Unavailable'],
    [{ status: 504 }, 'UNAVAILABLE', 'Gateway Timeout'],
    [{ status: 500, jsonBody: {} }, 'OK', ''],
    [{ status: 404, jsonBody: {}, headers: { 'grpc-status-name': 'OK' } }, 'OK', ''],
    [{ status: 503, headers: { 'grpc-status-name': 'DATA_LOSS' } }, 'DATA_LOSS', ''],
    [{ headers: { 'grpc-status-name': 'not_found' } }, 'UNKNOWN', 'did you mean `NOT_FOUND`?'],
    [{ headers: { 'grpc-status-name': '5' } }, 'UNKNOWN', 'did you mean `NOT_FOUND`?'],
    [{}, 'UNKNOWN', 'The stub has no body. For an empty shop.Item, give it {}.'],
    [{ body: '{"sku": ' }, 'UNKNOWN', 'The body is not JSON'],
    [{ jsonBody: [{}] }, 'UNKNOWN', 'The body is a list, but /shop.Cart/Add returns one message'],
    [{ bodyFileName: 'gone.json' }, 'UNKNOWN', 'The body file "gone.json" is not in __files.'],
    [{ body: '{{#if}}', transformers: ['response-template'] }, 'UNKNOWN', 'template'],
    [{ jsonBody: {}, headers: { etag: ['a', 'b'] } }, 'UNKNOWN', 'etag'],
    [{ jsonBody: {}, headers: { 'grpc-trailer-etag': ['a', 'b'] } }, 'UNKNOWN', 'etag'],
  ])('%j gives %s', async (response, status, details) => {
    const { stub, client } = await shop()
    await stub('Add', response)

    expect(await invoke(client, 'Add', {})).toMatchObject({ status, details: expect.stringContaining(details) })
  })

  test('a description too long for trailers is cut between characters', async () => {
    const { stub, client } = await shop()
    await stub('Add', { headers: failing('ABORTED', '€'.repeat(50_000)) })

    expect(await invoke(client, 'Add', {})).toMatchObject({
      status: 'ABORTED',
      details: expect.stringMatching(/^€{400,}\.\.\.$/),
    })
  })

  test.each([404, 200, 503])(
    'a miss is UNIMPLEMENTED and explained, where misses have the status %i',
    async (unmatchedStatus) => {
      const { api, stub, client } = await shop({ unmatchedStatus })
      await stub('Add', ECHO, withSku('apple'))

      expect(await invoke(client, 'Add', { sku: 'appel' })).toMatchObject(NO_MATCH)
      await expect(api.verifyAllMatched()).rejects.toThrow(/apple.*appel/s)
    },
  )

  test('a method that no file declares is not journalled', async () => {
    const { api, client } = await shop({ files: { 'grpc/a.proto': 'syntax = "proto3";' } })

    expect(await invoke(client, 'Add', {})).toMatchObject({
      status: 'UNIMPLEMENTED',
      details: 'Method not found: shop.Cart/Add',
    })
    expect(await journalled(api)).toEqual([])
  })

  test.each([
    ['Fill', [], NO_MATCH],
    ['Fill', items('stray'), NO_MATCH],
    ['Fill', items('first', 'second', 'stray'), { status: 'DATA_LOSS' }],
    ['Chat', [], NO_MATCH],
    ['Chat', items('stray'), NO_MATCH],
    ['Chat', items('first', 'second'), { status: 'ABORTED' }],
  ])('%s with %j and no success ends as %j', async (method, request, expected) => {
    const { stub, client } = await shop()
    await stub(method, { headers: failing('ABORTED', '') }, withSku('first'))
    await stub(method, { headers: failing('DATA_LOSS', '') }, withSku('second'))

    expect(await invoke(client, method, request)).toMatchObject(expected)
  })

  test("an error can be retried by the client's policy, through a scenario", async () => {
    const { api } = await shop()
    const request = { urlPath: '/shop.Cart/Add' }
    await api.stubSequence([
      { request, response: { headers: failing('UNAVAILABLE', 'later') } },
      { request, response: { jsonBody: { sku: 'at last' } } },
    ])
    const retryPolicy = {
      maxAttempts: 2,
      initialBackoff: '0.01s',
      maxBackoff: '0.01s',
      backoffMultiplier: 1,
      retryableStatusCodes: ['UNAVAILABLE'],
    }
    const config = JSON.stringify({ methodConfig: [{ name: [{ service: 'shop.Cart' }], retryPolicy }] })

    const reply = await invoke(clientFor(api.port, { options: { 'grpc.service_config': config } }), 'Add', {})

    expect(reply).toMatchObject({ status: 'OK', messages: items('at last') })
  })

  test('an error keeps its metadata apart from its trailers', async () => {
    const { stub, client } = await shop()
    await stub('Add', { headers: { ...failing('ABORTED', ''), early: 'é', 'grpc-trailer-late': '2' } })

    expect(await invoke(client, 'Add', {})).toMatchObject({ headers: { early: ['%C3%A9'] }, trailers: { late: ['2'] } })
  })
})

describe('time and faults', () => {
  test('a dribbled stream holds back its later messages', async () => {
    const { stub, client } = await shop()
    const jsonBody = Array.from({ length: 20_000 }, () => ({}))
    await stub('List', { jsonBody, chunkedDribbleDelay: { numberOfChunks: 1, totalDuration: 1_000_000 } })
    const { call, messages, result } = start(client, 'List', {})

    await vi.waitFor(() => expect(messages.length).toBeGreaterThan(1), 10_000)
    call.cancel()

    expect((await result).status).toBe('CANCELLED')
    expect(messages.length).toBeLessThan(jsonBody.length)
  })

  test('listeners hear once of each message, also when the client cancels', async () => {
    const heard = []
    const listener = { global: true, afterComplete: ({ request }) => void heard.push(JSON.parse(request.text).sku) }
    const { api, stub, client } = await shop({ extensions: [{ name: 'ears', listeners: { listener } }] })
    for (const method of ['Add', 'Fill']) await stub(method, { jsonBody: {}, fixedDelayMilliseconds: NEVER })
    const [unary, filling] = [start(client, 'Add', { sku: 'a' }), start(client, 'Fill')]
    for (const message of items('b', 'c')) filling.call.write(message)
    await api.verify(3, { method: 'POST' }, { within: 10_000 })

    for (const { call } of [unary, filling]) call.cancel()

    await vi.waitFor(() => expect(heard.toSorted()).toEqual(['a', 'b', 'c']), 10_000)
  })

  test.each(FAULTS.flatMap((fault) => KINDS.map((kind) => [fault, ...kind])))(
    '%s breaks %s off and leaves the call beside it alone',
    async (fault, method, request) => {
      const { stub, client } = await shop()
      await stub('Chat', ECHO)
      await stub(method, { fault }, withSku('a'))
      const beside = start(client, 'Chat')

      const broken = await invoke(client, method, request)
      beside.call.end({ sku: 'b' })

      expect(broken).toMatchObject({ status: expect.stringMatching(/INTERNAL|RESOURCE_EXHAUSTED/), messages: [] })
      expect(await beside.result).toMatchObject({ status: 'OK', messages: items('b!') })
    },
  )

  test('a fault cuts a stream after its messages', async () => {
    const { stub, client } = await shop()
    await stub('List', { jsonBody: items('a', 'b'), fault: 'CONNECTION_RESET_BY_PEER' })

    expect(await invoke(client, 'List', {})).toMatchObject({ status: 'INTERNAL', messages: items('a', 'b') })
  })

  test('stopping the server ends the calls that are open', async () => {
    const { api, stub, client } = await shop()
    await stub('Chat', ECHO)
    const { call, result } = start(client, 'Chat')
    call.write({ sku: 'a' })
    await once(call, 'data')

    await api.stop()

    expect((await result).status).toMatch(/UNAVAILABLE|INTERNAL|CANCELLED/)
  })
})

describe('the rest of the server', () => {
  test('metadata chooses a namespace', async () => {
    const { api, stub, client } = await shop()
    await stub('Add', { jsonBody: { sku: 'root' } })
    const mine = await api.namespace('mine')
    await mine.stubFor({ request: { urlPath: '/shop.Cart/Add' }, response: { jsonBody: { sku: 'mine' } } })
    const within = (name: string) => invoke(client, 'Add', {}, { metadata: { 'X-Stubwire-Namespace': name } })

    expect((await within('mine')).messages).toEqual(items('mine'))
    expect((await within('other')).messages).toEqual(items('root'))
    expect(await within('no such/name')).toMatchObject({
      status: expect.not.stringMatching(/^OK/),
      details: expect.stringContaining('no such/name'),
    })
    expect(await journalled(api)).toEqual([])
  })

  test('one stub serves methods of different types', async () => {
    const { api, client } = await shop()
    await api.stubFor({ request: { urlPathPattern: '/shop.Cart/.*' }, response: { jsonBody: { sku: 'a' } } })

    expect((await invoke(client, 'Add', {})).messages).toEqual(items('a'))
    expect((await invoke(client, 'Place', {})).details).toContain('`sku` is not a field of shop.Order')
  })

  test('a long stream comes whole from a large body file', async () => {
    const all = Array.from({ length: 5000 }, (_, quantity) => ({ sku: 'x'.repeat(1000), quantity: quantity + 1 }))
    const { stub, client } = await shop({
      files: { ...SOURCES['.proto files'], '__files/all.json': `\ufeff${JSON.stringify(all)}` },
    })
    await stub('List', { bodyFileName: 'all.json' })

    expect((await invoke(client, 'List', {})).messages).toEqual(all)
  })

  test("another content type on a method's path is plain HTTP", async () => {
    const { api, stub } = await shop()
    await stub('Add', ECHO)

    expect((await httpCall(`${api.url}/shop.Cart/Add`, { json: { sku: 'a' } })).json).toEqual({ sku: 'a!' })
  })
})
