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
  const connections = new Set<Connection>()
  let onLastClosed: (() => void) | undefined
  const forget = (connection: Connection): void => {
    connections.delete(connection)
    if (connections.size === 0) onLastClosed?.()
  }

  const binding = await bind(settings, (socket) => {
    const connection = new Connection(socket, settings, forget)
    connections.add(connection)
    switchboard.accept(connection)
  }).catch((error) => {
    switchboard.close()
    throw error
  })

  async function close(): Promise<void> {
    const unbound = binding.close()
    // A handler may be the caller, and its reply comes first.
    await new Promise(setImmediate)
    switchboard.flush()
    const deadline = setTimeout(() => {
      for (const connection of connections) connection.destroy()
    }, settings.stopTimeout)
    for (const connection of connections) connection.shutDown()
    if (connections.size > 0)
      await new Promise<void>((resolve) => {
        onLastClosed = resolve
      })
    await unbound
    clearTimeout(deadline)
    switchboard.close()
  }

  let closing: Promise<void> | undefined
  return { port: binding.port, close: () => (closing ??= close()) }
}
