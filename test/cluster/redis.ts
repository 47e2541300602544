import { randomUUID } from 'node:crypto'
import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { Redis } from 'ioredis'
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest'
import { freePort } from '../conformance/lib/launch.mjs'
import { Program } from '../support/processes.ts'
import { describeWith } from '../support/tools.ts'

/** A redis-server of the tests' own, on loopback. It can be stopped and started again on the same port. */
export class RedisServer {
  port: number
  #program: Program
  #folder: string

  /** @param flagsFor More flags, given the port. */
  constructor(private readonly flagsFor: (port: number) => string[] = () => []) {}

  get url() {
    return `redis://127.0.0.1:${this.port}`
  }

  /** The options of a store that no other test uses. */
  newStore() {
    return { store: this.url, storePrefix: randomUUID() }
  }

  async start() {
    this.port ??= await freePort()
    this.#folder ??= mkdtempSync(join(tmpdir(), 'stubwire-redis-'))
    const flags = ['--port', `${this.port}`, '--bind', '127.0.0.1', '--dir', this.#folder, '--save', '']
    this.#program = new Program('redis-server', [...flags, ...this.flagsFor(this.port)])
    await this.#program.prints(/Ready to accept connections/)
    return this
  }

  kill() {
    return this.#program.stop('SIGKILL')
  }

  freeze() {
    this.#program.child.kill('SIGSTOP')
  }

  thaw() {
    this.#program.child.kill('SIGCONT')
  }

  async command(name: string, ...args) {
    const client = new Redis(this.port, '127.0.0.1', { protocol: 2 })
    return client.call(name, ...args).finally(() => client.disconnect())
  }

  /** How many times clients have run a script. */
  async scriptsRun() {
    const counts = (await this.command('info', 'commandstats')).matchAll(/cmdstat_eval(?:sha)?:calls=(\d+)/g)
    return [...counts].reduce((sum, [, calls]) => sum + Number(calls), 0)
  }

  async dispose() {
    await this.kill()
    rmSync(this.#folder, { recursive: true, force: true })
  }
}

/** A Redis for one test, which may do with it as it likes. */
export async function testRedis(flagsFor?: (port: number) => string[]) {
  const redis = await new RedisServer(flagsFor).start()
  onTestFinished(() => redis.dispose())
  return redis
}

/** A `describe` whose tests share one Redis. */
export function describeOnRedis(title: string, body: (redis: RedisServer) => void) {
  describeWith(['redis-server'], title, () => {
    const redis = new RedisServer()
    beforeAll(async () => void (await redis.start()))
    afterAll(() => redis.dispose())
    body(redis)
  })
}

/** The same tests on each store. `newStore` gives the options of an empty one. */
export function describeOnBothStores(title: string, body: (newStore: () => object) => void) {
  describe(`${title}, in memory`, () => body(() => ({})))
  describeOnRedis(`${title}, in Redis`, (redis) => body(() => redis.newStore()))
}
