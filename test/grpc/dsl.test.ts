import { create, createFileRegistry, fromBinary } from '@bufbuild/protobuf'
import { anyPack, FileDescriptorSetSchema, timestampFromMs } from '@bufbuild/protobuf/wkt'
import { describe, expect, onTestFinished, test } from 'vitest'
import {
  equalToMessage,
  grpcService,
  json,
  jsonTemplate,
  message,
  messageAsAny,
  method,
  Status,
  stream,
} from '../../src/grpc.ts'
import { connect, Fault, get, matchingJsonPath, moreThan, not, STARTED } from '../../src/index.ts'
import { testServer } from '../support/servers.ts'
import { clientFor, fixture, invoke, journalled, SHOP, shop } from './support.ts'

// The same descriptors as in the code that protoc-gen-es writes.
const generated = createFileRegistry(fromBinary(FileDescriptorSetSchema, fixture('shop.dsc')))
const [ItemSchema, OrderSchema] = ['shop.Item', 'shop.Order'].map((name) => generated.getMessage(name))
const OK = { 'grpc-status-name': 'OK' }

async function connected(api) {
  const remote = await connect(api.url)
  onTestFinished(() => remote.stop())
  return remote
}

test.each([
  [method('Add'), { body: '{}', headers: OK }],
  [method('Add').willReturn(json('{ "sku": "a" }')), { body: '{ "sku": "a" }', headers: OK }],
  [
    method('Add').willReturn(jsonTemplate('{{x}}')),
    { body: '{{x}}', headers: OK, transformers: ['response-template'] },
  ],
  [
    method('Add').willReturn(
      message({ id: 2n ** 60n, token: new Uint8Array([1]), at: new Date(0), n: Number.NaN, m: new Map([[1, 2]]) }),
    ),
    {
      body: '{"id":"1152921504606846976","token":"AQ==","at":"1970-01-01T00:00:00.000Z","n":"NaN","m":{"1":2}}',
      headers: OK,
    },
  ],
  [
    method('Add').willReturn(Status.ABORTED, 'busy'),
    { headers: { 'grpc-status-name': 'ABORTED', 'grpc-status-reason': 'busy' } },
  ],
  [method('Add').willReturn(Fault.EMPTY_RESPONSE), { fault: 'EMPTY_RESPONSE' }],
  [
    method('Add').withUniformRandomDelay(1, 2).withFixedDelay(50),
    { body: '{}', headers: OK, delayDistribution: { type: 'fixed', milliseconds: 50 } },
  ],
  [
    method('Add')
      .willReturn(stream([{}, {}]).spreadOver(90))
      .withLogNormalRandomDelay(5, 0.5),
    {
      body: '[{},{}]',
      headers: OK,
      chunkedDribbleDelay: { numberOfChunks: 1, totalDuration: 90 },
      delayDistribution: { type: 'lognormal', median: 5, sigma: 0.5 },
    },
  ],
])('builder %# writes an ordinary mapping', async (builder, response) => {
  const stub = await grpcService(await testServer(), 'shop.Cart').stubFor(builder)

  expect(stub.request).toEqual({ method: 'POST', urlPath: '/shop.Cart/Add' })
  expect(stub.response).toEqual({ status: 200, ...response })
})

