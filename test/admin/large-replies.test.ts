import { once } from 'node:events'
import { get } from 'node:http'
import { text } from 'node:stream/consumers'
import { expect, test } from 'vitest'
import { jsonBodyOf } from '../../src/admin/json-body.ts'
import { parseJson } from '../../src/dialects/json/parse.ts'
import { printIndentedJson } from '../../src/dialects/json/print.ts'
import { call, testServer } from '../support/servers.ts'

const item = parseJson('{"2":1.0,"1":["a\\nb",{}]}')

test.each([
  ['a short list', { items: [item, null], none: [], gone: undefined, meta: { total: 2 } }, false],
  ['a long list', { meta: { total: 1 }, items: Array(20_000).fill(item) }, true],
  ['a bare list', ['a'], false],
  ['text', 'a', false],
])('%s is printed just as it would be in one piece', async (_, data, isStreamed) => {
  const body = jsonBodyOf(data)

  expect('stream' in body).toBe(isStreamed)
  expect(isStreamed ? await text(body.stream) : `${body}`).toBe(printIndentedJson(data))
})

test('a journal too large for one string is listed as it is read, while other requests are served', async () => {
  const api = await testServer()
  await api.stubFor({ request: { url: '/large' }, response: { body: 'x'.repeat(2_000_000) } })
  for (let sent = 0; sent < 300; sent++) await call(`${api.url}/large`, { method: 'HEAD' })

  const [listing] = await once(get(`${api.url}/__admin/requests`, { agent: false }), 'response')
  const [start] = await once(listing, 'data')
  listing.pause()

  expect(listing.statusCode).toBe(200)
  expect(`${start}`).toContain('"url": "/large"')
  expect((await call(`${api.url}/__admin/requests?limit=1`)).json.meta.total).toBe(300)
  listing.destroy()
})
