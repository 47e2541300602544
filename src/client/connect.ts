import { AdminConnection, type ConnectOptions } from './admin-connection.ts'
import { segment } from './admin-paths.ts'
import type { Backend } from './backend.ts'
import { HttpAdmin } from './http-admin.ts'
import { MockApi } from './mock-api.ts'
import { refusalOf } from './refusal.ts'

/** Drives a Stubwire or a WireMock that is already running at this base URL. Nothing is sent until the first call. */
export function connect(url: string | URL, options?: ConnectOptions): MockApi {
  return new MockApi(backendOn(new AdminConnection(url, options)))
}

function backendOn(connection: AdminConnection): Backend {
  return {
    url: connection.url,
    admin: new HttpAdmin(connection),
    openNamespace: (name) => openNamespace(connection, name),
    close: async () => connection.close(),
  }
}

async function openNamespace(from: AdminConnection, name: string): Promise<Backend> {
  // Namespaces do not nest: one that is opened from another is its sibling.
  const rootUrl = from.url.replace(/\/__ns\/[^/]+$/, '')
  const encoded = segment(name)
  const callRoot = async (method: string, path: string): Promise<boolean> => {
    const root = from.to(rootUrl)
    const reply = await root.send({ method, path }).finally(() => root.close())
    if (reply.status >= 300 && reply.status !== 404) throw refusalOf(root.describe({ method, path }), reply)
    return reply.status !== 404
  }

  if (!(await callRoot('GET', '/namespaces'))) {
    throw new Error(`The server at ${rootUrl} has no namespaces. Stubwire has them; WireMock does not.`)
  }
  const connection = from.to(`${rootUrl}/__ns/${encoded}`)
  return {
    ...backendOn(connection),
    async close(): Promise<void> {
      connection.close()
      await callRoot('DELETE', `/namespaces/${encoded}`)
    },
  }
}
