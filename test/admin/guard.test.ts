import { timingSafeEqual } from 'node:crypto'
import { once } from 'node:events'
import { connect } from 'node:http2'
import { request } from 'node:https'
import { describe, expect, test, vi } from 'vitest'
import { createGuard } from '../../src/admin/guard.ts'
import { HeaderList } from '../../src/model/headers.ts'
import { MockRequest } from '../../src/model/request.ts'
import { call, testServer } from '../support/servers.ts'
import { dial, eventually } from '../transport/support.ts'

vi.mock('node:crypto', { spy: true })

const statusWith = async (api, headers) => (await call(`${api.url}/__admin/mappings`, { headers })).status

describe('a web page', () => {
  test.for([
    ['http://localhost:3000', 200],
    ['https://app.localhost', 200],
    ['http://127.0.0.1:5173', 200],
    ['http://[::1]:8080', 200],
    ['https://tools.example', 200],
    ['http://tools.example', 403],
    ['https://other.example', 403],
    ['http://localhost.other.example', 403],
    ['http://127.0.0.1.other.example', 403],
    ['null', 403],
  ])('from %s gets %i', async ([origin, status]) => {
    const api = await testServer({ adminAllowOrigin: ['https://tools.example'] })
    expect(await statusWith(api, { origin })).toBe(status)
  })

  test('that is refused changes nothing, cannot read the refusal, and can still call the stubs', async () => {
    const api = await testServer()
    await api.stubFor({ request: { url: '/a' } })
    const headers = { origin: 'https://other.example' }

    const refused = await call(`${api.url}/__admin/reset`, { method: 'POST', headers })

    expect(refused.json.errors[0].title).toContain('--admin-allow-origin')
    expect(refused.headers['access-control-allow-origin']).toBeUndefined()
    expect((await call(`${api.url}/a`, { headers })).status).toBe(200)
  })

  test.for([
    ['localhost:1', 200],
    ['a.localhost', 200],
    ['192.0.2.1:8080', 200],
    ['[::1]:8080', 200],
    ['tools.example:8080', 200],
    ['rebound.example', 403],
  ])('that reaches a loopback server as %s gets %i', async ([host, status]) => {
    const api = await testServer({ adminAllowOrigin: ['https://tools.example'] })
    expect(await statusWith(api, { host })).toBe(status)
  })

  test('from anywhere is let in by *', async () => {
    const api = await testServer({ adminAllowOrigin: ['*'] })
    expect(await statusWith(api, { origin: 'https://other.example', host: 'other.example' })).toBe(200)
  })

  test('of a server that is open to others may be its own, under any name', () => {
    const guard = createGuard({ allowedOrigins: [], isLoopbackOnly: false })
    const check = (headers) =>
      guard.checkCaller(new MockRequest({ method: 'GET', url: '/', headers: HeaderList.from(headers) }))?.status

    expect(check({ host: 'mocks:8080' })).toBeUndefined()
    expect(check({ host: 'mocks:8080', origin: 'http://mocks:8080' })).toBeUndefined()
    expect(check({ host: 'mocks:8080', origin: 'http://other:8080' })).toBe(403)
  })
})

