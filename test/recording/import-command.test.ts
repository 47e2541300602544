import { closeSync, existsSync, openSync, readdirSync, writeSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { findEntrySpans } from '../../src/recording/har/entry-spans.ts'
import { CLI, Program, runCli } from '../support/processes.ts'
import { holds } from '../support/property.ts'
import { call, scratchFolder, testServer } from '../support/servers.ts'
import { rulesFile, savedMappings, textsOf } from './support.ts'

const pairs = (headers) => Object.entries(headers).map(([name, value]) => ({ name, value }))

function entry(url: string, { request = {}, status = 200, headers = {}, content = { text: url }, ...rest } = {}) {
  return {
    _priority: 'High',
    request: { method: 'GET', url: new URL(url, 'https://shop.test').href, httpVersion: 'h2', headers: [], ...request },
    response: { status, headers: pairs(headers), content: { mimeType: 'text/plain', ...content }, _error: null },
    ...rest,
  }
}

const harOf = (entries) => JSON.stringify({ log: { version: '1.2', pages: [{ entries: [{}] }], entries } }, null, 2)
const posted = (postData, headers = {}) => ({ request: { method: 'POST', headers: pairs(headers), postData } })

async function imported(har, ...flags: string[]) {
  const root = scratchFolder({ 'in.har': Array.isArray(har) ? harOf(har) : har })
  const result = await runCli('import', join(root, 'in.har'), '--root-dir', root, ...flags)
  return { ...result, root, serve: () => testServer({ rootDir: root }) }
}

describe('stubwire import', () => {
  test('plays back what browsers export', async () => {
    const image = Buffer.alloc(5000, 0xfe)
    const zipped = { 'content-encoding': 'gzip', 'content-length': '3' }
    const base64 = (bytes: Buffer, mimeType: string) => ({
      text: bytes.toString('base64'),
      encoding: 'base64',
      mimeType,
    })
    const { stdout, stderr, root, serve } = await imported([
      entry('/h2?q=a%20b#top', {
        headers: { ':status': '200', ...zipped, 'x-many': 'a\nb' },
        content: { text: 'plain' },
      }),
      entry('/image', { headers: { 'content-encoding': 'br' }, content: base64(image, 'image/png') }),
      entry('/still-zipped', { headers: zipped, content: base64(gzipSync('unzipped'), 'text/plain') }),
      entry('/latin', { headers: { 'Content-Type': 'text/plain;charset=ISO-8859-1' }, content: { text: 'Zoë' } }),
      entry('/meta', { content: { mimeType: 'text/html', text: '<meta charset="windows-1252">Zoë' } }),
      entry('/cached', { status: 304, content: { text: 'from the cache' } }),
      entry('/moved', { status: 301, headers: { location: 'https://shop.test/h2' }, content: { size: 99 } }),
      entry('/empty', { status: 204, content: { size: 0, mimeType: 'x-unknown' } }),
      entry('/poll', { startedDateTime: '2030-01-01T12:00:05+02:00', content: { text: 'done' } }),
      entry('/poll', { startedDateTime: '2030-01-01T10:00:00Z', content: { text: 'busy' } }),
    ])
    const api = await serve()
    const get = (path: string) => call(api.url + path)

    expect([stdout, stderr]).toEqual([expect.stringMatching(/^Read 10 exchanges .*\nSaved 10 stubs to /), ''])
    expect(await get('/h2?q=a+b')).toMatchObject({ text: 'plain', headers: { 'x-many': 'a, b' } })
    expect(await get('/image')).toMatchObject({ bytes: image, headers: { 'content-type': 'image/png' } })
    expect(await get('/latin')).toMatchObject({ text: 'Zoë', headers: { 'content-type': 'text/plain; charset=utf-8' } })
    expect((await get('/meta')).headers['content-type']).toBe('text/html; charset=utf-8')
    expect(await get('/cached')).toMatchObject({ status: 200, text: 'from the cache' })
    expect(await get('/moved')).toMatchObject({ status: 301, headers: { location: '/h2' } })
    expect(await textsOf(api, '/still-zipped', '/empty', '/poll', '/poll')).toEqual(['unzipped', '', 'busy', 'done'])
    expect(JSON.stringify(savedMappings(root))).not.toMatch(/content-encoding|:status|x-unknown/)
    expect(readdirSync(join(root, '__files'))).toEqual([expect.stringMatching(/^image-.*\.png$/)])
  })

  test('matches on request bodies, also where the file has only their fields, and applies the rules', async () => {
    const params = pairs({ a: '1 & 2', b: 'é' })
    const stubTemplateTransformationRules = [
      {
        filter: { request: { host: 'shop.test', urlPath: '/upload' } },
        template: { request: { multipartPatterns: [{ fileName: 'a.txt' }] } },
      },
    ]
    const { stderr, serve } = await imported(
      [
        entry('/json', posted({ mimeType: 'application/json', text: '{"a":1}' }, { ':path': '/json' })),
        entry('/form', posted({ mimeType: 'application/x-www-form-urlencoded', text: '', params })),
        entry('/upload', posted({ mimeType: 'multipart/form-data', params: [{ name: 'f', fileName: 'a.txt' }] })),
      ],
      ...['--import-config-file', rulesFile({ stubTemplateTransformationRules })],
    )
    const api = await serve()
    const post = async (path: string, body) => (await fetch(api.url + path, { method: 'POST', body })).status
    const upload = new FormData()
    upload.set('f', new Blob(['x']), 'a.txt')

    expect(stderr).toBe('')
    expect([await post('/json', '{ "a": 1 }'), await post('/json', '{"a":2}')]).toEqual([200, 404])
    expect([await post('/form', new URLSearchParams({ a: '1 & 2', b: 'é' })), await post('/form', 'a=1')]).toEqual([
      200, 404,
    ])
    expect([await post('/upload', upload), await post('/upload', 'x')]).toEqual([200, 404])
  })

  test('says what it leaves out and why, and warns of credentials', async () => {
    const { status, stderr, root } = await imported([
      entry('/kept', { headers: { 'set-cookie': 'id=s3cret' } }),
      ...[1, 2, 3, 4].map((n) => entry(`/blocked/${n}?token=s3cret`, { status: 0 })),
      entry('data:image/png;base64,AAAA'),
      entry('wss://shop.test/live', { status: 101 }),
      entry('/live', { status: 101 }),
      entry('/no-content', { content: { size: 12 } }),
      entry('/not-modified', { status: 304, content: {} }),
      entry('/cut', { content: { size: 2_000_000, text: 'x'.repeat(1024 * 1024) } }),
    ])

    expect([status, savedMappings(root).length]).toEqual([0, 1])
    expect(stderr.replace(/\S*mappings\S*/, 'FILE')).toMatchInlineSnapshot(`
      "warning: skipped 4 requests: no reply (blocked, cancelled or failed)
        GET https://shop.test/blocked/1
        GET https://shop.test/blocked/2
        GET https://shop.test/blocked/3
        and 1 more
      warning: skipped 2 requests: not an http or https URL
        data:image/png;base64,AAAA
        wss://shop.test/live
      warning: skipped 1 request: a switch to another protocol, such as WebSocket
        GET https://shop.test/live
      warning: skipped 1 request: the body is not in the file; export the HAR with content
        GET https://shop.test/no-content
      warning: skipped 1 request: answered from the browser's cache; disable the cache and export again
        GET https://shop.test/not-modified
      warning: skipped 1 request: the browser kept only the first megabyte of the body
        GET https://shop.test/cut
      warning: FILE holds what looks like a credential: the response header set-cookie
      "
    `)
  })

  describe('with several hosts', () => {
    const entries = ['/', '/a', 'https://cdn.test/b', 'https://cdn.test/', 'https://shop.test:8443/a', '/c'].map(
      (url) => entry(url),
    )

    test('binds a stub to its host only where a busier host has the same path', async () => {
      const { stdout, serve } = await imported(entries)
      const api = await serve()
      const from = async (Host: string, path: string) => (await call(api.url + path, { headers: { Host } })).text

      expect(stdout).toContain('They are from shop.test (3), cdn.test (2), shop.test:8443 (1)')
      expect(await textsOf(api, '/', '/', '/a', '/b')).toEqual(['/', '/', '/a', 'https://cdn.test/b'])
      expect(await from('cdn.test', '/')).toBe('https://cdn.test/')
      expect([await from('shop.test', '/a'), await from('shop.test:8443', '/a')]).toEqual([
        '/a',
        'https://shop.test:8443/a',
      ])
    })

    test('takes only those that are named', async () => {
      const { root } = await imported(entries, '--only-hosts', 'CDN.test')
      expect(savedMappings(root).map(({ request }) => request)).toEqual([
        { method: 'GET', url: '/b' },
        { method: 'GET', url: '/' },
      ])
      expect(await imported(entries, '--only-hosts', 'cnd.test')).toMatchObject({
        status: 1,
        stderr: expect.stringContaining('nothing to import from cnd.test; its hosts are shop.test (3), '),
      })
    })
  })

  test.each(['utf8', 'utf16le'])('reads %s with a byte order mark', async (encoding) => {
    const { serve } = await imported(
      Buffer.from(`\ufeff${harOf([entry('/a', { content: { text: 'é"]}\\' } })])}`, encoding),
    )
    expect(await textsOf(await serve(), '/a')).toEqual(['é"]}\\'])
  })

  const two = harOf([entry('/a'), entry('/b', { content: { text: 'Zoë' } })])

  test.each([
    ['is cut short', two.slice(0, -60), /in\.har:\d+:\d+: /],
    ['has a broken entry', two.replace('"Zoë"', 'Zoë'), /in\.har:43:21: /],
    ['is in a code page', Buffer.from(two, 'latin1'), /in\.har:43:24: the byte 0xEB is not valid UTF-8/],
    [
      'has an entry without a URL',
      harOf([entry('/a'), { request: { method: 'GET' } }]),
      /:30:7 at \/log\/entries\/1\/request: .*`url` is missing/,
    ],
    [
      'has a method that is none',
      harOf([entry('/', { request: { method: 'GET ' } })]),
      /expected a method such as GET/,
    ],
    ['is other JSON', '{"mappings":[]}', /is not a HAR file/],
    ['is empty', '', /in\.har:1:1: /],
    ['has no entries', harOf([]), /has nothing to import/],
    ['is compressed', gzipSync(two), /is compressed; unpack it first/],
  ])('refuses a file that %s, and writes nothing', async (_, har, message) => {
    const { status, stderr, root } = await imported(har)
    expect(stderr).toMatch(message)
    expect([status, existsSync(join(root, 'mappings'))]).toEqual([1, false])
  })

  test('takes a file that is larger than its heap', async () => {
    const root = scratchFolder()
    const content = { encoding: 'base64', mimeType: 'image/png', text: Buffer.alloc(1_500_000, 7).toString('base64') }
    const file = openSync(join(root, 'in.har'), 'w')
    for (let n = 0; n < 50; n++)
      writeSync(file, (n ? ',' : '{"log":{"entries":[') + JSON.stringify(entry(`/${n}`, { content })))
    writeSync(file, ']}}')
    closeSync(file)

    const program = new Program(process.execPath, ['--max-old-space-size=64', CLI, 'import', 'in.har'], { cwd: root })

    expect(await program.exited).toBe(0)
    expect(readdirSync(join(root, '__files'))).toHaveLength(50)
  })
})

test('the entries are found whatever stands in and around them', () => {
  const object = fc.dictionary(fc.oneof(fc.string(), fc.constantFrom('log', 'entries')), fc.jsonValue())
  holds(
    fc.property(fc.array(object), object, object, fc.constantFrom(0, 1), (entries, inLog, atTop, indent) => {
      const json = Buffer.from(
        JSON.stringify({ ...atTop, log: { ...inLog, entries }, z: { entries: [{}] } }, null, indent),
      )
      const found = findEntrySpans(json).map(({ start, end }) => JSON.parse(json.toString('utf8', start, end)))
      expect(JSON.stringify(found)).toBe(JSON.stringify(entries))
    }),
  )
})
