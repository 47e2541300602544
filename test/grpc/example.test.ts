import { join } from 'node:path'
import { loadSync } from '@grpc/proto-loader'
import { expect, test } from 'vitest'
import { testCli } from '../support/servers.ts'
import { clientFor, invoke, LOADER_OPTIONS } from './support.ts'

const EXAMPLE = join(import.meta.dirname, '../../examples/grpc')

test('the example answers as its README says', async () => {
  const { port } = await testCli('--root-dir', EXAMPLE, '--extensions', 'org.wiremock.grpc.GrpcExtensionFactory')
  const service = loadSync('shop/cart.proto', { ...LOADER_OPTIONS, includeDirs: [join(EXAMPLE, 'grpc')] })['shop.Cart']
  const client = clientFor(port, { service })
  const both = [{ sku: 'tea' }, { sku: 'milk' }]

  expect(await invoke(client, 'Add', both[0])).toMatchObject({
    messages: [{ summary: 'Added tea', totalCents: '450' }],
    trailers: { stock: ['12'] },
  })
  expect((await invoke(client, 'Add', { sku: 'truffle' })).status).toBe('FAILED_PRECONDITION')
  expect((await invoke(client, 'List', {})).messages).toMatchObject(both)
  expect((await invoke(client, 'Fill', both)).messages).toMatchObject([{ summary: 'Filled' }])
  expect((await invoke(client, 'Suggest', both)).messages.map(({ sku }) => sku)).toEqual([
    'organic tea',
    'biscuits',
    'organic milk',
    'biscuits',
  ])
})