describe('credentials', () => {
  test.for([
    '/__admin',
    '/__admin/health',
    '/__admin/docs',
    '/__admin/ui',
    '/__admin/nothing',
    '/__ns/a/__admin/mappings',
  ])('guard %s', async (path) => {
    const api = await testServer({ adminApiBasicAuth: 'me:pä:ss' })
    expect(await call(api.url + path)).toMatchObject({ status: 401, text: '' })
    expect((await call(api.url + path, { auth: 'me:wrong' })).status).toBe(401)
    expect((await call(api.url + path, { auth: 'me:pä:ss' })).status).not.toBe(401)
  })

  test('are not needed for stubs or preflights, and a caller without them makes no namespace', async () => {
    const api = await testServer({ adminApiBasicAuth: 'me:secret' })
    await api.stubFor({})
    const headers = { origin: 'http://localhost', 'access-control-request-method': 'POST' }

    expect((await call(api.url)).status).toBe(200)
    expect((await call(`${api.url}/__ns/a/__admin/reset`, { method: 'OPTIONS', headers })).status).toBe(200)
    expect((await call(`${api.url}/__ns/a/__admin/reset`, { method: 'POST' })).status).toBe(401)
    expect((await call(`${api.url}/__admin/namespaces`, { auth: 'me:secret' })).json).toEqual({ namespaces: [] })
  })

  test('guard every route that the API describes, in a namespace too, even for a caller who poses as a preflight', async () => {
    const api = await testServer({ adminApiBasicAuth: 'me:secret' })
    const { paths } = (await call(`${api.url}/__admin/docs`, { auth: 'me:secret' })).json
    const routes = Object.entries(paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method, path]),
    )
    const ways = [
      {},
      { 'x-stubwire-namespace': 'a' },
      { origin: 'http://localhost', 'access-control-request-method': 'GET' },
    ]

    expect(routes.length).toBeGreaterThan(40)
    for (const [method, path] of routes) {
      for (const headers of ways) expect((await call(api.url + path, { method, headers })).status, path).toBe(401)
    }
  })

  test('are compared in constant time, as digests of one length', async () => {
    const api = await testServer({ adminApiBasicAuth: 'me:secret' })
    vi.mocked(timingSafeEqual).mockClear()
    for (const auth of ['m:', 'me:secreT', `me:${'long'.repeat(99)}`]) await call(`${api.url}/__admin/health`, { auth })

    const lengths = vi.mocked(timingSafeEqual).mock.calls.map((pair) => pair.map(({ byteLength }) => byteLength))
    expect(lengths).toEqual(Array(3).fill([32, 32]))
  })

  test('are never logged', async () => {
    const api = await testServer({ adminApiBasicAuth: 'me:secret', verbose: true, printAllNetworkTraffic: true })
    await call(`${api.url}/__admin/health`, { auth: 'me:secret' })
    await api.stubFor({ request: { url: '/miss', basicAuthCredentials: { username: 'u', password: 'p' } } })
    await call(`${api.url}/miss`, { auth: 'me:secret' })

    expect(api.logged.join()).toContain('/__admin/health')
    expect(api.logged.join()).not.toMatch(new RegExp(`secret|${btoa('me:secret')}`))
  })

  test('are not logged when their header arrives in pieces', async () => {
    const api = await testServer({ adminApiBasicAuth: 'me:secret', verbose: true, printAllNetworkTraffic: true })
    const { socket, received } = dial(api.port)
    const pieces = ['GET /__admin/health HTTP/1.0\r\nAuthoriz', 'ation: Basic bWU6', 'c2VjcmV0\r\n\r\n']
    for (const [at, piece] of pieces.entries()) {
      socket.write(piece)
      await eventually(() => expect(api.logged.filter((line) => line.includes('incoming'))).toHaveLength(at + 1))
    }

    expect(await received).toContain('200 OK')
    expect(api.logged.join()).toContain('ation: Basic ****')
    expect(api.logged.join()).not.toMatch(/bWU6|c2VjcmV0/)
  })

  test('are not logged as the packed headers of HTTP/2', async () => {
    const api = await testServer({ adminApiBasicAuth: 'me:secret', verbose: true, printAllNetworkTraffic: true })
    const session = connect(api.url)
    const stream = session.request({ ':path': '/__admin/health', authorization: `Basic ${btoa('me:secret')}` })
    const [head] = await once(stream, 'response')
    session.destroy()

    expect(head[':status']).toBe(200)
    const incoming = api.logged.filter((line) => line.includes('incoming'))
    expect(new Set(incoming.map((line) => line.replace(/^.* incoming: \d+ /, '')))).toEqual(
      new Set(['bytes of HTTP/2 (hidden)']),
    )
  })
})

test('the admin API can be kept to HTTPS', async () => {
  const api = await testServer({ httpsPort: 0, adminApiRequireHttps: true })
  const [secure] = await once(
    request(`${api.httpsUrl}/__admin/health`, { rejectUnauthorized: false, agent: false }).end(),
    'response',
  )

  expect(secure.resume().statusCode).toBe(200)
  expect((await call(`${api.url}/__admin/health`)).status).toBe(403)
})
