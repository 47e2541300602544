import type { Backend } from '../client/backend.ts'
import { MockApi } from '../client/mock-api.ts'
import type { Engine } from '../engine/engine.ts'
import type { Admin } from '../model/admin.ts'
import type { ServerOptions } from './options.ts'
import { readOptions } from './read-options.ts'
import { Responders } from './responders.ts'
import { runServer } from './running-server.ts'

/** A mock server in this process. */
export class MockServer extends MockApi {
  constructor(
    backend: Backend,
    /** The port of `url`. */
    readonly port: number,
    /** The HTTPS port, if `httpsPort` was given. */
    readonly httpsPort: number | undefined,
    /** The base URL of that port. */
    readonly httpsUrl: string | undefined,
  ) {
    super(backend)
  }
}

/**
 * Starts a mock server in this process, by default on a free loopback port.
 *
 * @example
 * await using api = await startServer()
 * await api.stubFor(get('/hello').willReturn(ok('world')))
 * await fetch(`${api.url}/hello`)
 */
export async function startServer(options: ServerOptions = {}): Promise<MockServer> {
  const responders = new Responders()
  const { engine, port, httpsPort, httpUrl, httpsUrl, stop } = await runServer(readOptions(options), [
    responders.plugin,
  ])
  const rootUrl = (httpUrl ?? httpsUrl) as string

  const backendOf = (url: string, admin: Admin, close: () => Promise<void>): Backend => ({
    url,
    admin,
    close,
    addResponder: (mapping, respond) => responders.add(admin, mapping, respond),
    async openNamespace(name): Promise<Backend> {
      await engine.namespaces.use(name)
      return backendOf(`${rootUrl}/__ns/${name}`, namespaceAdmin(engine, name), () => engine.namespaces.remove(name))
    },
  })
  return new MockServer(backendOf(rootUrl, engine.root.admin, stop), (port ?? httpsPort) as number, httpsPort, httpsUrl)
}

/** Finds the namespace anew for each call, as a call over HTTP would: that counts as a use, and makes it again if it is gone. */
function namespaceAdmin(engine: Engine, name: string): Admin {
  const methods = (Object.keys(engine.root.admin) as (keyof Admin)[]).map((method) => [
    method,
    async (...args: unknown[]) => Reflect.apply((await engine.namespaces.use(name)).admin[method], undefined, args),
  ])
  return Object.fromEntries(methods)
}
