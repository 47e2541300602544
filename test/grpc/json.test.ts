import { describe, expect, test } from 'vitest'
import { clientFor, definitionOf, framed, invoke, journalled, protosOf, rawClient, SOURCES, shop } from './support.ts'

const ORDER = {
  id: '-9007199254740993',
  serial: '18446744073709551615',
  token: Buffer.from([0xfb, 0xff]),
  colour: 'GREEN',
  placedAt: { seconds: '1700000000', nanos: 120_000_000 },
  extra: { '@type': 'type.googleapis.com/shop.Item', sku: 'in' },
  voucher: {},
  counts: { 'a<b': '1' },
  itemsByShelf: { 7: { sku: 'x' } },
  items: [{ sku: 'a' }, { quantity: 2 }],
  tags: ['a', "b='é'"],
  weight: Math.fround(0.1),
  price: 12_000_000,
  isGift: true,
  discount: 0,
  note: 'n',
  wait: { seconds: '1', nanos: 500_000_000 },
  details: { fields: { list: { listValue: { values: [{ numberValue: 1 }, { nullValue: 'NULL_VALUE' }] } } } },
  rating: { value: 4 },
  mask: { paths: ['placed_at', 'id'] },
}

// What JsonFormat of protobuf-java 3.21.12 prints for that order.
const ORDER_JSON = String.raw`{
  "id": "-9007199254740993",
  "serial": "18446744073709551615",
  "token": "+/8=",
  "colour": "GREEN",
  "placedAt": "2023-11-14T22:13:20.120Z",
  "extra": {
    "@type": "type.googleapis.com/shop.Item",
    "sku": "in"
  },
  "voucher": {
  },
  "counts": {
    "a\u003cb": "1"
  },
  "itemsByShelf": {
    "7": {
      "sku": "x"
    }
  },
  "items": [{
    "sku": "a"
  }, {
    "quantity": 2
  }],
  "tags": ["a", "b\u003d\u0027é\u0027"],
  "weight": 0.1,
  "price": 1.2E7,
  "isGift": true,
  "discount": 0,
  "remark": "n",
  "wait": "1.500s",
  "details": {
    "list": [1.0, null]
  },
  "rating": 4.0,
  "mask": "placedAt,id"
}`

describe.each(Object.entries(SOURCES))('with types from %s', (_, files) => {
  test('every kind of field goes to JSON and back', async () => {
    const { api, stub, client } = await shop({ files })
    await stub('Place', { body: ORDER_JSON })

    const { messages } = await invoke(client, 'Place', ORDER)

    expect((await journalled(api))[0].body).toBe(ORDER_JSON)
    expect(messages).toEqual([ORDER])
  })

  test('default values are left out of a request', async () => {
    const { api, client } = await shop({ files })

    await invoke(client, 'Place', { id: 0, colour: 0, tags: [], counts: {}, note: '', isGift: false })

    expect((await journalled(api))[0].body).toBe('{\n}')
  })
})

test.each([
  ['{"id": 9007199254740993, "serial": 1e3}', { id: '9007199254740993', serial: '1000' }],
  ['{"id": "12.0", "discount": "3", "price": "1.5", "weight": 2.0}', { id: '12', discount: 3, price: 1.5, weight: 2 }],
  ['{"placed_at": "1970-01-01T02:00:01+02:00", "note": "n"}', { placedAt: { seconds: '1' }, note: 'n' }],
  ['{"card": ["a"], "discount": [1]}', { card: 'a', discount: 1 }],
  ['{"colour": 1}', { colour: 'RED' }],
  ['{"colour": "2"}', { colour: 'GREEN' }],
  ['{"token": "-_8"}', { token: Buffer.from([0xfb, 0xff]) }],
  ['{"isGift": "true", "remark": 1.50, "tags": [true]}', { isGift: true, note: '1.50', tags: ['true'] }],
  ['{"price": "NaN", "voucher": null, "items": null}', { price: 'NaN' }],
  ['{"counts": {"constructor": 9007199254740993}}', { counts: { constructor: '9007199254740993' } }],
  ["{ card: 'visa' }", { card: 'visa' }],
  ['{"card": "visa" /* a comment */}', { card: 'visa' }],
  [
    '{"extra": {"@type": "x/google.protobuf.Int64Value", "value": 9007199254740993}}',
    { extra: { '@type': 'type.googleapis.com/google.protobuf.Int64Value', value: '9007199254740993' } },
  ],
])('the body %s is understood', async (body, expected) => {
  const { stub, client } = await shop()
  await stub('Place', { body })

  expect((await invoke(client, 'Place', {})).messages).toEqual([expected])
})

