import cluster, { type Worker } from 'node:cluster'
import { once } from 'node:events'
import { setTimeout as sleep } from 'node:timers/promises'
import { SetupError } from '../model/errors.ts'
import type { Log } from '../model/services.ts'
import { createLog } from '../server/log.ts'
import type { Options } from '../server/read-options.ts'
import type { RunningServer } from '../server/running-server.ts'
import { bind } from '../transport/bind.ts'
import { withDefaults } from '../transport/options.ts'
import { interrupted, print } from './terminal.ts'

const MAX_WORKERS = 256
const PORTS_VARIABLE = 'STUBWIRE_WORKER_PORTS'
/** How long to wait before replacing a worker that could not start, as when Redis is away. */
const RESTART_PAUSE_MILLIS = 1000

type Ports = Pick<Options, 'port' | 'httpsPort'>

/** What a worker tells the first process, which in turn only ever says `stop`. */
type Report = { ready: string } | 'shutdown'

/** Starts a server, and gives it with its start-up text. */
type Start = (options: Options) => Promise<{ server: RunningServer; text: string }>

/** `--workers`: the first process only hands out connections and keeps the workers going, and each of those is a node. */
export async function serveWithWorkers(given: unknown, options: Options, start: Start): Promise<number> {
  const ports = process.env[PORTS_VARIABLE]
  if (cluster.isWorker && ports) return work({ ...options, ...(JSON.parse(ports) as Ports) }, start)
  const count = readCount(given, options)
  return new Supervisor(await choosePorts(options), createLog(options.log, options.verbose ?? false)).run(count)
}

function readCount(given: unknown, { store, enableBrowserProxying, caKeystore }: Options): number {
  const count = /^\d+$/.test(String(given)) ? Number(given) : 0
  if (count < 1 || count > MAX_WORKERS)
    throw new SetupError(`--workers: expected a number from 1 to ${MAX_WORKERS}, not ${JSON.stringify(given)}`)
  if (store === undefined)
    throw new SetupError('--workers needs --store redis://HOST:PORT, through which the workers share their state')
  if (enableBrowserProxying && caKeystore === undefined)
    throw new SetupError('--workers with --enable-browser-proxying needs --ca-keystore, so that all have one authority')
  return count
}

/** Turns port 0 into a real one, which then stays the same even if every worker has to be replaced. */
async function choosePorts({ port, httpsPort, bindAddress }: Options): Promise<Ports> {
  const [http, https] = await Promise.all(
    [port, httpsPort].map((wanted) =>
      wanted === 0 ? bind(withDefaults({ port: 0, bindAddress }), (socket) => socket.destroy()) : undefined,
    ),
  )
  await Promise.all([http?.close(), https?.close()])
  return { port: http?.port ?? port, httpsPort: https?.port ?? httpsPort }
}

async function work(options: Options, start: Start): Promise<number> {
  const report = (message: Report): Promise<unknown> => new Promise((sent) => process.send?.(message, sent))
  let isDismissed = false
  const dismissal = Promise.race([interrupted(), once(process, 'message')]).then(() => {
    isDismissed = true
  })
  const { server, text } = await start(options)
  await report({ ready: text })
  void dismissal.then(server.stop)
  await server.stopped
  if (!isDismissed) await report('shutdown')
  return 0
}

class Supervisor {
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
    const others = text === undefined ? [] : Array.from({ length: count - 1 }, () => this.#fork())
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