describe.each([
  ['in process', async (api) => api],
  ['through connect', connected],
])('%s', (_, reach) => {
  test('stubs answer by message and metadata, with streams, trailers and errors', async () => {
    const { api, client } = await shop()
    const cart = grpcService(await reach(api), 'shop.Cart')
    await cart.stubFor(
      method('Add')
        .withHeader('user', 'ann')
        .willReturn(jsonTemplate({ sku: "{{jsonPath request.body '$.sku'}}!" })),
    )
    const list = stream([{ sku: 'a' }, { sku: 'b' }])
      .withHeader('h', '1')
      .withTrailer('t-bin', new Uint8Array([7]))
    await cart.stubFor(
      method('List')
        .withRequestMessage(not(equalToMessage({ sku: 'x' })))
        .willReturn(list.withStatus(Status.ABORTED, 'busy')),
    )

    expect((await invoke(client, 'Add', { sku: 'a' }, { metadata: { user: 'ann' } })).messages).toEqual([{ sku: 'a!' }])
    expect((await invoke(client, 'Add', { sku: 'a' })).status).toBe('UNIMPLEMENTED')
    expect((await invoke(client, 'List', { sku: 'x' })).status).toBe('UNIMPLEMENTED')
    expect(await invoke(client, 'List', {})).toMatchObject({
      status: 'ABORTED',
      details: 'busy',
      messages: [{ sku: 'a' }, { sku: 'b' }],
      headers: { h: ['1'] },
      trailers: { 't-bin': [Buffer.from([7])] },
    })
  })

  test('a plain message matches however it is spelled', async () => {
    const { api, client } = await shop()
    const cart = grpcService(await reach(api), 'shop.Cart')
    await cart.stubFor(
      method('Place').withRequestMessage(equalToMessage({ id: 7, colour: 1, is_gift: false, tags: ['b', 'a'] })),
    )

    expect((await invoke(client, 'Place', { id: 7, colour: 'RED', tags: ['a', 'b'] })).status).toBe('OK')
    expect((await invoke(client, 'Place', { id: 7, colour: 'RED', tags: ['a', 'b'], isGift: true })).status).toBe(
      'UNIMPLEMENTED',
    )
  })

  test.each([
    ['its name', 'shop.Cart'],
    ['its descriptor', generated.getService('shop.Cart')],
  ])('generated messages work for a service given by %s', async (_, service) => {
    const { api, client } = await shop()
    const cart = grpcService(await reach(api), service)
    const item = create(ItemSchema, { sku: 'in' })
    const order = create(OrderSchema, {
      id: 2n ** 60n,
      colour: 2,
      note: 'n',
      payment: { case: 'card', value: 'visa' },
      placedAt: timestampFromMs(1000),
      extra: anyPack(ItemSchema, item),
    })
    await cart.stubFor(
      method('Place')
        .withRequestMessage(equalToMessage(order))
        .willReturn(message({ parent: order })),
    )
    await cart.stubFor(method('Peek').willReturn(messageAsAny(item)))
    await cart.stubFor(method('List').willReturn(stream([item, { sku: 'plain' }])))

    const extra = { '@type': 'type.googleapis.com/shop.Item', sku: 'in' }
    const sent = {
      id: '1152921504606846976',
      colour: 'GREEN',
      note: 'n',
      card: 'visa',
      placedAt: { seconds: '1' },
      extra,
    }
    expect((await invoke(client, 'Place', sent)).messages).toEqual([{ parent: sent }])
    expect((await invoke(client, 'Peek', {})).messages).toEqual([extra])
    expect((await invoke(client, 'List', {})).messages).toEqual([{ sku: 'in' }, { sku: 'plain' }])
    await cart.verify(1, 'Place').withRequestMessage(equalToMessage(order))
  })

  test('verify checks with or without conditions', async () => {
    const { api, client } = await shop()
    const cart = grpcService(await reach(api), 'shop.Cart')
    await expect(cart.verify('Add')).rejects.toMatchObject({ name: 'AssertionError' })
    for (const sku of ['a', 'b']) await invoke(client, 'Add', { sku }, { metadata: { user: sku } })

    await cart.verify('Add')
    await cart.verify(moreThan(1), 'Add')
    await cart
      .verify(1, 'Add')
      .withRequestMessage(equalToMessage({ sku: 'a', quantity: 0 }))
      .withHeader('user', 'a')
    await cart.verify(1, method('Add').withRequestMessage(matchingJsonPath('$.sku', 'b')))
    await expect(cart.verify(1, 'Add')).rejects.toMatchObject({ name: 'AssertionError' })
    await expect(cart.verify('Add').withRequestMessage(equalToMessage({ sku: 'c' }))).rejects.toThrow('sku')
    await Promise.all([cart.verify('Clear', { within: 10_000 }), invoke(client, 'Clear', {})])
  })

  test('resetAll touches only its own service, and deletes no file', async () => {
    const { api, stub, client } = await shop()
    const [cart, other] = await Promise.all(
      ['shop.Cart', 'shop.CartV2'].map(async (name) => grpcService(await reach(api), name)),
    )
    await cart.stubFor(method('Add'))
    const kept = [
      await other.stubFor(method('Add')),
      await api.stubFor(get('/a')),
      await stub('Clear', {}, {}, { persistent: true }),
    ]
    await invoke(client, 'Add', {})
    await invoke(clientFor(api.port, { service: SHOP['shop.CartV2'] }), 'Add', {})

    await cart.resetAll()

    expect((await api.admin.listStubs()).mappings).toEqual(kept.reverse())
    expect(await journalled(api)).toMatchObject([{ url: '/shop.CartV2/Add' }])
  })

  test("in a namespace, resetAll leaves the root's stubs", async () => {
    const { api, client } = await shop()
    await grpcService(api, 'shop.Cart').stubFor(method('Add').willReturn(message({ sku: 'root' })))
    const cart = grpcService(await (await reach(api)).namespace('mine'), 'shop.Cart')
    await cart.stubFor(method('Add').willReturn(message(create(ItemSchema, { sku: 'mine' }))))
    const add = async () => (await invoke(client, 'Add', {}, { metadata: { 'x-stubwire-namespace': 'mine' } })).messages

    expect(await add()).toEqual([{ sku: 'mine' }])
    await cart.resetAll()
    expect(await add()).toEqual([{ sku: 'root' }])
  })
})

