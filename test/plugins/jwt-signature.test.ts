import { createHmac } from 'node:crypto'
import { expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'

const signed = [{ alg: 'HS256' }, { sub: 'ann' }]
  .map((part) => Buffer.from(JSON.stringify(part)).toString('base64url'))
  .join('.')
const bytes = createHmac('sha256', 's3cret').update(signed).digest()
const signature = bytes.toString('base64url')
const nextLetter = String.fromCharCode(signature.charCodeAt(signature.length - 1) + 1)

test.each([
  ['as it was made', signature, 200],
  ['in padded base64', bytes.toString('base64'), 200],
  ['with marks after it', `${signature}!!`, 404],
  ['with text after its padding', `${signature}=tampered`, 404],
  ['with another last character that decodes alike', signature.slice(0, -1) + nextLetter, 404],
])('a signature %s gives the right verdict', async (_, sent, status) => {
  const { url } = await testServer()
  const customMatcher = { name: 'jwt-matcher', parameters: { verify: true, secret: 's3cret' } }
  await call(`${url}/__admin/mappings`, { json: { request: { customMatcher }, response: {} } })

  expect((await call(url, { headers: { authorization: `Bearer ${signed}.${sent}` } })).status).toBe(status)
})