test.each([
  [{ items: [{}, { skew: 'a' }] }, '`items[1].skew` is not a field of shop.Item'],
  [{ color: 'RED' }, '`color` is not a field of shop.Order; did you mean `colour`?'],
  [{ colour: 'BLUE' }, '`colour` cannot be "BLUE"; it is of the type shop.Colour (COLOUR_UNSPECIFIED, RED, GREEN)'],
  [
    { parent: { placedAt: 'today' } },
    '`parent.placedAt` cannot be "today"; it is of the type google.protobuf.Timestamp',
  ],
  [
    { itemsByShelf: { 1: { quantity: 2 ** 31 } } },
    '`itemsByShelf.1.quantity` cannot be 2147483648; it is of the type int32',
  ],
  [{ id: 1.5 }, '`id` cannot be 1.5; it is of the type int64'],
  [{ id: '' }, '`id` cannot be ""; it is of the type int64'],
  [{ serial: -1 }, '`serial` cannot be -1'],
  [{ tags: 'a' }, '`tags` cannot be "a"; it is a list of string'],
  [{ counts: [] }, '`counts` cannot be []; it is a map from string to int64'],
  [{ token: '!' }, '`token` cannot be "!"; it is of the type bytes'],
  [{ extra: { sku: 'a' } }, '`extra.@type` is missing'],
  [{ extra: { '@type': 'x/shop.Gone' } }, '`extra.@type` is "x/shop.Gone", which is not a loaded type'],
  [{ extra: { '@type': 'x/shop.Item', quantity: true } }, '`extra.quantity` cannot be true'],
  [{ card: 'a', voucher: {} }, '`voucher` cannot stand beside `card`; the oneof `payment` takes one'],
  [7, 'it cannot be 7'],
])('the body %j fails the call and names the field', async (jsonBody, details) => {
  const { stub, client } = await shop()
  await stub('Place', { jsonBody })

  expect(await invoke(client, 'Place', {})).toMatchObject({
    status: 'UNKNOWN',
    details: expect.stringContaining(details),
  })
})

test.each([
  [
    { colour: 9, price: Number.NEGATIVE_INFINITY, rating: {} },
    '"colour": 9,\n  "price": "-Infinity",\n  "rating": 0.0',
  ],
  [{ weight: 3.4028234e38, extra: {} }, '"extra": {},\n  "weight": 3.4028235E38'],
  [
    { extra: { '@type': 'type.googleapis.com/google.protobuf.Duration', seconds: 1 } },
    '"extra": {\n    "@type": "type.googleapis.com/google.protobuf.Duration",\n    "value": "1s"\n  }',
  ],
])('the request %o is printed as Java prints it', async (order, members) => {
  const { api, client } = await shop()

  await invoke(client, 'Place', order)

  expect((await journalled(api))[0].body).toBe(`{\n  ${members}\n}`)
})

test('a stream with one bad message sends none, and says which it is', async () => {
  const { stub, client } = await shop()
  await stub('List', { jsonBody: [{}, { quantity: 'many' }] })

  expect(await invoke(client, 'List', {})).toMatchObject({
    messages: [],
    details: expect.stringContaining('`[1].quantity`'),
  })
})

test('a request that packs an unknown type says which', async () => {
  const { client } = await shop()

  expect((await invoke(client, 'Place', { extra: { type_url: 'x/shop.Gone' } })).details).toContain('x/shop.Gone')
})

test('proto2 keeps presence, groups, extensions and required fields', async () => {
  const { api } = await shop({ files: protosOf('grammar') })
  const path = '/grammar.two.Old/Echo'
  await api.stubFor({
    request: { url: path },
    response: { body: '{{{request.body}}}', transformers: ['response-template'] },
  })
  const bytes = framed(Buffer.from('0a0161' + '1000' + '530a016254' + 'a2060163', 'hex'))

  expect(await rawClient(api.url)(path, [bytes])).toMatchObject({ status: 'OK', body: bytes })
  expect(JSON.parse((await journalled(api))[0].body)).toEqual({
    name: 'a',
    count: 0,
    part: [{ label: 'b' }],
    '[grammar.two.nick_name]': 'c',
  })

  await api.stubFor({ request: { url: path }, response: { jsonBody: {} } })
  const client = clientFor(api.port, { service: definitionOf('grammar/two.proto')['grammar.two.Old'] })
  expect((await invoke(client, 'Echo', { name: 'a' })).details).toMatch(/Legacy\.name.*required/)
})

test("an edition's features decide presence and encoding", async () => {
  const { api } = await shop({ files: protosOf('grammar') })
  const path = '/grammar.edition.New/Echo'
  await api.stubFor({
    request: { url: path },
    response: { jsonBody: { plain: 0, present: 0, loose: [1, 2], child: {} } },
  })

  const { body } = await rawClient(api.url)(path, [framed(Buffer.alloc(0))])

  expect(body).toEqual(framed(Buffer.from('1000' + '18011802' + '2324', 'hex')))
})

test("a struct's keys are ordinary keys", async () => {
  const { api, client } = await shop()

  await invoke(client, 'Place', { details: { fields: { $typeName: { stringValue: 'shop.Item' } } } })

  expect(JSON.parse((await journalled(api))[0].body)).toEqual({ details: { $typeName: 'shop.Item' } })
})