test('stubs take part in scenarios and priorities', async () => {
  const { api, client } = await shop()
  const cart = grpcService(api, 'shop.Cart')
  const add = method('Add')
  await cart.stubFor(
    add.atPriority(1).inScenario('s').whenScenarioStateIs(STARTED).willSetStateTo('up').willReturn(Status.UNAVAILABLE),
  )
  await cart.stubFor(add.willReturn(Status.OK))

  expect([(await invoke(client, 'Add', {})).status, (await invoke(client, 'Add', {})).status]).toEqual([
    'UNAVAILABLE',
    'OK',
  ])
})

test("with the service's descriptor, generated messages need no reflection", async () => {
  const api = await testServer()
  const stub = method('Add').willReturn(message(create(ItemSchema, { sku: 'a' })))

  expect((await grpcService(api, generated.getService('shop.Cart')).stubFor(stub)).response.body).toBe('{"sku":"a"}')
  await expect(grpcService(api, 'shop.Cart').stubFor(stub)).rejects.toThrow('could not be asked for the type shop.Item')
})

test.each([
  [(cart) => cart.stubFor(method('Add').withRequestMessage(equalToMessage({ skuu: 'a' }))), 'did you mean `sku`?'],
  [
    (cart) => cart.stubFor(method('add').withRequestMessage(equalToMessage({}))),
    'no method `add`; did you mean `Add`?',
  ],
  [
    (cart) => cart.stubFor(method('Add').willReturn(message({ $typeName: 'shop.Gone' }))),
    'does not know the type shop.Gone',
  ],
  [(cart) => cart.stubFor(get('/a')), "Expected a stub, such as method('Add')"],
  [() => method('/shop.Cart/Add'), 'Expected the bare name of a method'],
  [() => method('Add').willReturn({ sku: 'a' }), 'Expected a response'],
  [() => method('Add').willReturn('GONE'), 'Expected a status'],
  [() => message('{}'), 'For JSON text use json'],
  [() => messageAsAny({ sku: 'a' }), 'A plain object does not know its type'],
  [() => not(equalToMessage(create(ItemSchema))), 'can be matched only by withRequestMessage'],
  [
    async (cart) => {
      const verification = cart.verify(0, 'Add')
      await verification
      verification.withHeader('a', 'b')
    },
    'This verification has begun',
  ],
])('slip %# is explained', async (slip, explanation) => {
  const cart = grpcService((await shop()).api, 'shop.Cart')

  await expect((async () => slip(cart))()).rejects.toThrow(explanation)
})
