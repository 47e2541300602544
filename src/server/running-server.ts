import { mkdirSync } from 'node:fs'
import { resolve } from 'node:path'
import { createAdminApi } from '../admin/admin-api.ts'
import { isLoopbackHost } from '../admin/guard.ts'
import type { AdminHost } from '../admin/route.ts'
import type { Engine } from '../engine/engine.ts'
import type { Plugin } from '../engine/plugin.ts'
import { diskError } from '../store/folder/disk-errors.ts'
import { type Listener, listen } from '../transport/listener.ts'
import { Dispatcher } from './dispatch.ts'
import { createEngine } from './engine-setup.ts'
import { listenerOptions, openAuthority } from './listener-setup.ts'
import type { Options } from './read-options.ts'
import type { Watcher } from './watcher.ts'

/** An engine behind its listeners. The command and the library both run one of these. */
export interface RunningServer {
  engine: Engine
  port: number | undefined
  httpsPort: number | undefined
  httpUrl: string | undefined
  httpsUrl: string | undefined
  /** Resolves once the server has stopped, whoever asked it to. */
  stopped: Promise<void>
  stop(): Promise<void>
}

/** The composition root. If anything fails, what was started is stopped again. */
export async function runServer(options: Options, morePlugins: Plugin[] = []): Promise<RunningServer> {
  const ownPorts = new Set<number>()
  const listeners: Listener[] = []
  const engine = await createEngine(options, ownPorts, morePlugins)
  const watcher = await watcherFor(engine, options)

  let requestStop = (): void => {}
  const stopped = new Promise<void>((begin) => {
    requestStop = begin
  }).then(async () => {
    await Promise.all(listeners.map((listener) => listener.close()))
    await watcher?.close()
    await engine.stop()
  })
  const stop = (): Promise<void> => {
    requestStop()
    return stopped
  }

  try {
    await engine.start()
    await watcher?.start()
    const authority = await openAuthority(options)
    const host: AdminHost = {
      startedAt: engine.config.now(),
      shutdown: requestStop,
      caCertificate: async () => authority?.certificate(),
    }
    const adminApi = createAdminApi(engine, host, {
      basicAuth: options.adminApiBasicAuth,
      requireHttps: options.adminApiRequireHttps ?? false,
      allowedOrigins: options.adminAllowOrigin ?? [],
      isLoopbackOnly: isLoopbackOnly(options),
    })
    const dispatcher = new Dispatcher(engine, adminApi)
    const wanted = listenerOptions(options, engine, dispatcher, authority)
    const open = async (scheme: 'http' | 'https'): Promise<number | undefined> => {
      if (!wanted[scheme]) return undefined
      const listener = await listen(wanted[scheme], dispatcher.handle)
      listeners.push(listener)
      ownPorts.add(listener.port)
      return listener.port
    }
    const port = await open('http')
    const httpsPort = await open('https')
    const urls = { httpUrl: urlOf('http', port, options), httpsUrl: urlOf('https', httpsPort, options) }
    return { engine, port, httpsPort, ...urls, stopped, stop }
  } catch (error) {
    await stop()
    throw error
  }
}

async function watcherFor(engine: Engine, { watch, rootDir }: Options): Promise<Watcher | undefined> {
  if (!watch || rootDir === undefined) return undefined
  const { Watcher } = await import('./watcher.ts')
  try {
    // Nothing can be watched for within a folder that is not there.
    mkdirSync(rootDir, { recursive: true })
  } catch (error) {
    throw diskError('write', rootDir, error)
  }
  return new Watcher(engine, resolve(rootDir))
}

export function isLoopbackOnly({ bindAddress }: Options): boolean {
  return bindAddress === undefined || isLoopbackHost(bindAddress)
}

function urlOf(scheme: string, port: number | undefined, { bindAddress = '0.0.0.0' }: Options): string | undefined {
  if (port === undefined) return undefined
  const isEverywhere = bindAddress === '0.0.0.0' || bindAddress === '::'
  const host = /^[^[]*:/.test(bindAddress) ? `[${bindAddress}]` : bindAddress
  return `${scheme}://${isEverywhere ? '127.0.0.1' : host}:${port}`
}
