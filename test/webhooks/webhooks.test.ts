import { describe, expect, test, vi } from 'vitest'
import { Templating } from '../../src/templating/templating.ts'
import { eventually } from '../proxy/support.ts'
import { call, testServer, testUpstream } from '../support/servers.ts'

const hooked = (parameters, request = { urlPath: '/go' }) => ({
  request,
  response: { status: 202 },
  serveEventListeners: [{ name: 'webhook', parameters }],
})

/** The notes on the newest entry, once the last of them is of this type. */
function notesUpTo(api, type: string) {
  return eventually(async () => {
    const [{ subEvents }] = (await api.admin.listServeEvents()).requests
    expect(subEvents.at(-1)?.type).toBe(type)
    return subEvents
  })
}

describe('a webhook', () => {
  test.each([
    ['serveEventListeners', (parameters) => ({ serveEventListeners: [{ name: 'webhook', parameters }] })],
    ['a list of postServeActions', (parameters) => ({ postServeActions: [{ name: 'webhook', parameters }] })],
    ['an object of postServeActions', (parameters) => ({ postServeActions: { webhook: parameters } })],
  ])('in %s fills in its templates, and is noted with its reply', async (_, form) => {
    const [api, receiver] = [await testServer(), await testUpstream((_, reply) => reply.writeHead(201).end('thanks'))]
    const parameters = {
      method: '{{originalRequest.query.via}}',
      url: `${receiver.url}/paid/{{originalRequest.path.id}}?team={{parameters.team}}`,
      headers: { 'X-Try': 1, 'X-Many': ['a', '{{originalRequest.method}}'] },
      body: "<{{jsonPath originalRequest.body '$.name'}}>",
      team: 'red',
    }
    await api.stubFor({ request: { urlPathTemplate: '/pay/{id}' }, ...form(parameters) })

    await call(`${api.url}/pay/7?via=put`, { json: { name: 'Zoë & co' }, headers: { 'X-Client': 'private' } })

    expect(await notesUpTo(api, 'WEBHOOK_RESPONSE')).toMatchObject([
      { type: 'WEBHOOK_REQUEST', data: { method: 'PUT', absoluteUrl: `${receiver.url}/paid/7?team=red` } },
      { data: { status: 201, body: 'thanks' } },
    ])
    expect(receiver.received).toHaveLength(1)
    const [{ method, url, headers, body }] = receiver.received
    expect([method, url, `${body}`]).toEqual(['PUT', '/paid/7?team=red', '<Zoë & co>'])
    expect(headers).toMatchObject({ 'x-try': '1', 'x-many': 'a, POST' })
    expect(Object.keys(headers)).not.toEqual(expect.arrayContaining([expect.stringMatching(/x-client|content-type/)]))
  })

  test('has its templates compiled when the stub is added, and never again', async () => {
    const [api, receiver] = [await testServer(), await testUpstream()]
    await api.stubFor(hooked({ url: `${receiver.url}/{{originalRequest.query.n}}` }))
    const compile = vi.spyOn(Templating.prototype, 'compile')

    for (const n of [1, 2]) await call(`${api.url}/go?n=${n}`)

    await eventually(() => expect(receiver.received.map(({ url }) => url).sort()).toEqual(['/1', '/2']))
    expect(compile).not.toHaveBeenCalled()
    compile.mockRestore()
  })

  test('keeps request data from adding a header, or being read as a template', async () => {
    const [api, receiver] = [await testServer(), await testUpstream()]
    const text = '{{originalRequest.body}}'
    await api.stubFor(hooked({ method: 'POST', url: `${receiver.url}/${text}`, headers: { 'X-A': text }, body: text }))

    await call(`${api.url}/go`, { body: 'é\r\nX-B: {{now}}' })

    await notesUpTo(api, 'WEBHOOK_RESPONSE')
    const [{ url, headers, body }] = receiver.received
    expect([url, `${body}`]).toEqual(['/%C3%A9%0D%0AX-B:%20{{now}}', 'é\r\nX-B: {{now}}'])
    expect([headers['x-a'], headers['x-b']]).toEqual(['é  X-B: {{now}}', undefined])
  })

  test('sends bytes as they are, and the credentials in its URL as a header', async () => {
    const [api, receiver] = [await testServer(), await testUpstream()]
    await api.stubFor(
      hooked({ method: 'POST', url: receiver.url.replace('//', '//me:p%40ss@'), base64Body: '/wB7ew==' }),
    )

    await call(`${api.url}/go`)

    expect(JSON.stringify(await notesUpTo(api, 'WEBHOOK_RESPONSE'))).not.toContain('p%40ss')
    expect(receiver.received[0].body).toEqual(Buffer.of(0xff, 0, 0x7b, 0x7b))
    expect(receiver.received[0].headers.authorization).toBe(`Basic ${btoa('me:p@ss')}`)
  })

  test('that waits holds up neither the reply nor another webhook, and is dropped when the server stops', async () => {
    const timers = () => process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout').length
    const [api, receiver] = [await testServer(), await testUpstream()]
    const late = { url: `${receiver.url}/late`, delay: { type: 'uniform', lower: 600_000, upper: 900_000 } }
    const soon = { url: `${receiver.url}/soon`, delay: { type: 'fixed', milliseconds: 5 } }
    const listeners = [...Array(20).fill(late), soon].map((parameters) => ({ name: 'webhook', parameters }))
    await api.stubFor({ serveEventListeners: listeners })

    expect((await call(api.url)).status).toBe(200)
    await notesUpTo(api, 'WEBHOOK_RESPONSE')
    expect(timers()).toBeGreaterThanOrEqual(20)
    await api.stop()

    expect(timers()).toBeLessThan(20)
    expect(receiver.received.map(({ url }) => url)).toEqual(['/soon'])
    expect(api.logged).toEqual([])
  })

  test('notes only the start of a reply without end, and hangs up', async () => {
    const api = await testServer()
    const receiver = await testUpstream((_, reply) => reply.write('x'.repeat(100_000)))
    await api.stubFor(hooked({ url: receiver.url }))

    await call(`${api.url}/go`)

    expect((await notesUpTo(api, 'WEBHOOK_RESPONSE'))[1].data.body).toBe('x'.repeat(16 * 1024))
    await eventually(() => expect(receiver.received[0].socket.destroyed).toBe(true))
  })

  test('that calls its own stub at once comes to an end', async () => {
    const api = await testServer()
    await api.stubFor(hooked({ url: `${api.url}/go` }))

    await call(`${api.url}/go`)

    expect((await notesUpTo(api, 'ERROR')).at(-1).data.message).toContain('in a loop')
    expect((await api.admin.countRequests({})).count).toBe(21)
  })
})

