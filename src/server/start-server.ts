import type { Backend } from '../client/backend.ts'
import { MockApi } from '../client/mock-api.ts'
import { copyJson } from '../dsl/json-input.ts'
import { wrapAdmin } from '../engine/admin/wrap-admin.ts'
import type { Engine } from '../engine/engine.ts'
import type { Admin } from '../model/admin.ts'
import type { ServerOptions } from './options.ts'
import { readOptions } from './read-options.ts'
import { Responders } from './responders.ts'
import { type RunningServer, runServer } from './running-server.ts'

/** A mock server in this process. */
export class MockServer extends MockApi {
  /** The port of `url`. */
  readonly port: number
  /** The HTTPS port, if `httpsPort` was given. */
  readonly httpsPort: number | undefined
  /** The base URL of that port. */
  readonly httpsUrl: string | undefined

  /** @internal */
  constructor(backend: Backend, { port, httpsPort, httpsUrl }: RunningServer) {
    super(backend)
    this.port = (port ?? httpsPort) as number
    this.httpsPort = httpsPort
    this.httpsUrl = httpsUrl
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
  const server = await runServer(readOptions(options), [responders.plugin])
  const { engine, httpUrl, httpsUrl, stop } = server
  const rootUrl = (httpUrl ?? httpsUrl) as string

  const backendOf = (url: string, admin: Admin, close: () => Promise<void>): Backend => ({
    url,
    admin: wrapAdmin(admin, (call) => call(admin).then(copyOf)),
    close,
    addResponder: (mapping, respond) => responders.add(admin, mapping, respond).then(copyOf),
    async openNamespace(name): Promise<Backend> {
      await engine.namespaces.use(name)
      return backendOf(`${rootUrl}/__ns/${name}`, namespaceAdmin(engine, name), () => engine.namespaces.remove(name))
    },
  })
  return new MockServer(backendOf(rootUrl, engine.root.admin, stop), server)
}

/** Finds the namespace anew for each call, as a call over HTTP would: that counts as a use, and makes it again if it is gone. */
function namespaceAdmin(engine: Engine, name: string): Admin {
  return wrapAdmin(engine.root.admin, async (call) => call((await engine.namespaces.use(name)).admin))
}

/** What a caller gets is theirs to change, as it is over HTTP. */
function copyOf<T>(result: T): T {
  return Buffer.isBuffer(result) ? (Buffer.from(result) as T) : copyJson(result)
}
