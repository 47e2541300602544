import type { RequestHandler } from '../model/response.ts'
import { bind } from './bind.ts'
import { Connection } from './connection.ts'
import { type ListenerOptions, withDefaults } from './options.ts'
import { Responder } from './reply/responder.ts'
import { Switchboard } from './switchboard.ts'

export type { ListenerOptions } from './options.ts'

export interface Listener {
  port: number
  /** Lets the replies that are being written finish, drops the delayed ones, and resolves when nothing is left open. */
  close(): Promise<void>
}

/** Serves `handler` on one port, over HTTP/1.1 and HTTP/2. */
export async function listen(options: ListenerOptions, handler: RequestHandler): Promise<Listener> {
  const settings = withDefaults(options)
  const terminator = settings.tls && (await import('./tls/terminator.ts')).createTerminator(settings.tls, settings)
  const switchboard = new Switchboard(new Responder(settings, handler), await terminator)
  const connections = new Map<Connection, Promise<unknown>>()

  const binding = await bind(settings, (socket) => {
    const connection = new Connection(socket, settings)
    const closed = new Promise((resolve) => socket.once('close', () => resolve(connections.delete(connection))))
    connections.set(connection, closed)
    switchboard.accept(connection)
  }).catch((error) => {
    switchboard.close()
    throw error
  })

  async function close(): Promise<void> {
    const unbound = binding.close()
    // A handler may be the caller, and its reply comes first.
    await new Promise(setImmediate)
    const deadline = setTimeout(() => {
      for (const connection of connections.keys()) connection.destroy()
    }, settings.stopTimeout)
    for (const connection of connections.keys()) connection.shutDown()
    await Promise.all([unbound, ...connections.values()])
    clearTimeout(deadline)
    switchboard.close()
  }

  let closing: Promise<void> | undefined
  return { port: binding.port, close: () => (closing ??= close()) }
}
