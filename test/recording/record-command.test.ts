import { rmSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { HeaderList } from '../../src/model/headers.ts'
import { withoutOrigin } from '../../src/recording/origin.ts'
import { eventually } from '../proxy/support.ts'
import { runCli, startCli } from '../support/processes.ts'
import { call, scratchFolder, testServer, testUpstream, writeFiles } from '../support/servers.ts'
import { countingUpstream, rulesFile, savedMappings, textsOf } from './support.ts'

async function recorder(target: string, ...flags: string[]) {
  const root = scratchFolder()
  const program = await startCli('record', target, '--root-dir', root, ...flags)
  onTestFinished(async () => void (await program.stop('SIGKILL')))
  return Object.assign(program, { root })
}

describe('stubwire record', () => {
  test.each([
    ['Enter', ({ child }) => child.stdin.write('\n')],
    ['SIGTERM, and not when its input ends', ({ child }) => child.kill('SIGTERM')],
    [
      'Ctrl-C, even if that comes twice',
      ({ child }) => child.kill('SIGINT') && setTimeout(() => child.kill('SIGINT'), 3),
    ],
    ['a shutdown through the admin API', ({ url }) => call(`${url}/__admin/shutdown`, { method: 'POST' })],
  ])('prints each exchange, and saves on %s', async (how, stop) => {
    const upstream = await countingUpstream()
    const program = await recorder(`${upstream.url}/`)
    if (how.includes('input ends')) program.child.stdin.end()

    expect(await textsOf(program, '/a?b=1', '/c', '/c')).toEqual(['1', '2', '3'])
    await program.prints(/^200 GET \/a\?b=1\n200 GET \/c\n200 GET \/c$/m)
    await stop(program)

    await program.prints(/^Saved 3 stubs to .*mappings$/m)
    if (!how.includes('twice')) expect(await program.exited).toBe(0)
    expect(program.stderr).toBe('')
    expect(upstream.received[0].url).toBe('/a?b=1')
    expect(await textsOf(await testServer({ rootDir: program.root }), '/a?b=1', '/c', '/c')).toEqual(['1', '2', '3'])
  })

  test.each([
    ['the whole reply, for clients with no cache', [], 200],
    ['a 304 if the stubs match on that header', ['--match-headers', 'if-none-match'], 304],
  ])('for a request that checks its cache, saves %s', async (_, flags, status) => {
    const upstream = await testUpstream(({ headers }, reply) =>
      reply.writeHead(headers['if-none-match'] ? 304 : 200).end(),
    )
    const program = await recorder(upstream.url, ...flags)

    await call(`${program.url}/a`, { headers: { 'If-None-Match': '"1"' } })
    await program.stop()

    expect(savedMappings(program.root)).toMatchObject([{ response: { status } }])
  })

  test('applies the rules, and warns of credentials without showing them', async () => {
    const upstream = await testUpstream(({ url }, reply) =>
      reply.writeHead(200, url === '/login' ? { 'Set-Cookie': 'id=s3cret' } : {}).end(),
    )
    const rules = rulesFile({ copiedHeaderNames: ['Authorization'] })
    const program = await recorder(upstream.url, '--import-config-file', rules, '--match-headers', 'X-Tenant')
    await textsOf(program, '/login', '/open')
    await call(`${program.url}/me`, { headers: { Authorization: 'Bearer s3cret', 'X-Tenant': 'north' } })

    expect(await program.stop()).toBe(0)

    expect(program.stderr.trim().split('\n')).toEqual([
      expect.stringMatching(
        /mappings.login-.*\.json holds what looks like a credential: the response header Set-Cookie$/,
      ),
      expect.stringMatching(
        /mappings.me-.*\.json holds what looks like a credential: the request header Authorization$/,
      ),
    ])
    expect(Object.keys(savedMappings(program.root)[1].request.headers)).toEqual(['X-Tenant', 'Authorization'])
  })

  test.each([
    [[], () => '/next?a=1'],
    [['--no-rewrite-origin-hostname'], (origin) => `${origin}/v1/next?a=1`],
  ])('with %j passes on and saves a redirect', async (flags, expected) => {
    const upstream = await testUpstream((_, reply) =>
      reply.writeHead(302, { Location: `${upstream.url}/v1/next?a=1` }).end(),
    )
    const program = await recorder(`${upstream.url}/v1`, ...flags)

    expect((await call(`${program.url}/a`)).headers.location).toBe(expected(upstream.url))
    await program.stop()

    expect(savedMappings(program.root)[0].response.headers.Location).toBe(expected(upstream.url))
  })

  test('keeps the recording if it cannot be saved, and tries again on Enter', async () => {
    const program = await recorder((await countingUpstream()).url)
    await textsOf(program, '/a')
    rmSync(join(program.root, 'mappings'), { recursive: true })
    writeFiles(program.root, { mappings: 'a file, where the folder should be' })

    program.child.stdin.write('\n')
    await eventually(() => expect(program.stderr).toMatch(/Cannot write.*\nThe recording goes on/))
    rmSync(join(program.root, 'mappings'))
    program.child.stdin.write('\n')

    expect(await program.exited).toBe(0)
    expect(savedMappings(program.root)).toHaveLength(1)
  })

  test.each([
    [[], {}, 'TARGET_URL is missing'],
    [['example.test'], {}, 'TARGET_URL must be an http:// or https:// URL'],
    [['http://127.0.0.1:1'], { mappings: 'a file' }, 'a file stands where a folder should be'],
  ])('refuses %j in a folder of %j', async (operands, files, message) => {
    const result = await runCli('record', ...operands, '--port', '0', '--root-dir', scratchFolder(files))
    expect(result).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) })
  })
})

test.each([
  ['Location', 'https://API.test:443/v1', '/'],
  ['Location', 'https://api.test/v1?a#b', '/?a#b'],
  ['Content-Location', 'https://api.test/v1/a', '/a'],
  ['Link', '<https://api.test/v1/a?p=2>; rel="next", <https://b.test/>', '</a?p=2>; rel="next", <https://b.test/>'],
  ['Set-Cookie', 'a=1; Domain=.api.test; Secure', 'a=1; Secure'],
  ['Location', 'https://api.test/v10', undefined],
  ['Location', 'https://api.test/v1//other.test/', undefined],
  ['Location', 'http://api.test/v1/a', undefined],
  ['Location', '../a', undefined],
  ['X-Next', 'https://api.test/v1/a', undefined],
])('without the origin https://api.test/v1, %s: %s becomes %s', (name, value, expected = value) => {
  expect(withoutOrigin(new HeaderList([name, value]), 'https://api.test/v1').raw).toEqual([name, expected])
})
