import type { Connection } from './connection.ts'
import { Http1Server } from './http1/server.ts'
import { printRefusal, refusal } from './refusal.ts'
import type { Responder } from './reply/responder.ts'
import { type Protocol, sniff } from './sniff.ts'
import type { Terminator } from './tls/terminator.ts'
import { openTunnel } from './tunnel.ts'

/** Finds out what each connection speaks, takes off its TLS and tunnel, and hands it to that version of HTTP. */
export class Switchboard {
  readonly #responder: Responder
  readonly #terminator: Terminator | undefined
  readonly #http1: Http1Server

  /** @param terminator Makes this an HTTPS port. */
  constructor(responder: Responder, terminator: Terminator | undefined) {
    this.#responder = responder
    this.#terminator = terminator
    this.#http1 = new Http1Server(responder, (connection, target) => {
      this.#intercept(connection, target).catch(() => connection.destroy())
    })
  }

  accept(connection: Connection): void {
    sniff(connection.socket, (protocol) => {
      if (!this.#terminator) this.#servePlain(connection, protocol)
      else if (protocol === 'tls') this.#serveTls(connection, this.#terminator)
      else turnAway(connection, 'This port speaks HTTPS, but the request was sent as plain HTTP.')
    })
  }

  /** Answers now the requests that wait for their batch. */
  flush(): void {
    this.#http1.flush()
  }

  close(): void {
    this.#http1.close()
  }

  #servePlain(connection: Connection, protocol: Protocol): void {
    if (protocol === 'http1') this.#http1.serve(connection)
    else if (protocol === 'tls') turnAway(connection, 'This port speaks plain HTTP, but the request was sent as HTTPS.')
    else if (this.#responder.settings.http2) this.#serveHttp2(connection).catch(() => connection.destroy())
    else turnAway(connection, 'HTTP/2 is switched off on this port.')
  }

  #serveTls(connection: Connection, terminator: Terminator): void {
    terminator.accept(connection.socket, (socket) => {
      connection.secure(socket)
      this.#servePlain(connection, socket.alpnProtocol === 'h2' ? 'http2' : 'http1')
    })
  }

  async #serveHttp2(connection: Connection): Promise<void> {
    const { serveHttp2 } = await import('./http2/session.ts')
    if (!connection.closed) serveHttp2(connection, this.#responder)
  }

  async #intercept(connection: Connection, target: string): Promise<void> {
    const { settings } = this.#responder
    const host = await openTunnel(connection, target, settings.forwardProxy)
    if (host === undefined || !settings.forwardProxy) return

    connection.scheme = 'http'
    const protocol = await new Promise<Protocol>((resolve) => sniff(connection.socket, resolve))
    if (protocol !== 'tls') return this.#servePlain(connection, protocol)

    const [{ Terminator }, identity] = await Promise.all([
      import('./tls/terminator.ts'),
      settings.forwardProxy.authority.identityFor(host),
    ])
    if (!connection.closed) this.#serveTls(connection, new Terminator(identity, settings))
  }
}

function turnAway(connection: Connection, message: string): void {
  connection.dismiss(printRefusal(refusal(400, message)))
}
