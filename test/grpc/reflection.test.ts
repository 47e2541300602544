import { once } from 'node:events'
import { create, createFileRegistry, fromBinary, toBinary } from '@bufbuild/protobuf'
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt'
import { loadFileDescriptorSetFromBuffer } from '@grpc/proto-loader'
import { describe, expect, test } from 'vitest'
import { call as httpCall, writeFiles } from '../support/servers.ts'
import {
  clientFor,
  definitionOf,
  invoke,
  journalled,
  LOADER_OPTIONS,
  protosOf,
  SOURCES,
  shop,
  start,
} from './support.ts'

const { ServerReflectionInfo } = definitionOf('../reflection-client.proto').Reflection

/** Asks one question after another on one stream, as tools do. */
function reflectionOf(api, version = 'v1') {
  const path = `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`
  const { call } = start(clientFor(api.port, { service: { Ask: { ...ServerReflectionInfo, path } } }), 'Ask')
  return async (request) => {
    call.write(request)
    return (await once(call, 'data'))[0]
  }
}

const filesIn = ({ files }) => files.file.map((bytes) => fromBinary(FileDescriptorProtoSchema, bytes))
const servicesIn = ({ services }) => services.service.map(({ name }) => name)

describe.each(Object.entries(SOURCES))('with services from %s', (_, files) => {
  test.each(['v1', 'v1alpha'])('%s lists the services, and describes each of them', async (version) => {
    const { api } = await shop({ files })
    const ask = reflectionOf(api, version)

    const listed = await ask({ host: 'here', listServices: '' })

    expect(listed).toMatchObject({ validHost: 'here', originalRequest: { host: 'here', listServices: '' } })
    expect(servicesIn(listed)).toEqual([
      'shop.Cart',
      'shop.CartV2',
      'grpc.reflection.v1.ServerReflection',
      'grpc.reflection.v1alpha.ServerReflection',
    ])
    for (const symbol of servicesIn(listed)) {
      const all = filesIn(await ask({ symbol }))
      expect(
        createFileRegistry(create(FileDescriptorSetSchema, { file: all.toReversed() })).getService(symbol),
      ).toBeDefined()
    }
    expect(await journalled(api)).toEqual([])
  })

  test('a client that knows only what reflection told it can make a call', async () => {
    const { api, stub } = await shop({ files })
    await stub(
      'Place',
      { jsonBody: { id: 7, colour: 'RED', wait: '2s' } },
      { bodyPatterns: [{ equalToJson: { card: 'visa' } }] },
    )
    const file = filesIn(await reflectionOf(api)({ symbol: 'shop.Cart' }))
    const set = Buffer.from(toBinary(FileDescriptorSetSchema, create(FileDescriptorSetSchema, { file })))
    const service = loadFileDescriptorSetFromBuffer(set, LOADER_OPTIONS)['shop.Cart']

    const { messages } = await invoke(clientFor(api.port, { service }), 'Place', { card: 'visa' })

    expect(messages).toEqual([{ id: '7', colour: 'RED', wait: { seconds: '2' } }])
  })

  test.each([
    [{ symbol: 'shop.Cart.Add' }, 'shop/cart.proto'],
    [{ symbol: 'shop.Order.placed_at' }, 'shop/types.proto'],
    [{ symbol: 'google.protobuf.Timestamp' }, 'google/protobuf/timestamp.proto'],
    [{ fileName: 'shop/types.proto' }, 'shop/types.proto'],
  ])('%j finds %s', async (request, name) => {
    const { api } = await shop({ files })

    expect(filesIn(await reflectionOf(api)(request))[0].name).toBe(name)
  })
})

test('extensions are found by their number', async () => {
  const ask = reflectionOf((await shop({ files: protosOf('grammar') })).api)

  expect((await ask({ extensionsOf: 'grammar.two.Legacy' })).numbers.number.toSorted()).toEqual([100, 101, 102])
  expect(filesIn(await ask({ extension: { type: 'google.protobuf.MethodOptions', number: 50009 } }))[0].name).toBe(
    'grammar/options.proto',
  )
})

test('what is not there gets an error, and the stream goes on', async () => {
  const ask = reflectionOf((await shop()).api)

  for (const request of [
    { symbol: 'shop.Gone' },
    { fileName: 'gone.proto' },
    { extensionsOf: 'Gone' },
    { extension: {} },
  ]) {
    expect((await ask(request)).error.code).toBe(5)
  }
  expect((await ask({})).error.code).toBe(3)
})

test('reflection follows a reload', async () => {
  const { api, rootDir } = await shop()
  writeFiles(rootDir, { 'grpc/more.proto': 'service More {}' })
  await httpCall(`${api.url}/__admin/ext/grpc/reset`, { method: 'POST' })

  expect(servicesIn(await reflectionOf(api)({ listServices: '*' }))).toContain('More')
})
