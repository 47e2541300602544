import { readdirSync, readFileSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { create, fromBinary, toBinary } from '@bufbuild/protobuf'
import { FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt'
import { expect, test, vi } from 'vitest'
import { CLI, Program, runCli } from '../support/processes.ts'
import { call, scratchFolder, testServer, writeFiles } from '../support/servers.ts'
import { fixture, framed, invoke, protosOf, rawClient, SOURCES, shop, start } from './support.ts'

const PROTOS = SOURCES['.proto files']
const CART = fixture('protos/shop/cart.proto').toString()
const TYPES = fixture('protos/shop/types.proto').toString()
const SET = fixture('shop.dsc')

const setOf = (file) => Buffer.from(toBinary(FileDescriptorSetSchema, create(FileDescriptorSetSchema, { file })))
const reload = (api) => call(`${api.url}/__admin/ext/grpc/reset`, { method: 'POST' })

test.each([
  ['sources in a folder of their own', protosOf('shop', 'grpc/src/main/proto')],
  [
    'an import of a neighbour',
    { 'grpc/x/cart.proto': CART.replace('shop/types', 'types'), 'grpc/x/types.proto': TYPES },
  ],
  ['an import from another tree', { 'grpc/api/cart.proto': CART, 'grpc/vendor/shop/types.proto': TYPES }],
  ['a public import', { ...PROTOS, 'grpc/shop/types.proto': 'import public "real.proto";', 'grpc/real.proto': TYPES }],
  [
    'a copy of a well-known file',
    { ...PROTOS, 'grpc/include/google/protobuf/any.proto': 'package google.protobuf; message Any {}' },
  ],
  [
    'an import of such a copy by its own path',
    {
      ...PROTOS,
      'grpc/shop/types.proto': TYPES.replace('google/protobuf/any', 'include/google/protobuf/any'),
      'grpc/include/google/protobuf/any.proto': 'package google.protobuf; message Any {}',
    },
  ],
  ['two trees that each have a copy of a file', { 'grpc/a/shop/types.proto': TYPES, ...protosOf('shop', 'grpc/b') }],
  ['sources beside the set made from them', { ...protosOf('shop', 'grpc/protos'), 'grpc/shop.dsc': SET }],
  ['a source that imports from a set', { 'grpc/cart.proto': CART, 'grpc/shop.desc': SET }],
  ['a set that imports a source', { 'grpc/cart.dsc': fixture('cart-alone.dsc'), 'grpc/types.proto': TYPES }],
  ['comments in a code page', { ...PROTOS, 'grpc/shop/cart.proto': Buffer.from(`// caf\xe9\n${CART}`, 'latin1') }],
  ['the same set twice', { 'grpc/a.dsc': SET, 'grpc/old/b.desc': SET }],
  ['a set in any order', { 'grpc/a.dsc': setOf(fromBinary(FileDescriptorSetSchema, SET).file.toReversed()) }],
  [
    'stray files',
    { ...PROTOS, 'grpc/README.md': '#', 'grpc/shop/._cart.proto': '\0\x05', 'grpc/shop/cart.proto~': '{' },
  ],
  [
    'files saved on Windows',
    {
      'grpc/shop/cart.proto': `\ufeff${CART.replaceAll('\n', '\r\n')}`,
      'grpc/shop/types.proto': Buffer.from(`\ufeff${TYPES}`, 'utf16le'),
    },
  ],
  [
    'annotations whose files are not there',
    {
      ...PROTOS,
      'grpc/shop/cart.proto': CART.replace('import', 'import "google/api/annotations.proto"; import').replace(
        'returns (Item);',
        'returns (Item) { option (google.api.http) = { post: "/add" }; }',
      ),
    },
  ],
])('%s will do', async (_, files) => {
  const { api, stub, client } = await shop({ files })
  await stub('Add', { jsonBody: { sku: 'a' } })

  expect((await invoke(client, 'Add', {})).messages).toEqual([{ sku: 'a' }])
  expect(api.logged).toEqual([])
})

test('an edited source wins over the set made from it earlier', async () => {
  const files = { ...PROTOS, 'grpc/shop/cart.proto': CART.replace('rpc Add', 'rpc Put'), 'grpc/shop.dsc': SET }
  const { client } = await shop({ files })

  expect((await invoke(client, 'Add', {})).details).toBe('Method not found: shop.Cart/Add')
})

test('a set without its imports serves, with empty types and a warning', async () => {
  const { api, stub, client } = await shop({ files: { 'grpc/cart.dsc': fixture('cart-alone.dsc') } })
  await stub('Add', { jsonBody: {} })

  expect((await invoke(client, 'Add', { sku: 'a' })).status).toBe('OK')
  expect(api.logged[0]).toMatch(
    /^grpc\/cart.dsc: in shop\/cart.proto, the type `shop.Item` is missing.*--include_imports/,
  )
})

test('sets that were compiled apart may use the same names', async () => {
  const setWith = (name: string, field) =>
    setOf([
      {
        name: 'service.proto',
        messageType: [{ name: 'M', field }],
        service: [{ name, method: [{ name: 'Get', inputType: '.M', outputType: '.M' }] }],
      },
    ])
  const { api } = await shop({
    files: { 'grpc/a.dsc': setWith('A', []), 'grpc/b.dsc': setWith('B', [{ name: 'x', number: 1, type: 9 }]) },
  })
  await api.stubFor({ request: {}, response: { jsonBody: {} } })

  for (const path of ['/A/Get', '/B/Get'])
    expect((await rawClient(api.url)(path, [framed(Buffer.alloc(0))])).status).toBe('OK')
  expect(api.logged[0]).toBe('grpc/b.dsc: in service.proto, `M` differs from the one in grpc/a.dsc, which is used')
})

test.each([
  [{ 'grpc/a.dsc': CART }, 'grpc/a.dsc: this is not a descriptor set'],
  [{ 'grpc/a.dsc': SET.subarray(0, 900) }, 'grpc/a.dsc: this is not a descriptor set, or it is damaged'],
  [{ 'grpc/a.dsc': '' }, 'grpc/a.dsc: this is not a descriptor set'],
  [
    { 'grpc/a.dsc': setOf([{ name: 'x.proto', syntax: 'proto9' }]), ...PROTOS },
    'grpc/a.dsc: in x.proto, the descriptor cannot be used',
  ],
  [{ 'grpc/a.proto': '{', 'grpc/b/c.proto': '\n}' }, /^grpc\/a.proto:1:1: .*\ngrpc\/b\/c.proto:2:1: /],
  [
    { 'grpc/a.proto': 'import "c.proto";', 'grpc/x/c.proto': '', 'grpc/y/c.proto': '' },
    'could be grpc/x/c.proto or grpc/y/c.proto',
  ],
  [
    { 'grpc/a.proto': 'import "../outside.proto";', 'outside.proto': '' },
    'the import "../outside.proto" is not under grpc/',
  ],
])('broken folder %# keeps the server from starting', async (files, message) => {
  await expect(testServer({ rootDir: scratchFolder(files) })).rejects.toThrow(message)
})

test('the reset route replaces the services, and keeps the stubs', async () => {
  const { api, rootDir, stub, client } = await shop({ files: {} })
  await stub('Add', { jsonBody: {} })
  writeFiles(rootDir, PROTOS)
  expect((await invoke(client, 'Add', {})).status).toBe('UNIMPLEMENTED')

  expect(await reload(api)).toMatchObject({ status: 200, text: '' })
  expect((await invoke(client, 'Add', {})).status).toBe('OK')

  rmSync(join(rootDir, 'grpc'), { recursive: true })
  await api.resetAll()
  expect((await invoke(client, 'Add', {})).details).toMatch(/^No matching stub/)
  await reload(api)
  expect((await invoke(client, 'Add', {})).details).toMatch(/^Method not found/)
})

test('a failed reload names the fault, and changes nothing', async () => {
  const { api, rootDir, stub, client } = await shop()
  await stub('Add', { jsonBody: { sku: 'a' } })
  writeFiles(rootDir, {
    'grpc/shop/types.proto': TYPES.replace('string sku', 'string code'),
    'grpc/z.proto': '\n\nmessage {',
  })

  const { status, json } = await reload(api)

  expect([status, json.errors[0].detail]).toEqual([422, 'grpc/z.proto:3:9: expected a name, but found `{`'])
  expect((await invoke(client, 'Add', {})).messages).toEqual([{ sku: 'a' }])
})

test('a call that is open keeps its types through a reload', async () => {
  const { api, rootDir, stub, client } = await shop()
  await stub('Chat', { jsonBody: { sku: 'a' } })
  const { call: chat, messages, result } = start(client, 'Chat')
  chat.write({})
  await vi.waitFor(() => expect(messages).toHaveLength(1), 10_000)

  writeFiles(rootDir, { 'grpc/shop/types.proto': TYPES.replace('string sku', 'string code') })
  await reload(api)
  chat.end({})

  expect(await result).toMatchObject({ status: 'OK', messages: [{ sku: 'a' }, { sku: 'a' }] })
  expect((await invoke(client, 'Chat', [{}])).details).toContain('`sku` is not a field')
})

test('with `watch`, a saved file takes effect, and a broken one is logged', async () => {
  const { api, rootDir, stub, client } = await shop({ files: {}, watch: true })
  await stub('Add', { jsonBody: {} })

  writeFiles(rootDir, PROTOS)
  await vi.waitFor(async () => expect((await invoke(client, 'Add', {})).status).toBe('OK'), 10_000)
  writeFiles(rootDir, { 'grpc/shop/cart.proto': 'service {' })
  await vi.waitFor(() => expect(api.logged.join()).toContain('grpc/shop/cart.proto:1:9'), 10_000)

  expect((await invoke(client, 'Add', {})).status).toBe('OK')
})

test('`validate` reports a broken file', async () => {
  const { status, stdout, stderr } = await runCli(
    'validate',
    '--root-dir',
    scratchFolder({ 'grpc/a.proto': '\nservice {' }),
  )

  expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('grpc/a.proto:2:9')])
})

test.each([
  [{}, false],
  [PROTOS, true],
])('protobuf code is loaded only for a folder that needs it (%#)', async (files, isLoaded) => {
  const dist = dirname(CLI)
  const script = `
    import { Session } from 'node:inspector'
    const { startServer } = await import(${JSON.stringify(join(dist, 'index.js'))})
    const { grpcService, method, message } = await import(${JSON.stringify(join(dist, 'grpc.js'))})
    const api = await startServer({ rootDir: ${JSON.stringify(scratchFolder(files))} })
    await grpcService(api, 'shop.Cart').stubFor(method('Add').willReturn(message({ sku: 'a' })))
    await api.stop()
    const session = new Session()
    session.connect()
    session.on('Debugger.scriptParsed', ({ params }) => console.log(params.url))
    session.post('Debugger.enable')`
  const program = new Program(process.execPath, ['--input-type=module', '--eval', script])
  await program.exited
  const loaded = readdirSync(dist).filter((name) => program.stdout.includes(`/dist/${name}\n`))

  expect(loaded).toContain('grpc.js')
  expect(
    loaded.some((name) => readFileSync(join(dist, name), 'utf8').includes('google.protobuf.FileDescriptorSet')),
  ).toBe(isLoaded)
})
