import { describe, expect, test } from 'vitest'
import { drawDelay, sampleDelay } from '../../src/engine/pipeline/delay.ts'
import { seededRandom } from '../../src/model/seeded-random.ts'
import { call, scratchFolder, testServer } from '../support/servers.ts'

describe('a miss', () => {
  test('explains itself in the body and the log, and names the file of the closest stub', async () => {
    const rootDir = scratchFolder({ 'mappings/orders.json': { request: { method: 'GET', urlPath: '/orders' } } })
    const api = await testServer({ rootDir })

    const { status, text, headers } = await call(`${api.url}/orders/`)

    expect(status).toBe(404)
    expect(headers['content-type']).toMatch(/^text\/plain/)
    expect(text).toMatch(/^Request was not matched\n/)
    expect(text).toContain('mappings/orders.json')
    expect(text).toMatch(/slash/)
    expect(api.logged).toEqual([text])
  })

  test('has the status that was asked for', async () => {
    const api = await testServer({ unmatchedStatus: 501 })
    expect((await call(`${api.url}/a`)).status).toBe(501)
  })

  test('cannot put terminal escapes into the log', async () => {
    const api = await testServer({ verbose: true, printAllNetworkTraffic: true })
    await api.stubFor({ request: { url: '/a', bodyPatterns: [{ equalTo: 'x' }] } })

    await call(`${api.url}/a`, { body: 'red:\x1b[31m\x9b0m\x07\r' })

    expect(api.logged.join('\n')).toContain('red:')
    expect(api.logged.join('\n')).not.toMatch(/[^\P{Cc}\t\n]/u)
  })
})

describe('a body file', () => {
  test('that is missing gives a 500 that names it', async () => {
    const api = await testServer({ rootDir: scratchFolder() })
    await api.stubFor({ response: { bodyFileName: 'gone.json' } })
    expect(await call(api.url)).toMatchObject({ status: 500, text: 'The body file "gone.json" is not in __files.' })
  })

  test('can be uploaded to a server that has no folder', async () => {
    const api = await testServer()
    await api.admin.writeFile('a/b.txt', Buffer.from('kept in memory'))
    await api.stubFor({ response: { bodyFileName: 'a/b.txt' } })
    expect((await call(api.url)).text).toBe('kept in memory')
  })
})

describe('no path leaves __files', () => {
  const files = { 'secret.txt': 'secret', '__files/open.txt': 'open', 'mappings/a.json': { request: { url: '/a' } } }

  test.for([
    '/../secret.txt',
    '/%2e%2e/secret.txt',
    '/..%2fsecret.txt',
    '/..%5csecret.txt',
    '/x/../../secret.txt',
    '/%00',
  ])('as a static file or through the admin API: %s', async (path) => {
    const api = await testServer({ rootDir: scratchFolder(files) })
    expect((await call(api.url, { path })).status).toBe(404)
    expect((await call(api.url, { path: `/__admin/files${path}` })).status).toBe(404)
    expect((await call(api.url, { path: `/__admin/files${path}`, method: 'PUT', body: 'x' })).status).toBe(422)
  })

  test('through a templated name', async () => {
    const api = await testServer({ rootDir: scratchFolder(files) })
    const response = { bodyFileName: '{{request.query.name}}', transformers: ['response-template'] }
    await api.stubFor({ request: { urlPath: '/file' }, response })

    expect((await call(`${api.url}/file?name=open.txt`)).text).toBe('open')
    expect((await call(`${api.url}/file?name=../secret.txt`)).status).toBe(500)
  })
})

describe.for([10, 3_000_000])('a static file of %i bytes', (size) => {
  const content = Buffer.alloc(size, '0123456789')
  const serve = () => testServer({ rootDir: scratchFolder({ '__files/a.txt': content }) })

  test.for([
    ['bytes=2-4', '234', `bytes 2-4/${size}`],
    ['bytes=-2', '89', `bytes ${size - 2}-${size - 1}/${size}`],
    [`bytes=${size - 3}-`, '789', `bytes ${size - 3}-${size - 1}/${size}`],
  ])('is served in part for %s', async ([range, text, contentRange]) => {
    const reply = await call(`${(await serve()).url}/a.txt`, { headers: { range } })
    expect([reply.status, reply.text.slice(0, 20), reply.headers['content-range']]).toEqual([206, text, contentRange])
  })

  test('refuses a range past its end, and is not sent again while unchanged', async () => {
    const url = `${(await serve()).url}/a.txt`
    const refused = await call(url, { headers: { range: `bytes=${size}-` } })
    expect(refused.status).toBe(416)
    expect((await call(url, { headers: { 'if-modified-since': refused.headers['last-modified'] } })).status).toBe(304)
  })
})

