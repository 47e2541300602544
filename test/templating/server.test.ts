import { describe, expect, test } from 'vitest'
import { call, scratchFolder, testServer } from '../support/servers.ts'

async function serving(response: object, options: object = {}) {
  const server = await testServer({ globalResponseTemplating: true, ...options })
  await server.stubFor({ name: 'the stub', request: {}, response })
  return server
}

describe('a server with templates', () => {
  test('answers with a templated status, and a request cannot add a header', async () => {
    const server = await serving({ status: '{{request.query.code}}', headers: { Echo: '{{request.query.v}}' } })

    const { status, headers } = await call(`${server.url}/?code=418&v=a%0D%0ASet-Cookie:%20b`)

    expect([status, headers.echo, headers['set-cookie']]).toEqual([418, 'a  Set-Cookie: b', undefined])
  })

  test('logs a template that does not compile at once, and answers 500 with the same place', async () => {
    const server = await serving({ body: 'a\n  {{#if x}}b' })
    expect(server.logged.join('\n')).toMatch(/the stub.*line 2, column 3/s)

    expect(await call(server.url)).toMatchObject({ status: 500, text: expect.stringContaining('line 2, column 3') })
  })

  test('keeps a templated file name inside __files', async () => {
    const rootDir = scratchFolder({ '__files/a.txt': '{{request.method}}', 'outside.txt': 'private' })
    const server = await serving({ bodyFileName: '{{request.body}}' }, { rootDir })

    expect((await call(server.url, { body: 'a.txt' })).text).toBe('POST')
    for (const body of ['../outside.txt', `${rootDir}/outside.txt`]) {
      expect(await call(server.url, { body })).toMatchObject({
        status: 500,
        text: expect.not.stringContaining('private'),
      })
    }
  })

  test('sends a binary file unharmed, and renders a text file of several megabytes', async () => {
    const binary = Buffer.from('\0\xff{{request.url}}\x80', 'latin1')
    const filler = 'x'.repeat(3_000_000)
    const rootDir = scratchFolder({ '__files/a.bin': binary, '__files/b.txt': `${filler}{{request.url}}` })
    const server = await serving({ bodyFileName: '{{request.path.0}}' }, { rootDir })

    expect((await call(`${server.url}/a.bin`)).bytes).toEqual(binary)
    expect((await call(`${server.url}/b.txt`)).text.slice(filler.length)).toBe('/b.txt')
  })

  test('names the limit that a render passes, and serves the next request', async () => {
    const server = await serving({ body: '{{request.body}}' }, { maxTemplateOutput: 10 })

    const refused = await call(server.url, { body: 'a'.repeat(11) })

    expect(refused).toMatchObject({ status: 500, text: expect.stringContaining('the limit of 10 bytes') })
    expect((await call(server.url, { body: 'fine' })).text).toBe('fine')
  })

  test('repeats its random values under the same seed, and not under another', async () => {
    const response = { body: "{{randomValue type='UUID'}} {{randomInt}} {{pickRandom (range 1 999)}}" }
    const drawn = async (seed: number): Promise<string> => (await call((await serving(response, { seed })).url)).text

    expect(await drawn(1)).toBe(await drawn(1))
    expect(await drawn(1)).not.toBe(await drawn(2))
  })

  test("uses an extension's helper", async () => {
    const extension = { name: 'shouting', templateHelpers: { shout: ({ args }) => `${args[0]}!` } }
    const server = await serving({ body: '{{shout request.query.word}}' }, { extensions: [extension] })

    expect((await call(`${server.url}/?word=hi`)).text).toBe('hi!')
  })
})
