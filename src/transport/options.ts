import type { ServerHttp2Stream } from 'node:http2'
import type { MockRequest } from '../model/request.ts'

/** Which replies are sent with `Transfer-Encoding: chunked` rather than a `Content-Length`. */
export type ChunkedEncoding = 'always' | 'never' | 'body_file'

/** A file of certificates and perhaps a private key. Whether it is PEM, PKCS12 or JKS is seen from its content. */
export interface StoreFile {
  path: string
  /** Default: `password`. */
  password?: string
}

export interface KeyStoreFile extends StoreFile {
  /** The private key's own password. The store's is tried as well. */
  keyPassword?: string
  /** A PEM file with the private key, where `path` holds only the certificates. */
  keyPath?: string
}

export interface TlsOptions {
  /** Default: a generated certificate for localhost, 127.0.0.1 and ::1. */
  keyStore?: KeyStoreFile
  /** Whose client certificates are accepted. */
  trustStore?: StoreFile
  requireClientCertificate?: boolean
}

/** A private key and its certificate chain, in PEM, named as `node:tls` takes them. */
export interface Identity {
  key: string
  cert: string
}

export interface ForwardProxyOptions {
  /** Vouches for the hosts whose tunnels are intercepted. */
  authority: { identityFor(host: string): Promise<Identity> }
  /** Rejects, with the reason, if `CONNECT` to this target is to be refused. An IPv6 host has no brackets. */
  allowTunnel(host: string, port: number): Promise<void>
}

/** Something that happened on a connection. Bytes are given without their TLS. */
export interface TrafficEvent {
  kind: 'opened' | 'incoming' | 'outgoing' | 'closed'
  /** The client's address and port. */
  peer: string
  bytes?: Buffer
}

/** Sizes are in bytes and times in milliseconds. A member that is undefined has its default. */
export interface ListenerOptions {
  /** 0 for any free port. */
  port: number
  /** Default: the IPv4 and the IPv6 loopback address. */
  bindAddress?: string
  /** How many connections may wait to be accepted. */
  backlog?: number
  /** Makes this an HTTPS listener; `{}` is enough. */
  tls?: TlsOptions
  /** Whether HTTP/2 is spoken: by ALPN under TLS, and otherwise by prior knowledge. */
  http2?: boolean
  /** Whether replies are zipped. */
  gzip?: boolean
  chunkedEncoding?: ChunkedEncoding
  /** Holds both before and after unzipping. */
  maxRequestBodySize?: number
  maxRequestHeaderSize?: number
  maxResponseHeaderSize?: number
  /** How long a client may neither send nor read. Waiting for a reply does not count. 0 for no limit. */
  idleTimeout?: number
  /** How long a request's headers may take to arrive. */
  headersTimeout?: number
  /** How long a whole request may take to arrive. 0 for no limit. */
  requestTimeout?: number
  /** How long `close()` waits for replies that are on their way. */
  stopTimeout?: number
  /** Lets clients use the listener as their proxy. */
  forwardProxy?: ForwardProxyOptions
  /** Is offered each HTTP/2 stream before its body is read, and returns true to answer it itself. */
  takeStream?(stream: ServerHttp2Stream, head: MockRequest): boolean
  onTraffic?(event: TrafficEvent): void
}

const DEFAULTS = {
  // The system lowers this to its own maximum.
  backlog: 65_535,
  http2: true,
  gzip: true,
  chunkedEncoding: 'always',
  maxRequestBodySize: 128 * 1024 * 1024,
  maxRequestHeaderSize: 64 * 1024,
  maxResponseHeaderSize: 1024 * 1024,
  idleTimeout: 120_000,
  headersTimeout: 60_000,
  requestTimeout: 300_000,
  stopTimeout: 1000,
} satisfies Partial<ListenerOptions>

/** The options, with every default filled in. */
export type ListenerSettings = ListenerOptions & Required<Pick<ListenerOptions, keyof typeof DEFAULTS>>

export function withDefaults(options: ListenerOptions): ListenerSettings {
  const given = Object.entries(options).filter(([, value]) => value !== undefined)
  return { ...DEFAULTS, ...Object.fromEntries(given), port: options.port }
}
