import http from 'node:http'
import https from 'node:https'
import { buffer } from 'node:stream/consumers'
import type { ConnectionOptions } from 'node:tls'
import { messageOf } from '../model/errors.ts'
import { percentDecode } from '../model/named-values.ts'

/** How to reach a server's admin API. */
export interface ConnectOptions {
  /** The credentials of `--admin-api-basic-auth`. They may also be part of the URL. */
  auth?: { username: string; password: string }
  /** Sent with every admin call, for a gateway in front of the server. */
  headers?: Record<string, string>
  /** For an `https:` URL: whom to trust, and the client's own certificate. */
  tls?: Pick<ConnectionOptions, 'ca' | 'cert' | 'key' | 'pfx' | 'passphrase' | 'rejectUnauthorized' | 'servername'>
  /** Milliseconds of silence after which an admin call fails. The default is 30,000. */
  timeout?: number
}

export interface AdminCall {
  method: string
  /** Below `/__admin`, already encoded. */
  path: string
  body?: string | Buffer
  /** Milliseconds for which the server is meant to hold the call. */
  wait?: number
}

export interface AdminReply {
  status: number
  body: Buffer
}

const DEFAULT_TIMEOUT = 30_000

/** HTTP calls to one admin API, over sockets that are kept for the next call but never keep the process alive. */
export class AdminConnection {
  /** Without credentials, and without a slash at its end. */
  readonly url: string
  readonly #base: URL
  readonly #options: ConnectOptions
  readonly #agent: http.Agent
  #closed = false

  constructor(url: string | URL, options: ConnectOptions = {}) {
    this.#base = parseBase(String(url))
    const { origin, pathname, username, password, protocol } = this.#base
    const inUrl = username ? { username: percentDecode(username), password: percentDecode(password) } : undefined
    // WireMock's other clients are given the admin API's own URL, so people paste that too.
    this.url = origin + pathname.replace(/(?:\/__admin)?\/?$/, '')
    this.#options = { ...options, auth: options.auth ?? inUrl }
    this.#agent =
      protocol === 'https:' ? new https.Agent({ ...options.tls, keepAlive: true }) : new http.Agent({ keepAlive: true })
  }

  /** A connection of its own to another base URL, with the same options. */
  to(url: string): AdminConnection {
    return new AdminConnection(url, this.#options)
  }

  async send(call: AdminCall): Promise<AdminReply> {
    try {
      return await this.#exchange(call)
    } catch (cause) {
      // A host name with several addresses fails with an AggregateError, which has a code and no message.
      const reason = messageOf(cause) || (cause as NodeJS.ErrnoException).code
      throw new Error(`${this.describe(call)} failed: ${reason}`, { cause })
    }
  }

  describe({ method, path }: AdminCall): string {
    return `${method} ${this.url}/__admin${path}`
  }

  close(): void {
    this.#closed = true
    this.#agent.destroy()
  }

  #exchange(call: AdminCall): Promise<AdminReply> {
    const { auth, headers, timeout = DEFAULT_TIMEOUT } = this.#options
    const patience = timeout + (call.wait ?? 0)
    const type = typeof call.body === 'string' ? 'application/json' : 'application/octet-stream'
    return new Promise((resolve, reject) => {
      const request = (this.#base.protocol === 'https:' ? https : http).request(this.#base.origin, {
        method: call.method,
        path: `${this.url.slice(this.#base.origin.length)}/__admin${call.path}`,
        headers: { ...(call.body !== undefined && { 'content-type': type }), ...headers },
        auth: auth && `${auth.username}:${auth.password}`,
        agent: this.#agent,
        timeout: patience,
      })
      let answered = false
      request.on('response', (response) => {
        answered = true
        buffer(response).then((body) => resolve({ status: response.statusCode as number, body }), reject)
      })
      request.on('timeout', () => request.destroy(new Error(`no answer in ${patience} ms`)))
      request.on('error', (error: NodeJS.ErrnoException) => {
        // The server may close an idle socket just as we pick it up. The call never reached it, so try another.
        if (request.reusedSocket && !answered && error.code === 'ECONNRESET' && !this.#closed) {
          resolve(this.#exchange(call))
        } else reject(error)
      })
      request.end(call.body)
    })
  }
}

function parseBase(url: string): URL {
  const base = URL.canParse(url) ? new URL(url) : undefined
  if (base?.protocol === 'http:' || base?.protocol === 'https:') return base
  throw new TypeError(`Expected a base URL such as http://localhost:8080, but got "${url.replace(/[^/]*@/, '')}"`)
}
