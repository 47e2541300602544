import cluster from 'node:cluster'
import { once } from 'node:events'
import { SetupError } from '../model/errors.ts'
import { createLog } from '../server/log.ts'
import type { Options } from '../server/read-options.ts'
import type { RunningServer } from '../server/running-server.ts'
import { bind } from '../transport/bind.ts'
import { withDefaults } from '../transport/options.ts'
import { PORTS_VARIABLE, type Ports, type Report, Supervisor } from './supervisor.ts'
import { interrupted } from './terminal.ts'

const MAX_WORKERS = 256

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
