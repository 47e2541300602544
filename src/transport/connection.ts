import type { Socket } from 'node:net'
import type { Duplex } from 'node:stream'
import type { ListenerSettings } from './options.ts'
import { type Tap, tap } from './traffic.ts'

/** A request on a connection that has not been answered in full. */
export interface Pending {
  /** Whether its reply is held up by a client that does not read. */
  readonly stalled: boolean
  /** Whether it takes its time on purpose, so that a closing listener should not wait for it. */
  readonly lingering: boolean
  /** Gives up on it, and frees what it holds. */
  abandon(): void
}

// How long a client that has stopped sending, or has been sent away, gets to read the rest.
const PARTING_TIME = 1000

/** One client's TCP connection, through whatever TLS and tunnel it carries, and the requests that are open on it. */
export class Connection {
  readonly remoteAddress: string | undefined
  readonly #remotePort: number | undefined
  scheme = 'http'
  /** The host and port of the `CONNECT` that made this connection a tunnel. */
  tunnelTarget: string | undefined
  /** How the protocol in use ends a connection that has nothing left to send, if not by just closing it. */
  hangUp: (() => void) | undefined
  readonly #tcp: Socket
  readonly #settings: ListenerSettings
  readonly #pending = new Set<Pending>()
  #socket: Socket
  #tap: Tap | undefined
  #onQuiet: (() => void) | undefined
  #partingTimer: NodeJS.Timeout | undefined

  constructor(tcp: Socket, settings: ListenerSettings, onClosed: (connection: Connection) => void) {
    this.#tcp = tcp
    this.#socket = tcp
    this.#settings = settings
    this.remoteAddress = tcp.remoteAddress?.replace(/^::ffff:(?=\d+\.)/, '')
    this.#remotePort = tcp.remotePort
    this.#watch(tcp)
    settings.onTraffic?.({ kind: 'opened', peer: this.peer })
    tcp.on('close', () => {
      clearTimeout(this.#partingTimer)
      this.#socket.destroy()
      for (const pending of this.#pending) pending.abandon()
      settings.onTraffic?.({ kind: 'closed', peer: this.peer })
      onClosed(this)
    })
  }

  /** The address and port of the client. */
  get peer(): string {
    return `${this.remoteAddress?.includes(':') ? `[${this.remoteAddress}]` : this.remoteAddress}:${this.#remotePort}`
  }

  /** The innermost layer, whose bytes are not encrypted. */
  get socket(): Socket {
    return this.#socket
  }

  get closed(): boolean {
    return this.#tcp.destroyed
  }

  get pendingCount(): number {
    return this.#pending.size
  }

  /** Goes on inside TLS. */
  secure(socket: Socket): void {
    this.#socket.setTimeout(0)
    this.#socket = socket
    this.scheme = 'https'
    this.#watch(socket)
  }

  /** The stream for HTTP to read and write: the socket itself, unless someone is watching the traffic. */
  lend(): Duplex {
    const { onTraffic } = this.#settings
    if (!onTraffic) return this.#socket
    this.#tap = tap(this.#socket, (kind, bytes) => onTraffic({ kind, peer: this.peer, bytes }))
    return this.#tap.stream
  }

  /** Takes the socket back from HTTP. */
  reclaim(): void {
    this.#tap?.remove()
    this.#tap = undefined
  }

  hold(pending: Pending): void {
    if (this.closed) pending.abandon()
    else this.#pending.add(pending)
  }

  release(pending: Pending): void {
    if (this.#pending.delete(pending) && this.#pending.size === 0) this.#onQuiet?.()
  }

  /** Takes the connection's last step once every open request has been answered. */
  whenQuiet(lastStep: () => void): void {
    if (this.#pending.size === 0) lastStep()
    else this.#onQuiet = lastStep
  }

  /** Whether any open request is waiting for the server rather than for the client. */
  get awaitsReply(): boolean {
    return [...this.#pending].some((pending) => !pending.stalled)
  }

  /** Sends `lastWords` and closes. It reads on for a moment: closing on unread bytes is a reset, which loses them. */
  dismiss(lastWords: string): void {
    const stream: Duplex = this.#tap?.stream ?? this.#socket
    if (!stream.writable) return
    stream.end(Buffer.from(lastWords, 'latin1'))
    stream.resume()
    this.destroySoon()
  }

  /** Gives the client a moment to close the connection itself. */
  destroySoon(): void {
    if (!this.closed) this.#partingTimer ??= setTimeout(() => this.destroy(), PARTING_TIME)
  }

  /** Closes as soon as the replies that are on their way have been sent. */
  shutDown(): void {
    for (const pending of this.#pending) if (pending.lingering) pending.abandon()
    this.whenQuiet(this.hangUp ?? (() => this.destroy()))
  }

  reset(): void {
    if (this.#socket.writableEnded) this.destroy()
    else this.#tcp.resetAndDestroy()
  }

  destroy(): void {
    this.#socket.destroy()
    this.#tcp.destroy()
  }

  #watch(socket: Socket): void {
    const { idleTimeout } = this.#settings
    socket.setTimeout(idleTimeout)
    socket.on('error', () => this.destroy())
    socket.on('finish', () => this.destroySoon())
    // A client that has gone looks just like one that has only finished sending, so both get a moment.
    socket.on('end', () => socket.setTimeout(PARTING_TIME))
    socket.on('timeout', () => {
      if (this.awaitsReply && !socket.readableEnded) socket.setTimeout(idleTimeout)
      else this.destroy()
    })
  }
}
