import { type AdminCall, AdminConnection, type ConnectOptions } from './admin-connection.ts'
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
  const url = `${rootUrl}/__ns/${encoded}`
  // The root is asked first, because WireMock would journal a call below `/__ns` as a miss.
  if (!(await callOnce(from.to(rootUrl), { method: 'GET', path: '/namespaces' }))) {
    throw new Error(`The server at ${rootUrl} has no namespaces. Stubwire has them; WireMock does not.`)
  }
  // Its first use makes the namespace, so a bad name or a full server shows here.
  await callOnce(from.to(url), { method: 'GET', path: '/mappings?limit=0' })

  const connection = from.to(url)
  return {
    ...backendOn(connection),
    async close(): Promise<void> {
      connection.close()
      await callOnce(from.to(rootUrl), { method: 'DELETE', path: `/namespaces/${encoded}` })
    },
  }
}

/** Makes one call and closes the connection. False means 404. */
async function callOnce(connection: AdminConnection, call: AdminCall): Promise<boolean> {
  const reply = await connection.send(call).finally(() => connection.close())
  if (reply.status >= 300 && reply.status !== 404) throw refusalOf(connection.describe(call), reply)
  return reply.status !== 404
}
