import type { LookupAddress } from 'node:dns'
import { lookup } from 'node:dns/promises'
import { once } from 'node:events'
import { request as httpRequest, type IncomingMessage } from 'node:http'
import { connect, isIP, type LookupFunction, type Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import type { TargetRules } from './target-rules.ts'
import { UpstreamError } from './upstream-error.ts'

export interface Endpoint {
  /** A name, or an address without brackets. */
  host: string
  port: number
}

/** The proxy server that outbound calls go through. */
export interface ProxyVia extends Endpoint {
  /** The value of `Proxy-Authorization`. */
  authorization?: string | undefined
}

export function endpointOf(url: URL): Endpoint {
  return {
    host: url.hostname.replace(/^\[|\]$/g, ''),
    port: Number(url.port || (url.protocol === 'https:' ? 443 : 80)),
  }
}

/** Opens outbound sockets, and only to targets that the rules allow. */
export class Dialer {
  readonly #sockets = new Set<Socket>()
  #closed = false

  constructor(
    private readonly rules: TargetRules,
    private readonly via: ProxyVia | undefined,
    private readonly timeout: number,
  ) {}

  /** Rejects if the rules refuse the host. A name that cannot be resolved here is judged by the name alone. */
  async check(host: string): Promise<void> {
    const addresses = await lookup(host, { all: true }).catch(() => [{ address: undefined }])
    const reasons = addresses.flatMap(({ address }) => this.rules(host, address) ?? [])
    // We can keep to the addresses that are allowed, but a proxy server may take any.
    if (this.via ? reasons.length > 0 : reasons.length === addresses.length) throw refusal(host, reasons[0] as string)
  }

  /** A socket that leads to the target, directly or through a tunnel. */
  async open(target: Endpoint): Promise<Socket> {
    return this.via ? this.#tunnel(target, this.via) : this.#connect(target, await this.#allowedAddresses(target.host))
  }

  async openSecure(target: Endpoint, options: ConnectionOptions): Promise<Socket> {
    const tls = await import('node:tls')
    const named = isIP(target.host) ? {} : { servername: target.host }
    const socket = tls.connect({ ...options, ...named, host: target.host, socket: await this.open(target) })
    await this.#reach(socket, 'secureConnect')
    return socket
  }

  /** A socket to the proxy server itself, which the user chose and the rules do not judge. */
  async openToProxy(via: ProxyVia): Promise<Socket> {
    return this.#connect(via, await lookup(via.host, { all: true }))
  }

  close(): void {
    this.#closed = true
    for (const socket of this.#sockets) socket.destroy(new Error('the server is stopping'))
  }

  async #allowedAddresses(host: string): Promise<LookupAddress[]> {
    // What its name alone rules out is refused as such, even if the name does not resolve.
    const addresses = await lookup(host, { all: true }).catch((error: unknown) => {
      const reason = this.rules(host, undefined)
      throw reason ? refusal(host, reason) : error
    })
    const reasons = addresses.map(({ address }) => this.rules(host, address))
    const allowed = addresses.filter((_, at) => reasons[at] === undefined)
    if (allowed.length === 0) throw refusal(host, reasons[0] as string)
    return allowed
  }

  // The socket gets the addresses that were checked and no second look-up, so DNS cannot change them in between.
  async #connect({ host, port }: Endpoint, addresses: LookupAddress[]): Promise<Socket> {
    const checked: LookupFunction = (_name, _options, done) => done(null, addresses)
    const socket = connect({ host, port, lookup: checked, autoSelectFamily: true, noDelay: true })
    await this.#reach(socket, 'connect')
    return socket
  }

  async #tunnel(target: Endpoint, via: ProxyVia): Promise<Socket> {
    await this.check(target.host)
    const socket = await this.openToProxy(via)
    const authority = `${isIP(target.host) === 6 ? `[${target.host}]` : target.host}:${target.port}`
    const headers = { Host: authority, ...(via.authorization && { 'Proxy-Authorization': via.authorization }) }
    const request = httpRequest({ method: 'CONNECT', path: authority, headers, createConnection: () => socket }).end()
    const [reply] = (await this.#inTime(socket, once(request, 'connect'))) as [IncomingMessage]
    if (reply.statusCode === 200) return socket
    socket.destroy()
    throw new Error(`the proxy ${via.host}:${via.port} answered CONNECT with ${reply.statusCode}`)
  }

  async #reach(socket: Socket, event: string): Promise<void> {
    this.#sockets.add(socket)
    // Whoever uses the socket learns of its errors; an idle one must not crash the process.
    socket.on('error', () => {}).once('close', () => this.#sockets.delete(socket))
    if (this.#closed) this.close()
    await this.#inTime(socket, once(socket, event))
  }

  async #inTime<T>(socket: Socket, step: Promise<T>): Promise<T> {
    const timer = setTimeout(() => socket.destroy(new Error(`no connection within ${this.timeout} ms`)), this.timeout)
    try {
      return await step
    } finally {
      clearTimeout(timer)
    }
  }
}

function refusal(host: string, reason: string): UpstreamError {
  return new UpstreamError('refused', `The target ${host} is refused: ${reason}.`)
}
