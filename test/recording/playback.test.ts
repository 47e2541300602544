import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib'
import { expect, onTestFinished, test } from 'vitest'
import { startWireMock } from '../support/processes.ts'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'
import { record } from './support.ts'

const TEXT = Buffer.from('Zoë pays 5 €\r\n')
const ALL_BYTES = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))
const typed = (type: string) => ({ 'Content-Type': type })
const encoded = (encoding: string, sent: Buffer) => ({
  headers: { ...typed('text/plain'), 'Content-Encoding': encoding },
  sent,
  body: TEXT,
})

/** What the service sends, by path. `sent` is its body on the wire, where that is not `body`. */
const REPLIES = {
  '/utf-8': { headers: typed('text/plain; charset=utf-8'), body: TEXT },
  '/no-charset': { headers: typed('text/plain'), body: TEXT },
  '/no-type': { headers: {}, body: TEXT },
  '/bom': { headers: typed('application/json'), body: Buffer.from('\ufeff{ "n": 1.0, "big": 9007199254740993 }') },
  '/latin-1': { headers: typed('text/html; charset=iso-8859-1'), body: Buffer.from('Zoë', 'latin1') },
  '/mislabelled': { headers: typed('text/plain; charset=iso-8859-1'), body: TEXT },
  '/utf-16': { headers: typed('text/xml; charset=utf-16'), body: Buffer.from('\ufeff<é/>', 'utf16le') },
  '/utf-16-of-ascii': { headers: typed('text/plain; charset=utf-16le'), body: Buffer.from('ab', 'utf16le') },
  '/shift-jis': { headers: typed('text/plain; charset=shift_jis'), body: Buffer.from('93fa967b', 'hex') },
  '/binary': { headers: typed('image/png'), body: ALL_BYTES },
  '/archive': { headers: typed('application/gzip'), body: gzipSync(TEXT) },
  '/gzip': encoded('gzip', gzipSync(TEXT)),
  '/deflate': encoded('deflate', deflateSync(TEXT)),
  '/raw-deflate': encoded('deflate', deflateRawSync(TEXT)),
  '/brotli': encoded('br', brotliCompressSync(TEXT)),
  '/twice': encoded('gzip, br', brotliCompressSync(gzipSync(TEXT))),
  '/unknown-encoding': { headers: { ...typed('text/plain'), 'Content-Encoding': 'zstd' }, body: ALL_BYTES },
  '/braces': { headers: typed('text/html'), body: Buffer.from('<p>{{request.method}} {{#broken}}</p>') },
  '/braces-in-headers': {
    headers: { ...typed('text/plain'), 'X-Url': "/{{request.method}}/\\{{{'é", 'Set-Cookie': ['a={{#b}}', 'c=&'] },
    body: Buffer.from('{{request.url}}'),
  },
  '/braces-beside-bytes': { headers: { ...typed('image/png'), 'X-Url': '{{now}}' }, body: ALL_BYTES },
  '/empty': { status: 204, headers: {}, body: Buffer.alloc(0) },
  '/error': { status: 503, headers: { 'Set-Cookie': ['a=1', 'b=2'], 'Retry-After': '5' }, body: TEXT },
}

const json = (value) => ({ json: value, headers: typed('application/json') })

/** Requests that must each get their own reply back, though the pattern of one may be wide enough for another. */
const REQUESTS = [
  ['/q?page=1&size=5'],
  ['/q?page=1'],
  ['/q?page=1&page=2'],
  ['/q'],
  ['/q?name=Zo%C3%AB+%26+co&empty='],
  ['/caf%C3%A9/a%20b'],
  ['/h', { headers: { 'X-Tenant': 'north' } }],
  ['/h'],
  ['/j', json({ a: 1, b: [1, 2] })],
  ['/j', json({ a: 1, b: [2, 1] })],
  ['/j', json({ a: 1 })],
  ['/j', { method: 'POST' }],
  ['/x', { body: '<a>é</a>', headers: typed('text/xml; charset=utf-8') }],
  ['/x', { body: '{not json', headers: typed('application/json') }],
  ['/l', { body: Buffer.from('Zoë', 'latin1'), headers: typed('text/plain; charset=iso-8859-1') }],
  ['/b', { body: ALL_BYTES, headers: typed('application/octet-stream') }],
  ['/z', { body: gzipSync('zipped'), headers: { ...typed('text/plain'), 'Content-Encoding': 'gzip' } }],
  ['/repeated'],
  ['/repeated'],
]

/** Records all of the above, with the bodies inline and then in files, and stops the service. */
async function recordedFolder(extractBodyCriteria = { textSizeThreshold: 0, binarySizeThreshold: 0 }): Promise<string> {
  const [rootDir, counts] = [scratchFolder(), { replies: 0 }]
  const upstream = await testUpstream(({ url }, reply) => {
    const {
      status = 200,
      headers,
      body,
      sent = body,
    } = REPLIES[url.replace('/file', '')] ?? { body: `${counts.replies++}` }
    reply.writeHead(status, headers).end(sent)
  })
  const api = await testServer({ rootDir })
  const paths = Object.keys(REPLIES)
  await record(api, upstream, [...paths, ...REQUESTS], { captureHeaders: { 'X-Tenant': {} } })
  await record(
    api,
    upstream,
    paths.map((path) => `/file${path}`),
    { extractBodyCriteria },
  )
  await upstream.stop()
  expect(api.logged).toEqual([])
  return rootDir
}

async function expectPlayback(url: string): Promise<void> {
  // Jetty respells a charset.
  const plain = (value) => `${value}`.toLowerCase().replaceAll(' ', '')
  for (const [path, { status = 200, headers, body, sent }] of Object.entries(REPLIES)) {
    for (const place of [path, `/file${path}`]) {
      const reply = await call(url + place)
      expect.soft([place, reply.status, reply.bytes.toString('hex')]).toEqual([place, status, body.toString('hex')])
      for (const [name, value] of Object.entries(headers)) {
        const expected = sent && name === 'Content-Encoding' ? undefined : value
        expect.soft(plain(reply.headers[name.toLowerCase()]), `${name} of ${place}`).toBe(plain(expected))
      }
    }
  }
  const played = []
  for (const [path, options] of REQUESTS) played.push((await call(url + path, options)).text)
  expect(played).toEqual(REQUESTS.map((_, at) => `${at}`))
}

test.each([false, true])(
  'what is recorded plays back the same (global templating: %s)',
  async (globalResponseTemplating) => {
    await expectPlayback((await testServer({ rootDir: await recordedFolder(), globalResponseTemplating })).url)
  },
)

describeWith(['java'], 'on the real WireMock', () => {
  test.each([
    [[], undefined],
    // In this mode WireMock damages every binary body file, its own recordings' too.
    [['--global-response-templating'], { textSizeThreshold: 0 }],
  ])('what is recorded plays back the same with %j', async (flags, extracted) => {
    const wireMock = await startWireMock('--root-dir', await recordedFolder(extracted), ...flags)
    onTestFinished(async () => void (await wireMock.stop('SIGKILL')))
    await expectPlayback(wireMock.url)
  })
})
