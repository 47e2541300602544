import { gunzipSync, gzipSync } from 'node:zlib'
import * as grpc from '@grpc/grpc-js'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { holds } from '../support/property.ts'
import { clientFor, field, framed, invoke, journalled, rawClient, SHOP, shop } from './support.ts'

const { Add } = SHOP['shop.Cart']
const item = (sku: string) => Add.requestSerialize({ sku })
const GZIP = { 'grpc-encoding': 'gzip' }
const ECHO = { body: '{{{request.body}}}', transformers: ['response-template'] }

test.each([
  [
    'a length over the limit',
    [framed(Buffer.alloc(0), 0, 2 ** 32 - 1)],
    {},
    'RESOURCE_EXHAUSTED',
    'limit of 1024 bytes',
  ],
  ['a gzip bomb', [framed(gzipSync(Buffer.alloc(500_000)), 1)], GZIP, 'RESOURCE_EXHAUSTED', '--max-request-body-size'],
  ['broken gzip', [framed(item('a'), 1)], GZIP, 'INTERNAL', 'not valid gzip'],
  ['an unknown encoding', [framed(item('a'), 1)], { 'grpc-encoding': 'zstd' }, 'UNIMPLEMENTED', 'zstd'],
  ['compression without an encoding', [framed(item('a'), 1)], {}, 'INTERNAL', 'grpc-encoding'],
  ['a bad flag', [framed(item('a'), 7)], {}, 'INTERNAL', 'the byte 7'],
  ['half a prefix', [Buffer.alloc(3)], {}, 'INTERNAL', 'middle of a message'],
  ['half a message', [framed(item('a'), 0, 50)], {}, 'INTERNAL', 'middle of a message'],
  ['bytes that are no message', [framed(Buffer.from([0x0a, 0x7f, 1]))], {}, 'INTERNAL', 'cannot be read as shop.Item'],
  ['no message', [], {}, 'INTERNAL', 'got none'],
  ['two messages', [framed(item('a')), framed(item('b'))], {}, 'INTERNAL', 'got more'],
])('%s gets a status, and the connection goes on serving', async (_, pieces, headers, status, details) => {
  const { api, stub } = await shop({ maxRequestBodySize: 1024 })
  await stub('Add', ECHO)
  const send = rawClient(api.url)

  expect(await send(Add.path, pieces, { headers })).toMatchObject({ status, details: expect.stringContaining(details) })
  expect(await send(Add.path, [framed(item('b'))])).toMatchObject({ status: 'OK', body: framed(item('b')) })
  expect(await journalled(api)).toHaveLength(1)
})

test('a message over the default limit is refused before it has been sent', async () => {
  const { api } = await shop()

  const reply = await rawClient(api.url)(Add.path, [framed(Buffer.alloc(9), 0, 2 ** 24 + 1)], { end: false })

  expect(reply).toMatchObject({ status: 'RESOURCE_EXHAUSTED', details: expect.stringContaining('16777216') })
})

test('a message of very many empty ones is refused, and one of as many bytes is not', async () => {
  const { api, stub } = await shop()
  await stub('Place', { jsonBody: {} })
  const { Place } = SHOP['shop.Cart']
  const send = rawClient(api.url)

  const many = await send(Place.path, [framed(Buffer.alloc(2_000_000, Buffer.from([0x5a, 0])))])
  const large = await send(Place.path, [
    framed(Place.requestSerialize({ token: Buffer.alloc(2_000_000), items: [{}] })),
  ])

  expect(many).toMatchObject({ status: 'RESOURCE_EXHAUSTED', details: expect.stringContaining('262144 messages') })
  expect(large.status).toBe('OK')
})

test.each([
  ['an Any', (many) => field(1, Buffer.concat([field(1, Buffer.from('x/Many')), field(2, many)]))],
  ["a map's value", (many) => field(2, field(2, many))],
  ['a group', (many) => Buffer.concat([Buffer.from([0x1b]), field(1, many), Buffer.from([0x1c])])],
  ['an extension', (many) => field(9, many)],
])('the messages within %s count against that limit', async (_, wrap) => {
  const proto = `import "google/protobuf/any.proto";
    message Many { repeated Many more = 1; }
    message Wrapper {
      optional google.protobuf.Any any = 1;
      map<int32, Many> by_id = 2;
      optional group Part = 3 { optional Many many = 1; }
      optional bytes padding = 4;
      extensions 9;
    }
    extend Wrapper { optional Many extra = 9; }
    service S { rpc Wrap(Wrapper) returns (Many); }`
  const { api } = await shop({ files: { 'grpc/s.proto': proto } })
  await api.stubFor({ request: {}, response: { jsonBody: {} } })
  const send = (count: number) => {
    const many = Buffer.alloc(2 * count, Buffer.from([0x0a, 0]))
    return rawClient(api.url)('/S/Wrap', [framed(Buffer.concat([wrap(many), field(4, Buffer.alloc(600_000))]))])
  }

  expect((await send(300_000)).status).toBe('RESOURCE_EXHAUSTED')
  expect((await send(3)).status).toBe('OK')
})

