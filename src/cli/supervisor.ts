import cluster, { type Worker } from 'node:cluster'
import { setTimeout as sleep } from 'node:timers/promises'
import type { Log } from '../model/services.ts'
import type { Options } from '../server/read-options.ts'
import { interrupted, print } from './terminal.ts'

/** Where a worker finds its `Ports`, as JSON. */
export const PORTS_VARIABLE = 'STUBWIRE_WORKER_PORTS'
/** How long to wait before replacing a worker that could not start, as when Redis is away. */
const RESTART_PAUSE_MILLIS = 1000

export type Ports = Pick<Options, 'port' | 'httpsPort'>

/** What a worker tells the first process, which in turn only ever says `stop`. */
export type Report = { ready: string } | 'shutdown'

/** Starts the workers, replaces one that ends, and stops them all at a signal or when one is told to shut down. */
export class Supervisor {
  /** Those that are ready. */
  readonly #serving = new Set<Worker>()
  readonly #starting = new Set<Worker>()
  readonly #stop = new AbortController()

  constructor(
    private readonly ports: Ports,
    private readonly log: Log,
  ) {}

  async run(count: number): Promise<number> {
    void interrupted().then(() => this.#stopAll())
    // One goes ahead, so that a broken folder or a taken port is reported once, and files are made once.
    const first = this.#fork()
    const text = await first.ready
    // Its report may arrive after a signal, and nothing would stop the workers that were started then.
    const others = text === undefined || this.#isStopping ? [] : Array.from({ length: count - 1 }, () => this.#fork())
    const workers = [first, ...others]
    const hasFailed = (await Promise.all(workers.map(({ ready }) => ready))).includes(undefined) && !this.#isStopping
    if (hasFailed) this.#stopAll()
    if (!this.#isStopping) print(text as string)
    await Promise.all(workers.map((worker) => this.#keepGoing(worker)))
    return hasFailed ? 1 : 0
  }

  get #isStopping(): boolean {
    return this.#stop.signal.aborted
  }

  async #keepGoing(first: Life): Promise<void> {
    for (let life = first; ; life = this.#fork()) {
      const ending = await life.ended
      if (this.#isStopping) return
      this.log.warn(`${ending}; starting another`)
      if ((await life.ready) === undefined)
        await sleep(RESTART_PAUSE_MILLIS, undefined, { signal: this.#stop.signal }).catch(() => {})
      if (this.#isStopping) return
    }
  }

  #fork(): Life {
    const worker = cluster.fork({ [PORTS_VARIABLE]: JSON.stringify(this.ports) })
    this.#starting.add(worker)
    // A message to a worker that is dying fails, and its end is dealt with anyway.
    worker.on('error', () => {})
    const ended = new Promise<string>((resolve) => {
      worker.process.once('close', (status, signal) => {
        this.#starting.delete(worker)
        this.#serving.delete(worker)
        resolve(`The worker ${worker.process.pid} ended with ${signal ?? `status ${status}`}`)
      })
    })
    const ready = new Promise<string>((resolve) => {
      worker.on('message', (report: Report) => {
        if (report === 'shutdown') return this.#stopAll()
        this.#starting.delete(worker)
        this.#serving.add(worker)
        this.log.debug(`The worker ${worker.process.pid} is ready.`)
        resolve(report.ready)
      })
    })
    return { ready: Promise.race([ready, ended.then(() => undefined)]), ended }
  }

  #stopAll(): void {
    this.#stop.abort()
    // Not a signal: after a Ctrl-C the workers have had one, and a second would cut their replies short.
    for (const worker of this.#serving) worker.send('stop')
    for (const worker of this.#starting) worker.process.kill('SIGKILL')
  }
}

interface Life {
  /** Its start-up text, or undefined if it ends before it is ready. */
  ready: Promise<string | undefined>
  /** How it ended. */
  ended: Promise<string>
}
