import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { describe, expect, test } from 'vitest'
import { runCli } from '../support/processes.ts'
import { call, scratchFolder, testCli, testUpstream } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'
import { secureUpstream, testAuthority, testForwardProxy } from './support.ts'

const authority = testAuthority()
const loopback = authority.issue('localhost', ['localhost', '127.0.0.1'])
const saved = (content: string) => join(scratchFolder({ 'store.pem': content }), 'store.pem')
const admin = (server, path: string) => call(`${server.url}/__admin${path}`, { method: 'POST' })

describe('the command', () => {
  test('with --proxy-all passes on what no stub matches, also after a reset', async () => {
    const upstream = await testUpstream()
    const root = scratchFolder({ 'mappings/own.json': { request: { url: '/own' }, response: { body: 'own' } } })
    const server = await testCli('--proxy-all', upstream.url, '--root-dir', root)

    for (const reset of ['/reset', '/mappings/reset']) {
      await admin(server, reset)
      expect([(await call(`${server.url}/own`)).text, (await call(server.url)).text]).toEqual(['own', 'from upstream'])
    }
  })

  test.each([
    [
      [],
      (port) => ({
        host: `127.0.0.1:${port}`,
        'user-agent': expect.stringMatching(/^Stubwire\//),
        'accept-encoding': 'br, gzip;q=0.5',
        connection: 'keep-alive',
      }),
    ],
    [
      [
        '--preserve-host-header',
        '--preserve-user-agent-proxy-header',
        '--supported-proxy-encodings',
        'gzip,deflate',
        '--disable-connection-reuse',
        '--max-http-client-connections',
        '1',
        '--allow-proxy-targets',
        '127.0.0.1',
      ],
      () => ({ host: 'shop.test', 'user-agent': 'mine', 'accept-encoding': 'gzip;q=0.5', connection: 'close' }),
    ],
  ])('with %j sends these headers', async (flags, expected) => {
    const upstream = await testUpstream()
    const server = await testCli('--proxy-all', upstream.url, ...flags)
    const headers = { Host: 'shop.test', 'User-Agent': 'mine', 'Accept-Encoding': 'br, gzip;q=0.5' }

    await Promise.all([call(server.url, { headers }), call(server.url, { headers })])

    expect(upstream.received.map((request) => ({ ...request.headers }))).toEqual(Array(2).fill(expected(upstream.port)))
  })

  test.each([
    [['--proxy-timeout', '50'], 504],
    [['--deny-proxy-targets', '127.0.0.1'], 500],
  ])('with %j answers %i for a silent service', async (flags, status) => {
    const server = await testCli('--proxy-all', (await testUpstream(() => {})).url, ...flags)
    expect((await call(server.url)).status).toBe(status)
  })

  test('with --record-mappings and --match-headers writes files that serve after a reset', async () => {
    const upstream = await testUpstream(({ headers }, reply) => reply.end(headers['x-tenant']))
    const server = await testCli('--proxy-all', upstream.url, '--record-mappings', '--match-headers', 'X-Tenant')
    const ask = async (tenant: string) => (await call(server.url, { headers: { 'X-Tenant': tenant } })).text

    await Promise.all([ask('north'), ask('south'), ask('north')])
    await upstream.stop()
    await admin(server, '/reset')

    expect([await ask('south'), await ask('north')]).toEqual(['south', 'north'])
    expect((await call(`${server.url}/__admin/mappings`)).json.meta.total).toBe(3)
  })

  test.each([
    [['--proxy-via', 'socks5://me:s3cret@127.0.0.1:1'], /^stubwire: --proxy-via must have the form [^3]*$/],
    [['--deny-proxy-targets', '10.0.0'], /"10.0.0" is not a proxy target/],
    [['--proxy-all', 'shop.test'], /--proxy-all: expected an http/],
  ])('refuses %j', async (flags, message) => {
    const result = await runCli('--port', '0', '--root-dir', scratchFolder(), ...flags)
    expect(result).toMatchObject({ status: 1, stderr: expect.stringMatching(message) })
  })
})

describe('--proxy-via', () => {
  const credentials = `Basic ${btoa('me:p@ss')}`

  test('sends plain requests to the proxy server', async () => {
    const [via, upstream] = [await testForwardProxy(), await testUpstream()]
    const server = await testCli('--proxy-all', upstream.url, '--proxy-via', `me:p%40ss@${via.address}`)

    expect((await call(`${server.url}/a?b`, { body: 'question' })).text).toBe('from upstream')
    expect([via.asked, `${upstream.received[0].body}`]).toEqual([
      [`POST ${upstream.url}/a?b ${credentials}`],
      'question',
    ])
  })

  test('opens one tunnel for HTTPS, and keeps its credentials from the service', async () => {
    const [via, upstream] = [await testForwardProxy(), await secureUpstream(loopback)]
    const server = await testCli('--proxy-all', upstream.url, '--proxy-via', `me:p%40ss@${via.address}`)

    for (const path of ['/a', '/b']) expect((await call(server.url + path)).text).toBe('from upstream')
    expect(via.asked).toEqual([`CONNECT 127.0.0.1:${upstream.port} ${credentials}`])
    expect(upstream.received[0].headers).not.toHaveProperty('proxy-authorization')
  })

  test('names a proxy server that refuses the tunnel', async () => {
    const [via, upstream] = [await testForwardProxy({ refusesTunnels: true }), await secureUpstream(loopback)]
    const server = await testCli('--proxy-all', upstream.url, '--proxy-via', via.address)
    const text = expect.stringContaining(`the proxy ${via.address} answered CONNECT with 407`)
    expect(await call(server.url)).toMatchObject({ status: 502, text })
  })
})

test('an HTTPS service is told its name, and gets the client certificate of --https-truststore', async () => {
  const upstream = await secureUpstream({ ...loopback, ca: authority.pem, requestCert: true }, ({ socket }, reply) =>
    reply.end(`${socket.getPeerCertificate().subject.CN} to ${socket.servername}`),
  )
  const { key, cert } = authority.issue('the mock')
  const flags = ['--proxy-all', `https://localhost:${upstream.port}`]
  const [known, unknown] = await Promise.all([
    testCli(...flags, '--https-truststore', saved(key + cert)),
    testCli(...flags),
  ])

  expect((await call(known.url)).text).toBe('the mock to localhost')
  expect((await call(unknown.url)).status).toBe(502)
})

describeWith(['curl'], 'curl --proxy', () => {
  async function curl(server, ...words: string[]): Promise<string> {
    const trusted = saved((await call(`${server.url}/__admin/certs/wiremock-ca.crt`)).text)
    const through = ['-sS', '--noproxy', '', '--proxy', server.url, '--cacert', trusted, '-w', ' %{http_code}\n']
    return (await promisify(execFile)('curl', [...through, ...words])).stdout.trim()
  }

  test('gets stubs for HTTP and HTTPS, and the real service for the rest, which can be recorded', async () => {
    const [plain, secure] = [await testUpstream(), await secureUpstream(loopback)]
    const root = scratchFolder({ 'mappings/own.json': { request: { url: '/own' }, response: { body: 'own' } } })
    const server = await testCli('--enable-browser-proxying', '--trust-all-proxy-targets', '--root-dir', root)

    const output = await curl(
      server,
      `${plain.url}/own`,
      `${secure.url}/own`,
      `${plain.url}/a`,
      `${secure.url}/__admin/b`,
    )

    expect(output.split('\n')).toEqual(['own 200', 'own 200', 'from upstream 200', 'from upstream 200'])
    const { mappings } = (await admin(server, '/recordings/snapshot')).json
    expect(mappings.map(({ request }) => request.url)).toEqual(['/__admin/b', '/a'])
  })

  test.each([
    ['is refused if nobody vouches for it', () => [], loopback, /certificate.* 502$/],
    [
      'is trusted through the trust store',
      () => ['--https-truststore', saved(authority.pem)],
      loopback,
      /upstream 200/,
    ],
    [
      'is refused for another name',
      () => ['--https-truststore', saved(authority.pem)],
      authority.issue('a', ['a.test']),
      /does not match.* 502$/,
    ],
    ['is trusted by --trust-proxy-target', () => ['--trust-proxy-target', 'LOCALHOST'], loopback, /upstream 200/],
    ['is refused if another host is trusted', () => ['--trust-proxy-target', 'a.test'], loopback, / 502$/],
    ['is not asked for without pass-through', () => ['--proxy-pass-through', 'false'], loopback, / 404$/],
  ])("a service's certificate %s", async (_, flags, identity, outcome) => {
    const [server, upstream] = [await testCli('--enable-browser-proxying', ...flags()), await secureUpstream(identity)]
    expect(await curl(server, `https://localhost:${upstream.port}/`)).toMatch(outcome)
  })

  test('meets the same authority after a restart with --ca-keystore', async () => {
    const file = join(scratchFolder(), 'authority')
    const flags = [
      '--enable-browser-proxying',
      '--ca-keystore',
      file,
      '--ca-keystore-password',
      'mine',
      '--ca-keystore-type',
      'pem',
    ]
    const servers = [await testCli(...flags), await testCli(...flags)]
    const [first, second] = await Promise.all(servers.map(({ url }) => call(`${url}/__admin/certs/wiremock-ca.crt`)))

    expect(second.text).toBe(first.text)
    expect(readFileSync(file, 'utf8')).toContain(first.text.trim())
  })
})
