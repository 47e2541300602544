import { once } from 'node:events'
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net'
import { codeOf, messageOf, SetupError } from '../model/errors.ts'
import type { ListenerSettings } from './options.ts'

/** A port that is being listened on, at one address or two. */
export interface Binding {
  port: number
  /** Stops accepting at once, and resolves when the last connection has closed. */
  close(): Promise<void>
}

const NO_IPV6 = new Set(['EADDRNOTAVAIL', 'EAFNOSUPPORT', 'EPROTONOSUPPORT', 'EINVAL'])
const FREE_PORT_ATTEMPTS = 20
// Lets the system notice a peer that disappeared while a reply was waiting.
const TCP_KEEP_ALIVE_DELAY = 60_000

/** Listens on `bindAddress`, or on the same port of both loopback addresses. */
export async function bind(settings: ListenerSettings, accept: (socket: Socket) => void): Promise<Binding> {
  const { port, bindAddress, backlog } = settings

  async function open(host: string, port: number): Promise<Server> {
    const server = createServer(
      { allowHalfOpen: true, noDelay: true, keepAlive: true, keepAliveInitialDelay: TCP_KEEP_ALIVE_DELAY },
      accept,
    )
    await once(server.listen({ host, port, backlog }), 'listening')
    // Failing to accept one connection, for want of file descriptors, must not end the process.
    return server.on('error', () => {})
  }

  async function openLoopbacks(attemptsLeft: number): Promise<[Server, ...Server[]]> {
    const ipv4 = await open('127.0.0.1', port)
    try {
      return [ipv4, await open('::1', portOf(ipv4))]
    } catch (error) {
      if (NO_IPV6.has(codeOf(error))) return [ipv4]
      try {
        // The first port is held meanwhile, so that the system picks another.
        if (port === 0 && attemptsLeft > 0) return await openLoopbacks(attemptsLeft - 1)
        throw error
      } finally {
        ipv4.close()
      }
    }
  }

  try {
    const servers = bindAddress
      ? ([await open(bindAddress.replace(/^\[(.*)\]$/, '$1'), port)] as const)
      : await openLoopbacks(FREE_PORT_ATTEMPTS)
    return {
      port: portOf(servers[0]),
      async close(): Promise<void> {
        await Promise.all(servers.map((server) => new Promise((resolve) => server.close(resolve))))
      },
    }
  } catch (error) {
    throw new SetupError(`Cannot listen on port ${port}${bindAddress ? ` of ${bindAddress}` : ''}: ${explain(error)}`)
  }
}

function portOf(server: Server): number {
  return (server.address() as AddressInfo).port
}

function explain(error: unknown): string {
  switch (codeOf(error)) {
    case 'EADDRINUSE':
      return 'it is already in use. Choose another port, or 0 for any free one.'
    case 'EACCES':
      return 'permission denied. Ports below 1024 usually need extra rights.'
    case 'EADDRNOTAVAIL':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return 'this machine has no such address.'
    case 'ERR_SOCKET_BAD_PORT':
      return 'a port is a whole number from 0 to 65535.'
    default:
      return messageOf(error)
  }
}
