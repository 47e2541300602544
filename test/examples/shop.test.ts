import { expect, test } from 'vitest'
import { validateFolder } from '../../src/server/validate/validate.ts'
import { call, testServer } from '../support/servers.ts'

test('the folder that `npm start` serves has products, and an order that moves on', async () => {
  const { url } = await testServer({ rootDir: 'examples/shop' })

  expect((await call(`${url}/products`)).json).toHaveLength(2)
  expect((await call(`${url}/products/7`)).json).toEqual({ id: '7', name: 'Product 7' })
  expect((await call(`${url}/orders`, { json: { sku: 'a"b' } })).json).toMatchObject({ id: 1, sku: 'a"b' })
  expect((await call(`${url}/orders/1`)).json.status).toBe('packing')
  expect((await call(`${url}/orders/1`)).json.status).toBe('shipped')
})

test.for(['shop', 'oidc'])('validate finds nothing to say about examples/%s', async (name) => {
  expect(await validateFolder({ rootDir: `examples/${name}` })).toMatchObject({ errors: [], warnings: [] })
})
