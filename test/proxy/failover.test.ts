import { once } from 'node:events'
import { cpSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { describe, expect, test } from 'vitest'
import { call, scratchFolder, testCli, testUpstream, writeFiles } from '../support/servers.ts'
import { open, proxied } from './support.ts'

const OWN = { status: 203, headers: { 'Content-Type': 'text/x-own' }, body: 'own' }

function withFailover(handle, transformerParameters = {}, options = {}) {
  return proxied(handle, { options, response: { ...OWN, transformers: ['proxy-failover'], transformerParameters } })
}

const notesOf = async (api) => (await api.admin.listServeEvents()).requests[0].subEvents
const answers = (status: number) => (_, reply) => reply.writeHead(status, { 'Content-Type': 'text/x-real' }).end('real')

describe('proxy-failover', () => {
  test.each([
    [200, {}],
    [500, {}],
    [503, { failoverOn: [429] }],
    [503, { failoverOn: [] }],
  ])("passes on a %i under %j, without the stub's headers", async (status, parameters) => {
    const { api, upstream } = await withFailover(answers(status), parameters)

    const reply = await call(`${api.url}/a`, { body: 'question' })

    expect([reply.status, reply.headers['content-type'], reply.text]).toEqual([status, 'text/x-real', 'real'])
    expect(upstream.received.map(({ url, body }) => `${url} ${body}`)).toEqual(['/a question'])
    expect(await notesOf(api)).toMatchObject([{ type: 'FAILOVER', data: { answeredBy: 'upstream' } }])
  })

  test.each([
    ['answers 502', answers(502), {}, 'answered 502'],
    ['answers 503', answers(503), {}, 'answered 503'],
    ['answers 504', answers(504), {}, 'answered 504'],
    ['answers a listed status', answers(429), { failoverOn: ['429'] }, 'answered 429'],
    ['hangs up', (request) => request.socket.destroy(), {}, 'gave no reply'],
    ['is silent', () => {}, { timeoutMilliseconds: 500 }, 'within 500 ms'],
    ['stalls in its body', (_, reply) => reply.write('re'), { timeoutMilliseconds: 500 }, 'within 500 ms'],
    [
      'breaks off',
      (_, reply) => reply.write('re', () => reply.destroy()),
      { timeoutMilliseconds: 30_000 },
      'broke off',
    ],
  ])('serves the stub when the service %s, which is asked once', async (_, handle, parameters, reason) => {
    const { api, upstream } = await withFailover(handle, parameters)

    const reply = await call(api.url, { body: 'question' })

    expect([reply.status, reply.headers['content-type'], reply.text]).toEqual([203, 'text/x-own', 'own'])
    expect(upstream.received).toHaveLength(1)
    expect(await notesOf(api)).toMatchObject([
      { data: { answeredBy: 'stub', upstream: upstream.url, reason: expect.stringContaining(reason) } },
    ])
  })

  test('serves a templated body file when the service is down, and does not record it', async () => {
    const response = { bodyFileName: 'own.txt', transformers: ['proxy-failover', 'response-template'] }
    const { api, upstream } = await proxied(undefined, { response })
    await api.admin.writeFile('own.txt', Buffer.from('own {{request.path}}'))
    await upstream.stop()

    expect((await call(`${api.url}/a`)).text).toBe('own /a')
    expect(await api.admin.takeSnapshot()).toEqual({ mappings: [] })
  })

  test.each([1024 * 1024, 1024 * 1024 + 1, 5_000_000])('passes on all of a reply of %i bytes', async (size) => {
    const bytes = Buffer.alloc(size, 'abcdefg')
    const { api } = await withFailover((_, reply) => reply.end(bytes), { timeoutMilliseconds: 30_000 })
    expect((await call(api.url)).bytes.equals(bytes)).toBe(true)
  })

  test('does not hold back an event stream', async () => {
    const events = (_, reply) => reply.writeHead(200, { 'Content-Type': 'text/event-stream' }).write('data: 1\n\n')
    const { api } = await withFailover(events, { timeoutMilliseconds: 600_000 })
    const reply = await open(api.url)
    expect(`${await once(reply, 'data')}`).toBe('data: 1\n\n')
    reply.destroy()
  })

  test('does not hide a target that the rules refuse', async () => {
    const { api } = await withFailover(undefined, {}, { denyProxyTargets: ['127.0.0.1'] })
    expect(await call(api.url)).toMatchObject({ status: 500, text: expect.stringContaining('--deny-proxy-targets') })
  })

  test.each([
    [{ timeoutMilliseconds: 0 }, '/timeoutMilliseconds: expected a number of milliseconds above 0'],
    [{ timeoutMilliseconds: '2s' }, '/timeoutMilliseconds: expected a whole number'],
    [{ failoverOn: 503 }, '/failoverOn: expected a list'],
    [{ failoverOn: [503, 5] }, '/failoverOn/1: expected a status code'],
  ])('refuses a stub with %j', async (parameters, message) => {
    await expect(withFailover(undefined, parameters)).rejects.toThrow(`/response/transformerParameters${message}`)
  })

  test('points out a misspelt parameter, and a stub with nothing to try', async () => {
    const { api } = await withFailover(undefined, { timeoutMillis: 5, team: 'red' })
    await api.stubFor({ response: { transformers: ['proxy-failover'] } })
    expect(api.logged).toEqual([
      expect.stringContaining('did you mean `timeoutMilliseconds`?'),
      expect.stringContaining('no `proxyBaseUrl`'),
    ])
  })
})

test("the example's own transformer chooses between the stub and the service", async () => {
  const example = fileURLToPath(new URL('../../examples/proxy-or-mock', import.meta.url))
  const [root, upstream] = [scratchFolder(), await testUpstream()]
  cpSync(example, root, { recursive: true })
  const server = await testCli('--root-dir', root, '--extensions', `${example}/proxy-or-mock.mjs`)

  expect((await call(`${server.url}/weather`)).json).toEqual({ sky: 'clear', celsius: 21 })
  writeFiles(root, { '__files/switches.json': { live: { weather: upstream.url } } })
  expect((await call(`${server.url}/weather`)).text).toBe('from upstream')
})