describe('a webhook that fails is noted and logged', () => {
  test.each([
    ['a receiver that is down', {}, (receiver) => receiver.stop(), /127\.0\.0\.1:\d+ gave no reply: .*ECONNREFUSED/],
    ['a receiver that is silent', { proxyTimeout: 50 }, () => {}, /127\.0\.0\.1:\d+ did not answer within 50 ms/],
  ])('%s', async (_, options, prepare, message) => {
    const [api, receiver] = [await testServer(options), await testUpstream(() => {})]
    await api.stubFor(hooked({ url: receiver.url }))
    await prepare(receiver)

    expect((await call(`${api.url}/go`)).status).toBe(202)

    expect((await notesUpTo(api, 'ERROR')).at(-1).data.message).toMatch(message)
    expect(api.logged).toEqual([expect.stringMatching(message)])
  })

  test.each([
    [{ method: 'POST' }, '/parameters: the field `url` is missing'],
    [{ url: 'file:///etc/hosts' }, '/parameters/url: The target "file:///etc/hosts" is not an http'],
    [{ url: 'http://127.0.0.1:1', body: '{{#if a}}{{b}}' }, '/parameters/body: template error at line 1'],
    [{ url: 'http://127.0.0.1:1', body: { a: 1 } }, '/parameters/body: expected a string'],
    [{ url: 'http://127.0.0.1:1', delay: { type: 'fxed' } }, '/parameters/delay/type: unknown value "fxed"; did you'],
  ])('%j, which is also reported when it is added', async (parameters, finding) => {
    const api = await testServer()

    await api.stubFor(hooked(parameters))
    expect(api.logged).toEqual([expect.stringContaining(`/serveEventListeners/0${finding}`)])
    expect((await call(`${api.url}/go`)).status).toBe(202)

    expect(await notesUpTo(api, 'ERROR')).toHaveLength(1)
  })
})

test('`jsonBody`, which a webhook does not send, is pointed out', async () => {
  const api = await testServer()
  await api.stubFor(hooked({ url: 'http://127.0.0.1:1', jsonBody: {} }))
  expect(api.logged).toEqual([expect.stringContaining('/parameters/jsonBody: a webhook does not send this')])
})
