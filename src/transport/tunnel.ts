import { messageOf } from '../model/errors.ts'
import type { Connection } from './connection.ts'
import type { ForwardProxyOptions } from './options.ts'
import { printRefusal, type Refusal, refusal } from './refusal.ts'
import { parseTunnelTarget } from './request/target.ts'

/**
 * Answers a `CONNECT`, and resolves to the target's host if the connection is now a tunnel. Nothing is ever piped to
 * the target: what the client sends next is read as requests for it.
 */
export async function openTunnel(
  connection: Connection,
  target: string,
  proxy: ForwardProxyOptions | undefined,
): Promise<string | undefined> {
  const refuse = (answer: Refusal): undefined => {
    connection.whenQuiet(() => connection.dismiss(printRefusal(answer)))
    return undefined
  }

  if (!proxy)
    return refuse(refusal(405, 'This server is not a forward proxy. Start it with --enable-browser-proxying.'))
  if (connection.tunnelTarget !== undefined || connection.pendingCount > 0) {
    return refuse(refusal(400, 'CONNECT needs a connection that is not a tunnel and has no open requests.'))
  }
  const place = parseTunnelTarget(target)
  if (!place) return refuse(refusal(400, 'The target of CONNECT must be a host and a port, such as example.com:443.'))
  try {
    await proxy.allowTunnel(place.host, place.port)
  } catch (error) {
    return refuse(refusal(403, messageOf(error)))
  }

  if (connection.closed) return undefined
  connection.tunnelTarget = target
  connection.socket.write('HTTP/1.1 200 Connection Established\r\n\r\n')
  return place.host
}