test("with stub CORS on, a stub's own origin header is the only one", async () => {
  const api = await testServer({ enableStubCors: true })
  await api.stubFor({ response: { headers: { 'Access-Control-Allow-Origin': '*' } } })
  const { headers } = await call(api.url, { headers: { origin: 'http://app.example' } })
  expect(headers['access-control-allow-origin']).toBe('*')
})

describe('delays', () => {
  const draw = (distribution) => {
    const random = seededRandom(1)
    return Array.from({ length: 2001 }, () => sampleDelay(distribution, random)).sort((a, b) => a - b)
  }

  test('a uniform one covers both of its ends', () => {
    expect(new Set(draw({ type: 'uniform', lower: 5, upper: 8 }))).toEqual(new Set([5, 6, 7, 8]))
  })

  test('a log-normal one has its median and its spread, and keeps under its maximum', () => {
    const delays = draw({ type: 'lognormal', median: 1000, sigma: 0.5 })
    expect(delays[1000] / 1000).toBeCloseTo(1, 1)
    expect(Math.log(delays[1683] / 1000)).toBeCloseTo(0.5, 1)
    expect(draw({ type: 'lognormal', median: 1000, sigma: 0.5, maxValue: 1100 }).at(-1)).toBeLessThanOrEqual(1100)
  })

  test("a stub's own replace the global ones, kind by kind", () => {
    const settings = { fixedDelay: 100, delayDistribution: { type: 'fixed', milliseconds: 20 } }
    expect(drawDelay({}, settings, Math.random)).toBe(120)
    expect(drawDelay({ fixedDelayMilliseconds: 0 }, settings, Math.random)).toBe(20)
    expect(drawDelay({ delayDistribution: { type: 'fixed', milliseconds: 3 } }, settings, Math.random)).toBe(103)
  })

  test('a seed repeats them, and random helpers too', async () => {
    const run = async (seed) => {
      const api = await testServer({ seed, globalResponseTemplating: true })
      const delayDistribution = { type: 'uniform', lower: 0, upper: 20 }
      await api.stubFor({ response: { body: "{{randomValue type='UUID'}}", delayDistribution } })
      for (let n = 0; n < 4; n++) await call(api.url)
      return (await api.admin.listServeEvents()).requests.map(({ timing, response }) => [
        timing.addedDelay,
        response.body,
      ])
    }
    const first = await run(7)
    expect(await run(7)).toEqual(first)
    expect(await run(8)).not.toEqual(first)
  })
})

describe('templates', () => {
  const transformers = ['response-template']

  test('one that does not compile is accepted and logged, and answers 500 with the same message', async () => {
    const api = await testServer()
    await api.stubFor({ name: 'broken', response: { body: 'a\n {{#if x}}', transformers } })

    expect(api.logged).toEqual([expect.stringMatching(/stub "broken".*line 2, column \d+/)])
    expect(await call(api.url)).toMatchObject({ status: 500, text: expect.stringMatching(/line 2, column \d+/) })
  })

  test('request data cannot split a header', async () => {
    const api = await testServer()
    await api.stubFor({ response: { headers: { 'X-Echo': '{{request.query.v}}' }, transformers } })
    const { headers } = await call(`${api.url}/?v=a%0d%0aX-Planted:%201`)
    expect(headers['x-echo']).toContain('X-Planted')
    expect(headers['x-planted']).toBeUndefined()
  })

  test('the status may be one', async () => {
    const api = await testServer()
    await api.stubFor({ response: { status: '{{request.query.code}}', transformers } })
    expect((await call(`${api.url}/?code=418`)).status).toBe(418)
  })
})

test('a header name that HTTP does not allow is mended with a warning, and keeps no folder from loading', async () => {
  const headers = { 'Content Type': 'a', 'b\r\nInjected': 'c' }
  const api = await testServer({ rootDir: scratchFolder({ 'mappings/a.json': { response: { headers } } }) })

  expect((await call(api.url)).headers).toMatchObject({ content_type: 'a', b__injected: 'c' })
  expect(api.logged).toEqual(Array(2).fill(expect.stringContaining('cannot be sent as a header name')))
})

test.each([
  '/__files/../secret.txt',
  '/__files/%2e%2e/secret.txt',
  '/__files/..;/secret.txt',
  '/__files//etc/hostname',
])('%s names no file', async (path) => {
  const api = await testServer({ rootDir: scratchFolder({ 'secret.txt': 'secret', '__files/a.txt': 'a' }) })
  expect((await call(api.url, { path })).status).toBe(404)
})
