import { once } from 'node:events'
import { createServer, type IncomingMessage, type RequestListener } from 'node:http'
import type { AddressInfo } from 'node:net'
import { expect, onTestFinished, test } from 'vitest'
import { connect } from '../../src/client/connect.ts'

/** A server that is no mock server, and the calls that it gets. */
async function serve(listener: RequestListener): Promise<{ url: string; calls: IncomingMessage[]; close(): void }> {
  const calls: IncomingMessage[] = []
  const server = createServer(listener).prependListener('request', (request) => calls.push(request))
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const close = (): void => server.close().closeAllConnections()
  onTestFinished(close)
  return { url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`, calls, close }
}

const agree: RequestListener = (_, response) => response.end('{}')

test.each(['/mocks', '/mocks/', '/mocks/__admin', '/mocks/__admin/'])('the base path %s is kept', async (path) => {
  const { url, calls } = await serve(agree)
  await using api = connect(new URL(url + path))

  await api.resetAll()

  expect(api.url).toBe(`${url}/mocks`)
  expect(calls).toMatchObject([{ method: 'POST', url: '/mocks/__admin/reset' }])
})

test('credentials come from the options or the URL, and show neither in url nor in errors', async () => {
  const { url, calls } = await serve((_, response) => response.writeHead(401).end())
  await using byOption = connect(url, { auth: { username: 'me', password: 'p@ss' }, headers: { 'X-Gate': 'open' } })
  await using byUrl = connect(url.replace('//', '//me:p%40ss@'))

  for (const api of [byOption, byUrl]) {
    expect(api.url).toBe(url)
    await expect(api.resetAll()).rejects.toMatchObject({
      status: 401,
      message: `POST ${url}/__admin/reset answered 401: give connect() the right credentials as \`auth\``,
    })
  }

  const authorization = `Basic ${btoa('me:p@ss')}`
  expect(calls).toMatchObject([{ headers: { authorization, 'x-gate': 'open' } }, { headers: { authorization } }])
})

test.each([
  ['localhost:8080', 'localhost:8080'],
  ['ftp://me:secret@localhost', 'ftp://localhost'],
])('%s is refused as a base URL', (url, shown) => {
  expect(() => connect(url)).toThrow(`Expected a base URL such as http://localhost:8080, but got "${shown}"`)
})

test('a server that is not there is named', async () => {
  const { url, close } = await serve(agree)
  close()
  await expect(connect(url).resetAll()).rejects.toThrow(`POST ${url}/__admin/reset failed: connect ECONNREFUSED`)
})

test('a server that stays silent is given up on', async () => {
  const { url } = await serve(() => {})
  await expect(connect(url, { timeout: 20 }).resetAll()).rejects.toThrow('failed: no answer in 20 ms')
})

test('a server that answers with something else is told from a mock server', async () => {
  const { url } = await serve((_, response) => response.end('<html>'))
  await expect(connect(url).stubFor({})).rejects.toThrow('did not answer with JSON. Is that a Stubwire or a WireMock?')
})

test("an error page is quoted on one line, without a terminal's escapes", async () => {
  const { url } = await serve((_, response) => response.writeHead(502).end('Bad\n\u001b gateway\n'))
  await expect(connect(url).resetAll()).rejects.toThrow(/answered 502: Bad gateway$/)
})

test('a call is made again if the server closes the kept socket under it', async () => {
  const { url, calls } = await serve((request, response) =>
    calls.length === 2 ? request.socket.resetAndDestroy() : response.end(),
  )
  await using api = connect(url)

  await api.resetAll()
  await api.resetAll()

  expect(calls).toHaveLength(3)
})

test('stopping ends a wait that is under way', async () => {
  const { url, calls } = await serve((request, response) => request.url?.endsWith('/wait') || response.end())
  const api = connect(url)
  await api.resetAll()
  const verification = api.verify({}, { within: 3_600_000 })
  await expect.poll(() => calls).toHaveLength(2)

  await api.stop()

  await expect(verification).rejects.toThrow('/__admin/requests/wait failed')
})

test('an id or a name that would reach another route is never sent', async () => {
  const { url, calls } = await serve(agree)
  await using api = connect(url)

  for (const call of [api.removeStub('unmatched'), api.admin.removeFile('../mappings'), api.namespace('..')]) {
    await expect(call).rejects.toMatchObject({ status: 400 })
  }
  await api.admin.setScenarioState('a b/c?')

  expect(calls).toMatchObject([{ url: '/__admin/scenarios/a%20b%2Fc%3F/state' }])
})

test('a server without namespaces says so', async () => {
  const { url } = await serve((_, response) => response.writeHead(404).end())
  await expect(connect(url).namespace()).rejects.toThrow(`The server at ${url} has no namespaces`)
})
