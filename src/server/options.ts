import type { Extension } from '../engine/extension.ts'
import type { Log } from '../model/services.ts'

/** A number of bytes, or text such as `'512kb'` or `'10mb'`. */
export type Size = number | string

/** How to start a server. Each option is a flag of the command, in camel case; times are in milliseconds. */
export interface ServerOptions {
  /** Default: any free port. */
  port?: number
  /** Also serve HTTPS, on this port; 0 for any free one. */
  httpsPort?: number
  /** Default: the IPv4 and IPv6 loopback addresses. */
  bindAddress?: string
  /** Serve HTTPS only. */
  disableHttp?: boolean
  /** The folder that holds `mappings/` and `__files/`. Without it the server touches no disk. */
  rootDir?: string
  /** Apply changes to the root folder's files as they are saved. */
  watch?: boolean
  /** A template for the names of saved mapping files. */
  filenameTemplate?: string
  /** Extensions, or the paths of modules that export them. */
  extensions?: readonly (Extension | string)[]
  /** Makes random helpers, delays and generated data repeatable. */
  seed?: number

  /** The status of a request that no stub matches. Default: 404. */
  unmatchedStatus?: number
  /** Allow every origin to call the stubs, and answer preflights. */
  enableStubCors?: boolean
  /** Do not zip replies. */
  disableGzip?: boolean
  /** Which replies are chunked rather than given a length. Default: `always`. */
  useChunkedEncoding?: 'always' | 'never' | 'body_file'
  /** Do not speak HTTP/2 without TLS. */
  disableHttp2Plain?: boolean
  /** Do not offer HTTP/2 under TLS. */
  disableHttp2Tls?: boolean

  /** Treat every response as a template. */
  globalResponseTemplating?: boolean
  /** Treat no response as a template. */
  disableResponseTemplating?: boolean
  /** Regular expressions for the names that `systemValue` may read. Default: `wiremock.*`. */
  permittedSystemKeys?: readonly string[]

  /** Keep no journal, which also rules out verification. */
  noRequestJournal?: boolean
  /** How many entries the journal holds. */
  maxRequestJournalEntries?: number
  /** How much memory the journal may take. */
  maxRequestJournalBytes?: Size
  /** How much of each response body the journal keeps. */
  loggedResponseBodySizeLimit?: Size

  /** `user:password`, required for the admin API. */
  adminApiBasicAuth?: string
  /** Serve the admin API over HTTPS only. */
  adminApiRequireHttps?: boolean
  /** Origins of web pages that may use the admin API, and whose host names it answers to; `*` for all. */
  adminAllowOrigin?: readonly string[]

  /** The server's certificate and key: a PEM, PKCS12 or JKS file. Default: a generated certificate. */
  httpsKeystore?: string
  /** A PEM file with the private key, if `httpsKeystore` holds only certificates. */
  httpsKey?: string
  /** Default: `password`. */
  keystorePassword?: string
  /** The private key's own password. */
  keyManagerPassword?: string
  /** The certificates to trust, and the client certificate that the proxy offers. */
  httpsTruststore?: string
  /** Default: `password`. */
  truststorePassword?: string
  /** Refuse clients without a trusted certificate. */
  httpsRequireClientCert?: boolean

  /** Send every request that no stub matches to this base URL. */
  proxyAll?: string
  /** Pass the client's `Host` on to proxy targets. */
  preserveHostHeader?: boolean
  /** Pass the client's `User-Agent` on to proxy targets. */
  preserveUserAgentProxyHeader?: boolean
  /** A proxy server for outbound calls: `[user:password@]host[:port]`. */
  proxyVia?: string
  /** How long a proxy target may stay silent. */
  proxyTimeout?: number
  /** If given, the only targets of outbound calls: addresses, ranges and host names with `*`. */
  allowProxyTargets?: readonly string[]
  /** Targets that outbound calls may not reach. */
  denyProxyTargets?: readonly string[]
  /** The only values of `Accept-Encoding` to pass on. */
  supportedProxyEncodings?: readonly string[]
  /** How many connections to open to one target at most. */
  maxHttpClientConnections?: number
  /** Open a new connection for each outbound call. */
  disableConnectionReuse?: boolean
  /** Let clients use the server as their proxy, HTTPS included. */
  enableBrowserProxying?: boolean
  /** Whether forward-proxy requests that no stub matches go on to their target. Default: true. */
  proxyPassThrough?: boolean
  /** Do not check the certificates of forward-proxy targets. */
  trustAllProxyTargets?: boolean
  /** Forward-proxy hosts whose certificates are not checked. */
  trustProxyTarget?: readonly string[]
  /** The forward proxy's authority. It is made if the file does not exist. */
  caKeystore?: string
  /** Default: `password`. */
  caKeystorePassword?: string
  /** The format in which that file is made. Default: what its name suggests, or else `jks`. */
  caKeystoreType?: 'jks' | 'pkcs12' | 'pem'
  /** Write a mapping file for each new proxied request. */
  recordMappings?: boolean
  /** Request headers that those mappings match on. */
  matchHeaders?: readonly string[]
  /** A YAML or JSON file of rules for the stubs that recordings make. */
  importConfigFile?: string

  /** Keep the state in this Redis, shared with other nodes: `redis[s]://[[user]:password@]host[:port][/database]`. */
  store?: string
  /** What the keys in that Redis begin with. Default: `stubwire`. */
  storePrefix?: string
  /** How many namespaces there may be at once. */
  maxNamespaces?: number
  /** How long a namespace may go unused before it is removed; 0 for ever. */
  namespaceIdleTimeout?: number

  /** The largest request body, also after unzipping. */
  maxRequestBodySize?: Size
  /** The largest output of one template. */
  maxTemplateOutput?: Size
  /** The most that a request's headers may take. */
  jettyHeaderRequestSize?: Size
  /** The most that a response's headers may take. */
  jettyHeaderResponseSize?: Size
  /** How many connections may wait to be accepted. */
  jettyAcceptQueueSize?: number
  /** How long a connection may be idle. */
  jettyIdleTimeout?: number
  /** How long stopping waits for replies that are on their way. */
  jettyStopTimeout?: number
  /** How long a whole request may take to arrive. */
  timeout?: number

  /** Log every request, and every miss with its explanation. */
  verbose?: boolean
  /** Log no requests, not even misses. */
  disableRequestLogging?: boolean
  /** Log the bytes of every connection. */
  printAllNetworkTraffic?: boolean
  /** Where messages go; `console` will do. Default: warnings and errors to standard error. */
  log?: Log
}