test('messages nested without end are refused', async () => {
  const { api } = await shop()
  const { Place } = SHOP['shop.Cart']
  let order = Buffer.alloc(0)
  for (let depth = 0; depth < 2000; depth++) {
    order = Buffer.concat([Buffer.from([0xb2, 0x01, (order.length & 0x7f) | 0x80, order.length >> 7]), order])
  }

  expect(await rawClient(api.url)(Place.path, [framed(order)])).toMatchObject({
    status: 'INTERNAL',
    details: expect.stringContaining('depth'),
  })
})

test('the server keeps a deadline that the client does not', async () => {
  const { api, stub } = await shop()
  await stub('Add', { jsonBody: {}, fixedDelayMilliseconds: 3_600_000 })

  const reply = await rawClient(api.url)(Add.path, [framed(item('a'))], { headers: { 'grpc-timeout': '20m' } })

  expect(reply.status).toBe('DEADLINE_EXCEEDED')
})

test('the longest deadline is not taken for a short one', async () => {
  const { api, stub } = await shop()
  await stub('Add', { jsonBody: {}, fixedDelayMilliseconds: 30 })

  const reply = await rawClient(api.url)(Add.path, [framed(item('a'))], { headers: { 'grpc-timeout': '99999999H' } })

  expect(reply.status).toBe('OK')
})

test('a unary request that never ends is given up', async () => {
  const { api } = await shop({ timeout: 50 })

  expect(await rawClient(api.url)(Add.path, [Buffer.alloc(2)], { end: false })).toMatchObject({
    status: 'DEADLINE_EXCEEDED',
    details: 'The request took too long to arrive.',
  })
})

test.each(['gzip', 'deflate'])('a client that uses %s is understood', async (name) => {
  const { api, stub } = await shop()
  await stub('Chat', ECHO)
  const client = clientFor(api.port, {
    options: { 'grpc.default_compression_algorithm': grpc.compressionAlgorithms[name] },
  })
  const messages = [{ sku: 'a'.repeat(100_000) }, { sku: 'b' }]

  expect(await invoke(client, 'Chat', messages)).toMatchObject({ status: 'OK', messages })
})

test('a compressed request gets a compressed reply', async () => {
  const { api, stub } = await shop()
  await stub('Add', ECHO)

  const { fields, body } = await rawClient(api.url)(Add.path, [framed(gzipSync(item('a')), 1)], { headers: GZIP })

  expect([fields['grpc-encoding'], body[0], gunzipSync(body.subarray(5))]).toEqual(['gzip', 1, item('a')])
})

test("a namespace's prefix may come before the method", async () => {
  const { api } = await shop()
  await (await api.namespace('mine')).stubFor({ request: { urlPath: Add.path }, response: ECHO })

  expect((await rawClient(api.url)(`/__ns/mine${Add.path}`, [framed(item('a'))])).status).toBe('OK')
})

test('messages are the same wherever the stream is cut into pieces', async () => {
  const { api, stub } = await shop()
  await stub('Chat', ECHO)
  const send = rawClient(api.url)
  const skus = fc.array(fc.string({ minLength: 1, unit: 'grapheme' }), { minLength: 1, maxLength: 100 })

  await holds(
    fc.asyncProperty(skus, fc.array(fc.nat(200)), async (all, cuts) => {
      const bytes = Buffer.concat(all.map((sku) => framed(item(sku))))
      const starts = [0, ...cuts.toSorted((a, b) => a - b)]
      const pieces = starts.map((from, index) => bytes.subarray(from, starts[index + 1]))
      expect(await send('/shop.Cart/Chat', pieces)).toMatchObject({ status: 'OK', body: bytes })
    }),
    30,
  )
})
