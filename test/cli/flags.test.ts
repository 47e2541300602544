import { execFileSync } from 'node:child_process'
import { once } from 'node:events'
import { readFileSync } from 'node:fs'
import { connect as connectHttp2 } from 'node:http2'
import { request } from 'node:https'
import { connect } from 'node:net'
import { join } from 'node:path'
import { connect as connectTls } from 'node:tls'
import { expect, onTestFinished, test } from 'vitest'
import { CLI, Program } from '../support/processes.ts'
import { call, scratchFolder, testCli } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'

// The flags that recorded cases cover are not repeated here, nor those for proxying, recording and the store.

const folderWith = (response) => [
  '--root-dir',
  scratchFolder({ 'mappings/a.json': { request: { url: '/a' }, response } }),
]
const httpsPortOf = async (server) => Number((await server.prints(/^https-port: +(\d+)/m))[1])

async function callSecurely(port, path, options = {}) {
  const [reply] = await once(
    request({ host: '127.0.0.1', port, path, agent: false, rejectUnauthorized: false, ...options }).end(),
    'response',
  )
  return reply.resume().statusCode
}

/** All that the server sends to a client that writes `text` and then waits. */
async function sendRaw(port, text) {
  const socket = connect(port, '127.0.0.1')
  socket.write(text)
  return Buffer.concat(await socket.toArray()).toString()
}

test('--bind-address listens there alone', async () => {
  const server = await testCli('--bind-address', '127.0.0.2')
  expect((await call(`http://127.0.0.2:${server.port}/__admin/health`)).status).toBe(200)
  await expect(call(`${server.url}/__admin/health`)).rejects.toThrow('ECONNREFUSED')
})

