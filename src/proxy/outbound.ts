import { Agent, type ClientRequest, request as httpRequest, type IncomingMessage } from 'node:http'
import type { Socket } from 'node:net'
import type { ConnectionOptions } from 'node:tls'
import { messageOf } from '../model/errors.ts'
import { HeaderList } from '../model/headers.ts'
import type { MockResponse, StreamedBody } from '../model/response.ts'
import { Dialer, type Endpoint, endpointOf, type ProxyVia } from './dialer.ts'
import { compileTargetRules, type TargetLists } from './target-rules.ts'
import { UpstreamError } from './upstream-error.ts'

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
  /** Only its scheme, host and port count, so nothing in `path` can change where the request goes. */
  target: URL
  /** The path and query, sent as they are. */
  path: string
  method: string
  /** `Host` is added if missing, and `Content-Length` always. */
  headers: HeaderList
  body: Buffer
  /** Insist on a certificate that is valid for the host. */
  verifyCertificate?: boolean
  /** Milliseconds to wait for the head of the reply, if not the usual. */
  timeout?: number | undefined
}

// Sent only to this very server, so that other services see the request unchanged.
const HOPS_HEADER = 'X-Stubwire-Hops'
const MAX_HOPS = 8
// Below the five seconds after which many servers close an idle connection, so that we do not write into a closing one.
const POOL_IDLE_MILLIS = 4000
const BODY_METHODS = new Set(['POST', 'PUT', 'PATCH'])

/** Every call that a server makes to another service goes through here: pooled, time-limited, and within the rules. */
export class Outbound {
  readonly #dialer: Dialer
  readonly #agents = new Map<string, Agent>()

  constructor(private readonly options: OutboundOptions) {
    this.#dialer = new Dialer(compileTargetRules(options), options.via, options.timeout)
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
        body: bodyOf(reply),
      }
    } catch (error) {
      throw asUpstreamError(request.target, error)
    }
  }

  /** A socket to the target, for a protocol other than HTTP/1.1. Rejects with an `UpstreamError`. */
  async connect(target: URL, protocols: string[]): Promise<Socket> {
    try {
      if (target.protocol === 'http:') return await this.#dialer.open(endpointOf(target))
      return await this.#dialer.openSecure(endpointOf(target), { ...this.#tlsOptions(false), ALPNProtocols: protocols })
    } catch (error) {
      throw asUpstreamError(target, error)
    }
  }

  /** Rejects with an `UpstreamError` if the rules refuse the host. */
  check(host: string): Promise<void> {
    return this.#dialer.check(host)
  }

  close(): void {
    this.#dialer.close()
    for (const agent of this.#agents.values()) agent.destroy()
  }

  #exchange(outgoing: OutboundRequest, via: ProxyVia | undefined): Promise<IncomingMessage> {
    const { target, method, body, timeout = this.options.timeout } = outgoing
    const request = httpRequest({
      ...endpointOf(target),
      method,
      path: via ? target.origin + outgoing.path : outgoing.path,
      headers: headersToSend(outgoing, via).toJSON(),
      agent: this.#agentFor(target.protocol, outgoing.verifyCertificate ?? false),
    })
    return new Promise((resolve, reject) => {
      const fail = (error: unknown): void => {
        clearTimeout(timer)
        request.destroy()
        reject(error)
      }
      const silence = (millis: number): UpstreamError =>
        new UpstreamError('timeout', `${target.origin} did not answer within ${millis} ms.`)
      const timer = setTimeout(() => fail(silence(timeout)), timeout)
      request.on('error', fail)
      request.once('socket', (socket) => {
        const loop = this.#isSelf(socket) ? countHop(request, target) : undefined
        if (loop) fail(loop)
        else request.end(body)
      })
      request.once('response', (reply) => {
        clearTimeout(timer)
        // The reply may break off before its reader has come, during a stub's delay; the reader finds it destroyed.
        reply.on('error', () => {})
        request.setTimeout(this.options.timeout, () => reply.destroy(silence(this.options.timeout)))
        resolve(reply)
      })
    })
  }

  #isSelf({ remoteAddress, remotePort, localAddress }: Socket): boolean {
    const isLocal = remoteAddress === localAddress || (remoteAddress?.startsWith('127.') ?? false)
    return isLocal && this.options.isOwnPort(remotePort as number)
  }

  // One pool for each kind of connection, so that one made on trust is never reused where a check was asked for.
  #agentFor(protocol: string, verifyCertificate: boolean): Agent {
    const kind = `${protocol}${verifyCertificate}`
    const agent = this.#agents.get(kind) ?? this.#newAgent(protocol, verifyCertificate)
    this.#agents.set(kind, agent)
    return agent
  }

  #newAgent(protocol: string, verifyCertificate: boolean): Agent {
    const { via, reuseConnections, maxConnections } = this.options
    const dial = (target: Endpoint): Promise<Socket> => {
      if (protocol === 'https:') return this.#dialer.openSecure(target, this.#tlsOptions(verifyCertificate))
      return via ? this.#dialer.openToProxy(via) : this.#dialer.open(target)
    }
    const createConnection = (target: Endpoint, done: (error: unknown, socket?: Socket) => void): void => {
      dial({ host: target.host, port: target.port }).then((socket) => done(null, socket), done)
    }
    const agent = new Agent({ keepAlive: reuseConnections, timeout: POOL_IDLE_MILLIS, maxSockets: maxConnections })
    return Object.assign(agent, { createConnection })
  }

  #tlsOptions(verifyCertificate: boolean): ConnectionOptions {
    return { ...this.options.tls, rejectUnauthorized: verifyCertificate }
  }
}

/** The `http` or `https` URL that `text` spells. */
export function parseTarget(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined
  if (url?.protocol === 'http:' || url?.protocol === 'https:') return url
  throw new UpstreamError('refused', `The target ${JSON.stringify(text)} is not an http:// or https:// URL.`)
}

/** A body that came along with its head is taken at once, which frees the connection and spares the streaming. */
function bodyOf(reply: IncomingMessage): Buffer | StreamedBody {
  if (!reply.complete) {
    const length = reply.headers['content-length']
    return length === undefined ? { stream: reply } : { stream: reply, length: Number(length) }
  }
  const body: Buffer = reply.read() ?? Buffer.alloc(0)
  reply.resume()
  return body
}

function headersToSend({ target, method, headers, body }: OutboundRequest, via: ProxyVia | undefined): HeaderList {
  let sent = headers.without('content-length', 'transfer-encoding', 'expect')
  if (!sent.has('host')) sent = new HeaderList(['Host', target.host]).concat(sent)
  if (body.length > 0 || BODY_METHODS.has(method)) sent = sent.append('Content-Length', `${body.length}`)
  return via?.authorization ? sent.with('Proxy-Authorization', via.authorization) : sent
}

/** A stub may proxy to another stub of the same server, so only a long chain of such hops is taken for a loop. */
function countHop(request: ClientRequest, target: URL): UpstreamError | undefined {
  const hops = (Number(request.getHeader(HOPS_HEADER)) || 0) + 1
  request.setHeader(HOPS_HEADER, hops)
  if (hops <= MAX_HOPS) return undefined
  return new UpstreamError('loop', `${target.origin} is this server: the proxy points at itself, in a loop.`)
}

function asUpstreamError(target: URL, error: unknown): UpstreamError {
  if (error instanceof UpstreamError) return error
  // When every address of a host fails, Node's error has no message of its own.
  const cause = (error as { errors?: unknown[] }).errors?.[0] ?? error
  return new UpstreamError('unreachable', `${target.origin} gave no reply: ${messageOf(cause)}.`)
}
