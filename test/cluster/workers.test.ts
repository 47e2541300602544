import { Agent } from 'node:https'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { runCli } from '../support/processes.ts'
import { call, scratchFolder, testUpstream } from '../support/servers.ts'
import { countAt, eventually, loop, nodeProcess, tally, textAt } from './nodes.ts'
import { describeOnRedis, testRedis } from './redis.ts'

const PID_EXTENSION = `export default {
  name: 'pid',
  requestFilter: (request) => (request.path === '/pid' ? { body: String(process.pid) } : undefined),
}`

function isRunning(pid: number) {
  try {
    return process.kill(pid, 0)
  } catch {
    return false
  }
}

/** Each call is on a new connection, and those go to the workers in turn. */
async function workersAt(url: string) {
  const pids = new Set<number>()
  const agent = url.startsWith('https:') && new Agent({ rejectUnauthorized: false })
  for (let at = 0; at < 12; at++) pids.add(Number((await call(`${url}/pid`, { agent })).text))
  return [...pids].sort()
}

function startWorkers(store, count: number, ...flags: string[]) {
  const extension = join(scratchFolder({ 'pid.mjs': PID_EXTENSION }), 'pid.mjs')
  return nodeProcess(store, '--workers', `${count}`, '--extensions', extension, ...flags)
}

test.for([
  ['2', '--workers needs --store'],
  ['0', '--workers: expected a number from 1 to 256, not "0"'],
  ['many', '--workers: expected a number from 1 to 256, not "many"'],
])('--workers %s without a store is refused', async ([count, message]) => {
  expect(await runCli('--workers', count)).toMatchObject({ status: 1, stderr: expect.stringContaining(message) })
})

describeOnRedis('--workers', (redis) => {
  test('serves both ports from every worker, as one server, and prints the start-up text once', async () => {
    const server = await startWorkers(redis.newStore(), 3, '--https-port', '0')
    const workers = await workersAt(server.url)
    const [, httpsPort] = await server.prints(/^https-port: +(\d+)$/m)
    expect(workers).toHaveLength(3)
    expect(await workersAt(`https://127.0.0.1:${httpsPort}`)).toEqual(workers)

    await server.admin.importStubs({ mappings: loop('/loop', 2) })
    const replies = await Promise.all(Array.from({ length: 60 }, () => textAt(server, '/loop')))
    expect([tally(replies), await countAt(server, '/loop')]).toEqual([{ 0: 30, 1: 30 }, 60])

    expect(await server.stop('SIGTERM')).toBe(0)
    expect([server.stdout.match(/Stubwire is serving/g).length, server.stderr]).toEqual([1, ''])
    expect(workers.filter(isRunning)).toEqual([])
  })

  test('replaces workers that die, on the same port, and stops them all at /__admin/shutdown', async () => {
    const server = await startWorkers(redis.newStore(), 2, '--verbose')
    const dead = await workersAt(server.url)
    for (const pid of dead) process.kill(pid, 'SIGKILL')
    await server.prints(/(The worker \d+ is ready.*){4}/s)
    const workers = await workersAt(server.url)
    expect(workers.filter((pid) => !dead.includes(pid))).toHaveLength(2)
    expect(server.stderr).toContain(`The worker ${dead[0]} ended with SIGKILL; starting another`)

    await call(`${server.url}/__admin/shutdown`, { method: 'POST' })
    expect(await server.exited).toBe(0)
    expect([workers.filter(isRunning), server.stdout.match(/Stubwire is serving/g).length]).toEqual([[], 1])
  })

  test('keeps trying to replace a worker while Redis is away', async () => {
    const own = await testRedis()
    const server = await startWorkers(own.newStore(), 1)
    const [dead] = await workersAt(server.url)
    await own.kill()
    process.kill(dead, 'SIGKILL')
    await server.prints(/ended with status 1/)
    await own.start()
    await eventually(async () => expect(await workersAt(server.url)).toHaveLength(1))
  })

  test('leaves no worker behind when the first process is killed', async () => {
    const server = await startWorkers(redis.newStore(), 2)
    // The workers share its output, which therefore ends only when they have.
    await server.stop('SIGKILL')
    await expect(call(server.url)).rejects.toThrow('ECONNREFUSED')
  })

  test('stops at a signal that comes while the first worker is starting, and starts no other', async () => {
    const { store, storePrefix } = redis.newStore()
    const rootDir = scratchFolder({
      'signal.mjs': `console.error(process.pid)
        process.kill(process.ppid, 'SIGTERM')
        await new Promise((done) => setTimeout(done, 3_600_000))`,
    })
    const flags = ['--workers', '3', '--store', store, '--store-prefix', storePrefix, '--root-dir', rootDir]

    const ended = await runCli(...flags, '--port', '0', '--extensions', join(rootDir, 'signal.mjs'))

    expect(ended).toMatchObject({ status: 0, stdout: '', stderr: expect.stringMatching(/^\d+\n$/) })
    expect(isRunning(Number(ended.stderr))).toBe(false)
  })

  test('reports once what keeps it from starting', async () => {
    const { store, storePrefix } = redis.newStore()
    const flags = ['--workers', '3', '--store', store, '--store-prefix', storePrefix, '--root-dir', scratchFolder()]
    const taken = await runCli(...flags, '--port', `${(await testUpstream()).port}`)
    expect(taken).toMatchObject({ status: 1, stdout: '', stderr: expect.stringMatching(/^stubwire: .*in use.*\n$/) })
    expect((await runCli(...flags, '--port', '0', '--enable-browser-proxying')).stderr).toContain('needs --ca-keystore')
  })
})