test('--https-port works with no set-up, and --disable-http leaves it the only port', async () => {
  const server = new Program(process.execPath, [
    CLI,
    '--root-dir',
    scratchFolder(),
    '--https-port',
    '0',
    '--disable-http',
  ])
  onTestFinished(async () => void (await server.stop()))

  expect(await callSecurely(await httpsPortOf(server), '/__admin/health')).toBe(200)
  expect(server.stdout).not.toMatch(/^port:|http:\/\//m)
})

test('--admin-api-require-https, --admin-api-basic-auth and --admin-allow-origin guard the admin API', async () => {
  const guards = [
    '--admin-api-require-https',
    '--admin-api-basic-auth',
    'a:b',
    '--admin-allow-origin',
    'https://tools.example',
  ]
  const server = await testCli('--https-port', '0', ...guards)
  const port = await httpsPortOf(server)
  const from = (origin) => callSecurely(port, '/__admin/health', { auth: 'a:b', headers: { origin } })

  expect((await call(`${server.url}/__admin/health`, { auth: 'a:b' })).status).toBe(403)
  expect(await callSecurely(port, '/__admin/health')).toBe(401)
  expect([await from('https://tools.example'), await from('https://other.example')]).toEqual([200, 403])
})

test.for([
  [[], true, 'h2'],
  [['--disable-http2-plain'], false, 'h2'],
  [['--disable-http2-tls'], true, 'http/1.1'],
])('HTTP/2 with %j', async ([flags, isSpokenPlain, negotiated]) => {
  const server = await testCli('--https-port', '0', ...flags)
  const session = connectHttp2(server.url).on('error', () => {})
  const answered = await once(session.request({ ':path': '/__admin/health' }), 'response').then(
    () => true,
    () => false,
  )
  session.destroy()
  const socket = connectTls({
    port: await httpsPortOf(server),
    host: '127.0.0.1',
    rejectUnauthorized: false,
    ALPNProtocols: ['h2', 'http/1.1'],
  })
  await once(socket, 'secureConnect')
  socket.destroy()

  expect([answered, socket.alpnProtocol]).toEqual([isSpokenPlain, negotiated])
})

describeWith(['keytool', 'openssl'], 'key stores', () => {
  function makeIdentity(folder, name) {
    const [key, cert] = [join(folder, `${name}.key`), join(folder, `${name}.crt`)]
    const kind = [
      '-newkey',
      'ec',
      '-pkeyopt',
      'ec_paramgen_curve:P-256',
      '-nodes',
      '-addext',
      'subjectAltName=IP:127.0.0.1',
    ]
    execFileSync('openssl', ['req', '-x509', ...kind, '-subj', `/CN=${name}`, '-keyout', key, '-out', cert], {
      stdio: 'pipe',
    })
    return { keyPath: key, certPath: cert, key: readFileSync(key), cert: readFileSync(cert) }
  }
  const keytool = (...args) =>
    execFileSync('keytool', [...args, '-J-XX:TieredStopAtLevel=1', '-noprompt'], { stdio: 'pipe' })

  test('--https-keystore and --https-key serve a PEM pair', async () => {
    const own = makeIdentity(scratchFolder(), 'server')
    const server = await testCli('--https-port', '0', '--https-keystore', own.certPath, '--https-key', own.keyPath)
    expect(
      await callSecurely(await httpsPortOf(server), '/__admin/health', { ca: own.cert, rejectUnauthorized: true }),
    ).toBe(200)
  })

  test('JKS stores with their own passwords serve, and let in only trusted clients', async () => {
    const folder = scratchFolder()
    const [client, stranger] = [makeIdentity(folder, 'client'), makeIdentity(folder, 'stranger')]
    const [keys, trusted] = [join(folder, 'keys.jks'), join(folder, 'trusted.jks')]
    keytool(
      '-genkeypair',
      '-keyalg',
      'EC',
      '-dname',
      'CN=a',
      '-storetype',
      'JKS',
      '-keystore',
      keys,
      '-storepass',
      'store-pass',
      '-keypass',
      'key-pass',
    )
    keytool(
      '-importcert',
      '-file',
      client.certPath,
      '-storetype',
      'JKS',
      '-keystore',
      trusted,
      '-storepass',
      'trust-pass',
    )
    const server = await testCli(
      ...['--https-port', '0', '--https-keystore', keys, '--keystore-type', 'JKS', '--keystore-password', 'store-pass'],
      ...['--key-manager-password', 'key-pass', '--https-truststore', trusted, '--truststore-type', 'JKS'],
      ...['--truststore-password', 'trust-pass', '--https-require-client-cert'],
    )
    const as = async ({ key, cert }) =>
      callSecurely(await httpsPortOf(server), '/__admin/health', { key, cert }).catch(() => 'refused')

    expect([await as(client), await as(stranger), await as({})]).toEqual([200, 'refused', 'refused'])
  })
})

test.for([
  [[], '{{request.method}}', 'GET'],
  [['--local-response-templating'], '{{request.method}}', 'GET'],
  [['--global-response-templating'], 'GET', 'GET'],
  [['--global-response-templating', '--disable-response-templating'], '{{request.method}}', '{{request.method}}'],
])('templating with %j', async ([flags, unmarked, marked]) => {
  const body = '{{request.method}}'
  const server = await testCli(...flags, ...folderWith({ body }))
  await call(`${server.url}/__admin/mappings`, {
    json: { request: { url: '/b' }, response: { body, transformers: ['response-template'] } },
  })

  expect([(await call(`${server.url}/a`)).text, (await call(`${server.url}/b`)).text]).toEqual([unmarked, marked])
})

test('--seed repeats random helpers from one run to the next', async () => {
  const run = async () => {
    const server = await testCli(
      '--seed',
      '3',
      '--global-response-templating',
      ...folderWith({ body: '{{randomValue}}' }),
    )
    return (await call(`${server.url}/a`)).text
  }
  expect(await Promise.all([run(), run()]).then((texts) => new Set(texts))).toEqual(
    new Set([expect.stringMatching(/^\w{36}$/)]),
  )
})

test('an extension file can import stubwire where that is not installed', async () => {
  const source = `import { defineExtension, ok } from 'stubwire'
    export default defineExtension({ name: 'mine', requestFilter: (request) => request.path === '/a' ? request.with({ url: '/b' }) : ok(request.path) })`
  const server = await testCli('--extensions', join(scratchFolder({ 'mine.mjs': source }), 'mine.mjs'))

  expect((await call(`${server.url}/c`)).text).toBe('/c')
  expect((await call(`${server.url}/a`)).text).toContain('GET /b')
})

test('--extensions loads modules, and accepts the class names of those that are built in', async () => {
  const folder = scratchFolder({
    'mine.mjs':
      "export default { name: 'mine', responseTransformers: { sign: (r) => ({ ...r, body: r.body + '!' }) } }",
  })
  const builtIn = [
    'org.wiremock.grpc.GrpcExtensionFactory',
    'org.wiremock.extension.jwt.JwtExtensionFactory',
    'com.github.masonm.JwtMatcherExtension',
    'io.github.nilwurtz.GraphqlBodyMatcher',
    'org.wiremock.webhooks.Webhooks',
  ]
  const server = await testCli(
    '--extensions',
    [...builtIn, join(folder, 'mine.mjs')].join(),
    ...folderWith({ body: 'hi', transformers: ['sign'] }),
  )
  expect((await call(`${server.url}/a`)).text).toBe('hi!')
})

test.for([
  [[], false, true, false],
  [['--verbose'], true, true, false],
  [['--verbose', '--disable-request-logging'], false, false, false],
  [['--print-all-network-traffic'], false, true, true],
])('the log with %j', async ([flags, ...expected]) => {
  const server = await testCli('--unmatched-status', '501', ...flags, ...folderWith({ body: 'hi' }))
  await call(`${server.url}/a`)
  expect((await call(`${server.url}/b`)).status).toBe(501)
  await server.stop()

  const lines = [/GET \/a → 200/, /Z Request was not matched/, /HTTP\/1.1 200 OK/]
  expect(lines.map((line) => line.test(server.stdout))).toEqual(expected)
})

test.for(['--jetty-header-request-size', '--jetty-header-buffer-size'])(
  '%s limits the headers of a request',
  async (flag) => {
    const server = await testCli(flag, '2048', ...folderWith({}))
    const withHeaderOf = async (size) => (await call(`${server.url}/a`, { headers: { big: 'x'.repeat(size) } })).status
    expect([await withHeaderOf(1000), await withHeaderOf(3000)]).toEqual([200, 431])
  },
)

test('the other size limits name their flags when they are passed', async () => {
  const limits = [
    '--max-request-body-size',
    '1kb',
    '--jetty-header-response-size',
    '1kb',
    '--max-template-output',
    '1kb',
  ]
  const mappings = [
    { request: { url: '/headers' }, response: { headers: { big: 'x'.repeat(2000) } } },
    {
      request: { url: '/template' },
      response: { body: '{{randomValue length=2000}}', transformers: ['response-template'] },
    },
  ]
  const server = await testCli(...limits, '--root-dir', scratchFolder({ 'mappings/a.json': { mappings } }))

  expect(await call(server.url, { body: 'x'.repeat(2000) })).toMatchObject({
    status: 413,
    text: expect.stringContaining(limits[0]),
  })
  expect(await call(`${server.url}/headers`)).toMatchObject({ status: 500, text: expect.stringContaining(limits[2]) })
  expect(await call(`${server.url}/template`)).toMatchObject({ status: 500, text: expect.stringContaining(limits[4]) })
})

test('--max-request-journal-bytes and --max-namespaces bound what is kept', async () => {
  const server = await testCli(
    '--max-request-journal-bytes',
    '15kb',
    '--max-namespaces',
    '1',
    '--namespace-idle-timeout',
    '0',
  )
  for (const _ of [1, 2, 3]) await call(server.url, { body: 'x'.repeat(10_000) })

  expect((await call(`${server.url}/__admin/requests/count`, { json: {} })).json).toMatchObject({
    count: 1,
    droppedEntries: 2,
  })
  expect([(await call(`${server.url}/__ns/a/`)).status, (await call(`${server.url}/__ns/b/`)).status]).toEqual([
    404, 429,
  ])
})

test('--jetty-idle-timeout closes an idle connection, and --timeout one whose request does not end', async () => {
  const idle = await testCli('--jetty-idle-timeout', '200', '--jetty-accept-queue-size', '16', ...folderWith({}))
  const slow = await testCli('--timeout', '200', '--jetty-idle-timeout', '0')

  expect(await sendRaw(idle.port, 'GET /a HTTP/1.1\r\nHost: a\r\n\r\n')).toMatch(/^HTTP\/1.1 200/)
  expect(await sendRaw(slow.port, 'POST /a HTTP/1.1\r\nHost: a\r\nContent-Length: 9\r\n\r\nabc')).toMatch(
    /^HTTP\/1.1 408/,
  )
})

test('--jetty-stop-timeout lets a reply that is on its way finish', async () => {
  const content = Buffer.alloc(30_000_000)
  const server = await testCli(
    '--jetty-stop-timeout',
    '50000',
    '--root-dir',
    scratchFolder({ '__files/big.bin': content }),
  )
  const reply = await fetch(`${server.url}/big.bin`, { headers: { 'accept-encoding': 'identity' } })

  const stopped = server.stop()
  // Longer than the default allows.
  await new Promise((done) => setTimeout(done, 1500))

  expect([(await reply.arrayBuffer()).byteLength, await stopped]).toEqual([content.length, 0])
})
