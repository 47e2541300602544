import { Agent, type ClientRequest, request as httpRequest, type IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import { HeaderList } from '../model/headers.ts'
import type { MockResponse } from '../model/response.ts'
import { CallLimit } from './call-limit.ts'
import { Dialer, type Endpoint, endpointOf, type ProxyVia } from './dialer.ts'
import { HOPS_HEADER, refuseLoop } from './hops.ts'
import { bodyOf } from './reply-body.ts'
import { compileTargetRules, type TargetLists } from './target-rules.ts'
import { basicAuthorization, requestTarget } from './target-url.ts'
import { asUpstreamError, noAnswerWithin } from './upstream-error.ts'

export interface OutboundOptions extends TargetLists {
  via?: ProxyVia | undefined
  /** How long a service may stay silent, in milliseconds. */
  timeout: number
  reuseConnections: boolean
  maxConnections?: number | undefined
  /** The authorities to trust and the client certificate to offer. */
  tls: Pick<ConnectionOptions, 'ca' | 'cert' | 'key'>
  /** Whether this server listens on the port. */
  isOwnPort(port: number): boolean
}

export interface OutboundRequest {
  /** Only its scheme, credentials, host and port count, so nothing in `path` can change where the request goes. */
  target: URL
  /** The path and query, sent as they are but for what a request line cannot hold. */
  path: string
  method: string
  /** `Host` is added if missing, and `Content-Length` always. */
  headers: HeaderList
  body: Buffer
  /** Insist on a certificate that is valid for the host. */
  verifyCertificate?: boolean
  /** Milliseconds to wait for the head of the reply, if not the usual. */
  timeout?: number | undefined
  /** How many Stubwire servers the request that causes this one has come through, by which a loop is seen. */
  hops?: number
}

// Node's own limit of 16 KiB is too low for real services' cookies and security policies.
const MAX_REPLY_HEADER_BYTES = 1024 * 1024
// Below the five seconds after which many servers close an idle connection, so that we do not write into a closing one.
const POOL_IDLE_MILLIS = 4000
const BODY_METHODS = new Set(['POST', 'PUT', 'PATCH'])
const NOT_PASSED_ON = ['content-length', 'transfer-encoding', 'expect', HOPS_HEADER]
const NOT_IN_A_HEADER = /[^\t\x20-\x7e\x80-\xff]/g

/** Every call that a server makes to another service goes through here: pooled, time-limited, and within the rules. */
export class Outbound {
  readonly #dialer: Dialer
  readonly #limit: CallLimit
  readonly #agents = new Map<string, Agent>()

  constructor(private readonly options: OutboundOptions) {
    this.#dialer = new Dialer(compileTargetRules(options), options.via, options.timeout)
    this.#limit = new CallLimit(options.maxConnections || Number.POSITIVE_INFINITY)
  }

  /** How long a service may stay silent, in milliseconds. */
  get timeout(): number {
    return this.options.timeout
  }

  /** Resolves with the head of the reply; rejects with an `UpstreamError`. The caller must read or destroy a streamed body. */
  async send(request: OutboundRequest): Promise<MockResponse> {
    try {
      const via = request.target.protocol === 'http:' ? this.options.via : undefined
      if (via) await this.#dialer.check(endpointOf(request.target).host)
      const reply = await this.#exchange(request, via)
      return {
        status: reply.statusCode as number,
        statusMessage: reply.statusMessage,
        headers: new HeaderList(reply.rawHeaders),
        body: bodyOf(reply, request.target.origin, this.options.timeout),
      }
    } catch (error) {
      throw asUpstreamError(request.target, error)
    }
  }

  /** A socket to the target, for a protocol other than HTTP/1.1. Rejects with an `UpstreamError`. */
  async connect(target: URL, protocols: string[], verifyCertificate: boolean): Promise<Socket> {
    try {
      if (target.protocol === 'http:') return await this.#dialer.open(endpointOf(target))
      return await this.#dialer.openSecure(endpointOf(target), {
        ...this.#tlsOptions(verifyCertificate),
        ALPNProtocols: protocols,
      })
    } catch (error) {
      throw asUpstreamError(target, error)
    }
  }

  /** Rejects with an `UpstreamError` if the rules refuse the host. */
  check(host: string): Promise<void> {
    return this.#dialer.check(host)
  }

  /** Whether a call on this socket is to carry `HOPS_HEADER`: its cause came from a Stubwire server, or it goes to this one. */
  countsHops({ remoteAddress, remotePort, localAddress }: Socket, hops: number): boolean {
    const isLocal = remoteAddress === localAddress || (remoteAddress?.startsWith('127.') ?? false)
    return hops > 0 || (isLocal && this.options.isOwnPort(remotePort as number))
  }

  close(): void {
    this.#dialer.close()
    for (const agent of this.#agents.values()) agent.destroy()
  }

  #exchange(outgoing: OutboundRequest, via: ProxyVia | undefined): Promise<IncomingMessage> {
    const { target, timeout = this.options.timeout } = outgoing
    return new Promise((resolve, reject) => {
      let request: ClientRequest | undefined
      const fail = (error: unknown): void => {
        clearTimeout(timer)
        if (request) request.destroy()
        else leave()
        reject(error)
      }
      const timer = setTimeout(() => fail(noAnswerWithin(target, timeout)), timeout)
      const leave = this.#limit.enter(target.origin, () => {
        try {
          request = this.#open(outgoing, via)
        } catch (error) {
          return fail(error)
        }
        // Node closes the connection without an error if a service switches protocols unasked.
        const onClose = (): void => fail(new Error('it closed the connection'))
        request.on('error', fail).once('close', leave).once('close', onClose)
        request.once('response', (reply) => {
          clearTimeout(timer)
          request?.off('close', onClose)
          resolve(reply.on('error', () => {}))
        })
      })
    })
  }

  #open(outgoing: OutboundRequest, via: ProxyVia | undefined): ClientRequest {
    const { target, method, body, hops = 0 } = outgoing
    refuseLoop(target, hops)
    const { host, port } = endpointOf(target)
    const request = httpRequest({
      host,
      port,
      method,
      path: (via ? target.origin : '') + requestTarget(outgoing.path),
      headers: headersToSend(outgoing, via).toJSON(),
      agent: this.#agentFor(target.protocol, outgoing.verifyCertificate ?? false),
      maxHeaderSize: MAX_REPLY_HEADER_BYTES,
    })
    return request.once('socket', (socket) => {
      if (this.countsHops(socket, hops)) request.setHeader(HOPS_HEADER, hops + 1)
      // Even an empty body would be a second piece to write.
      request.end(body.length > 0 ? body : undefined)
    })
  }

  // One pool for each kind of connection, so that one made on trust is never reused where a check was asked for.
  #agentFor(protocol: string, verifyCertificate: boolean): Agent {
    const kind = `${protocol}${verifyCertificate}`
    const agent = this.#agents.get(kind) ?? this.#newAgent(protocol, verifyCertificate)
    this.#agents.set(kind, agent)
    return agent
  }

  #newAgent(protocol: string, verifyCertificate: boolean): Agent {
    const { via, reuseConnections } = this.options
    const dial = (target: Endpoint): Promise<Socket> => {
      if (protocol === 'https:') return this.#dialer.openSecure(target, this.#tlsOptions(verifyCertificate))
      return via ? this.#dialer.openToProxy(via) : this.#dialer.open(target)
    }
    const createConnection = (target: Endpoint, done: (error: unknown, socket?: Socket) => void): void => {
      dial({ host: target.host, port: target.port }).then((socket) => done(null, socket), done)
    }
    const agent = new Agent({ keepAlive: reuseConnections, timeout: POOL_IDLE_MILLIS })
    return Object.assign(agent, { createConnection })
  }

  #tlsOptions(verifyCertificate: boolean): ConnectionOptions {
    return { ...this.options.tls, rejectUnauthorized: verifyCertificate }
  }
}

function headersToSend({ target, method, headers, body }: OutboundRequest, via: ProxyVia | undefined): HeaderList {
  const { raw } = NOT_PASSED_ON.some((name) => headers.has(name)) ? headers.without(...NOT_PASSED_ON) : headers
  // A template may have put request data into a value, which must not end the header and start another.
  const safe = raw.map((text) => text.replace(NOT_IN_A_HEADER, ' '))
  let sent = new HeaderList(headers.has('host') ? safe : ['Host', target.host, ...safe])
  if (body.length > 0 || BODY_METHODS.has(method)) sent = sent.append('Content-Length', `${body.length}`)
  const authorization = basicAuthorization(target)
  if (authorization && !sent.has('authorization')) sent = sent.append('Authorization', authorization)
  return via?.authorization ? sent.with('Proxy-Authorization', via.authorization) : sent
}
