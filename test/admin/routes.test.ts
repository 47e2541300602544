import { Validator } from '@cfworker/json-schema'
import { describe, expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'

describe('where WireMock answers 500', () => {
  test.for([
    ['GET', '/mappings?offset=99', undefined, 200],
    ['GET', '/mappings?limit=many', undefined, 400],
    ['GET', '/requests?limit=-1', undefined, 400],
    ['POST', '/mappings/import', '{}', 422],
    ['POST', '/mappings/import', '{"mappings":[],"importOptions":{"duplicatePolicy":"IGNORE"}}', 200],
    ['GET', '/certs/wiremock-ca.crt', undefined, 404],
  ])('%s %s %s gives %i', async ([method, path, body, status]) => {
    const api = await testServer()
    expect((await call(`${api.url}/__admin${path}`, { method, body })).status).toBe(status)
  })
})

test('no body, however odd, gets a 500 from any route', async () => {
  const api = await testServer()
  const { paths } = (await call(`${api.url}/__admin/docs`)).json
  const { id } = await api.stubFor({ scenarioName: 'a', newScenarioState: 'b' })
  const bodies = [
    '',
    'null',
    '[]',
    '7',
    '"x"',
    '{',
    '{"__proto__":{"a":1}}',
    '{"extended":7,"state":[],"url":{},"pattern":1}',
    '['.repeat(100_000),
  ]
  const failures = []
  for (const [template, methods] of Object.entries(paths)) {
    const path = template.replace('{id}', id).replace(/\{\w+\}/, 'a')
    for (const method of Object.keys(methods).filter((name) => methods[name].requestBody)) {
      for (const body of bodies) {
        const { status, text } = await call(api.url + path, { method, body })
        if (status >= 500) failures.push(`${method} ${path} ${body.slice(0, 30)}: ${text}`)
      }
    }
  }
  expect(failures).toEqual([])
})

test('a bad mapping is refused with every problem, its pointer and the likely fix', async () => {
  const api = await testServer()
  const { status, json } = await call(`${api.url}/__admin/mappings`, {
    json: { request: { urlpath: '/a' }, response: { status: 'ok' } },
  })

  expect(status).toBe(422)
  expect(json.errors.map(({ source }) => source.pointer)).toEqual(['/request/urlpath', '/response/status'])
  expect(json.errors[0].detail).toBe('unknown field `urlpath`; did you mean `urlPath`?')
})

test('a trailing comma in a body is refused with its line and column', async () => {
  const api = await testServer()
  const { status, json } = await call(`${api.url}/__admin/mappings`, { body: '{\n"request": {},\n}' })
  expect([status, json.errors[0].detail]).toEqual([422, expect.stringMatching(/line \d, column \d/)])
})

test('numbers and key order come back as they went in', async () => {
  const api = await testServer()
  await call(`${api.url}/__admin/mappings`, { body: '{"response":{"jsonBody":{"2":1.0,"1":9007199254740993}}}' })

  expect((await call(api.url)).text).toBe('{"2":1.0,"1":9007199254740993}')
  expect((await call(`${api.url}/__admin/mappings`)).text.replace(/\s/g, '')).toContain(
    '{"2":1.0,"1":9007199254740993}',
  )
})

test('a stored file is never shown as a page of the admin origin', async () => {
  const api = await testServer()
  await api.admin.writeFile('a.html', Buffer.from('<script>1</script>'))
  const { headers } = await call(`${api.url}/__admin/files/a.html`)
  expect(headers).toMatchObject({ 'x-content-type-options': 'nosniff', 'content-security-policy': 'sandbox' })
})

describe('the OpenAPI description', () => {
  test('refers only to schemas that it has', async () => {
    const api = await testServer()
    const { text, json } = await call(`${api.url}/__admin/docs`)
    const referred = new Set(
      [...text.matchAll(/"\$ref": "([^"]+)"/g)].map(([, target]) => target.replace('#/components/schemas/', '')),
    )

    expect(referred.size).toBeGreaterThan(20)
    expect([...referred].filter((name) => !(name in json.components.schemas))).toEqual([])
  })

  test('has the routes of extensions, built in or not, where they can answer and OpenAPI has their method', async () => {
    const route = (method: string, path: string) => ({ method, path, handle: () => ({}) })
    const adminRoutes = [route('get', '/ext/queues/{name}'), route('PURGE', '/ext/cache'), route('GET', '/health')]
    const api = await testServer({ extensions: [{ name: 'queues', adminRoutes }] })
    const { paths } = (await call(`${api.url}/__admin/docs`)).json

    expect(paths['/__admin/ext/grpc/reset'].post.summary).toBe('A route of the extension grpc')
    expect(paths['/__admin/ext/queues/{name}'].get.parameters).toMatchObject([{ name: 'name', in: 'path' }])
    expect(paths['/__admin/ext/cache']).toBeUndefined()
    expect(paths['/__admin/health'].get.tags).toEqual(['Server'])
  })

  test('describes what each route without parameters really answers', async () => {
    const api = await testServer()
    await api.stubFor({ request: { url: '/a' }, scenarioName: 's', newScenarioState: 't' })
    for (const path of ['/a', '/b?x=1', '/__ns/n/a']) await call(api.url + path)
    const { paths, components } = (await call(`${api.url}/__admin/docs`)).json
    const described = Object.entries(paths).filter(
      ([path, { get }]) => !path.includes('{') && get?.responses[200].content?.['application/json'],
    )

    expect(described.length).toBeGreaterThan(8)
    for (const [path, { get }] of described) {
      const validator = new Validator(
        { ...get.responses[200].content['application/json'].schema, components },
        '2020-12',
      )
      expect(validator.validate((await call(api.url + path)).json).errors, path).toEqual([])
    }
  })
})
