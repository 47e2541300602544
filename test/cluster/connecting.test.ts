import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, onTestFinished, test, vi } from 'vitest'
import { startServer } from '../../src/server/start-server.ts'
import { makeLocalhostIdentity } from '../../src/transport/tls/certificate.ts'
import { CLI, runCli } from '../support/processes.ts'
import { scratchFolder, testServer } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'
import { healthTurns, nodeProcess, stub, textAt } from './nodes.ts'
import { testRedis } from './redis.ts'

test.for([
  [{ store: 'http://user:hunter2@127.0.0.1' }, 'The option store: expected the form redis'],
  [{ store: 'redis://:hunter2@127.0.0.1/zero' }, 'The option store: expected the form redis'],
  [{ store: 'redis://:hunter2#@127.0.0.1' }, 'with the password URL-encoded'],
  [{ storePrefix: 'mine' }, 'The option storePrefix: this needs a store'],
  [{ storePrefix: 'a b' }, 'The option storePrefix: expected up to 128 letters'],
])('the options %j are refused', async ([options, message]) => {
  const error = await startServer(options).catch((thrown) => thrown)
  expect(error.message).toContain(message)
  expect(error.message).not.toContain('hunter2')
})

test('the command loads no Redis code unless it is asked to', () => {
  const loaded = new Set(['cli.js'])
  const codeOf = (name: string) => readFileSync(join(dirname(CLI), name), 'utf8')
  for (const name of loaded)
    for (const [, other] of codeOf(name).matchAll(/^import .*"\.\/(.+)";$/gm)) loaded.add(other)
  const withRedis = readdirSync(dirname(CLI)).filter((name) => name.endsWith('.js') && /evalsha/.test(codeOf(name)))
  expect([withRedis.length > 0, loaded.size > 1]).toEqual([true, true])
  expect(withRedis.filter((name) => loaded.has(name))).toEqual([])
})

describeWith(['redis-server'], 'connecting to Redis', () => {
  const run = (url: string) => runCli('--port', '0', '--root-dir', scratchFolder(), '--store', url)

  test('takes a password, and never prints it', async () => {
    const redis = await testRedis(() => ['--requirepass', 'hunter2/@'])
    const withPassword = (password: string) => redis.url.replace('//', `//:${encodeURIComponent(password)}@`)
    const node = await nodeProcess({ store: withPassword('hunter2/@'), storePrefix: 'a' }, '--verbose')
    const refused = await run(withPassword('hunter2'))
    expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/^stubwire: Redis at .* WRONGPASS.*\n$/) })
    expect((await run(redis.url)).stderr).toContain('NOAUTH')
    await redis.kill()
    await healthTurns(503, node)
    expect(refused.stderr + node.stdout + node.stderr + (await textAt(node, '/__admin/health'))).not.toContain(
      'hunter2',
    )
  })

  test('works under TLS, with a certificate that is trusted', async () => {
    const { cert, key } = makeLocalhostIdentity()
    const folder = scratchFolder({ 'cert.pem': cert, 'key.pem': key })
    const files = ['--tls-cert-file', join(folder, 'cert.pem'), '--tls-key-file', join(folder, 'key.pem')]
    const redis = await testRedis((port) => [
      '--port',
      '0',
      '--tls-port',
      `${port}`,
      '--tls-auth-clients',
      'no',
      ...files,
    ])
    const store = redis.url.replace('redis:', 'rediss:')
    expect(await run(store)).toMatchObject({ status: 1, stderr: expect.stringMatching(/self.signed certificate/) })

    vi.stubEnv('NODE_EXTRA_CA_CERTS', join(folder, 'cert.pem'))
    onTestFinished(() => void vi.unstubAllEnvs())
    const node = await nodeProcess({ store, storePrefix: 'a' })
    await node.admin.addStub(stub('/a'))
    expect(await textAt(node, '/a')).toBe('/a')
  })

  test('keeps to its prefix, which is stubwire by default', async () => {
    const redis = await testRedis()
    const node = await testServer({ store: redis.url })
    await (await node.namespace()).stubFor(stub('/a'))
    await textAt(node, '/a')
    expect(new Set((await redis.command('keys', '*')).map((key) => key.split(':')[0]))).toEqual(new Set(['stubwire']))
  })

  test('fails in one line if the database or the server is not there', async () => {
    const redis = await testRedis()
    await expect(startServer({ store: `${redis.url}/99` })).rejects.toThrow('DB index is out of range')
    await redis.kill()
    const place = `127.0.0.1:${redis.port}`
    expect(await run(redis.url)).toEqual({
      status: 1,
      stdout: '',
      stderr: `stubwire: Redis at ${place} cannot be used: connect ECONNREFUSED ${place}\n`,
    })
  })
})
