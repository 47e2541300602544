import type { ServerOptions } from '../server/options.ts'

/** One flag. Its name is its option's, in kebab case. */
export interface Flag {
  /** What its value is called in the help. A flag without one is a switch. */
  value?: string
  /** Its value may be left out. */
  isOptional?: true
  /** Its value is a list, separated by commas; the flag may also be repeated. */
  isList?: true
  /** A flag without help is accepted for WireMock's sake, and not shown. */
  help?: string
}

export type FlagTable = Record<string, Flag>

const list = (value: string, help: string): Flag => ({ value, help, isList: true })

/** The flags that are server options, under their headings in the help. */
export const SERVER_FLAGS = {
  Serving: {
    port: { value: 'N', help: 'The HTTP port; 0 for any free one (8080)' },
    httpsPort: { value: 'N', help: 'Also serve HTTPS, on this port' },
    bindAddress: { value: 'IP', help: 'The address to listen on; 0.0.0.0 for all (loopback)' },
    rootDir: { value: 'DIR', help: 'The folder that holds mappings/ and __files/ (.)' },
    watch: { help: 'Apply changes to its files as they are saved' },
    extensions: list('FILES', 'Modules that export extensions'),
    filenameTemplate: { value: 'TEMPLATE', help: 'How saved mapping files are named' },
    unmatchedStatus: { value: 'STATUS', help: 'The status of a request that no stub matches (404)' },
    enableStubCors: { help: 'Let every origin call the stubs, and answer preflights' },
    useChunkedEncoding: { value: 'WHEN', help: 'always, never or body_file (always)' },
    disableGzip: { help: 'Do not zip replies' },
    disableHttp: { help: 'Serve HTTPS only' },
    disableHttp2Plain: { help: 'Do not speak HTTP/2 without TLS' },
    disableHttp2Tls: { help: 'Do not offer HTTP/2 under TLS' },
  },
  Templates: {
    globalResponseTemplating: { help: 'Treat every response as a template' },
    disableResponseTemplating: { help: 'Treat no response as a template' },
    permittedSystemKeys: { ...list('REGEXES', 'The names that systemValue may read (wiremock.*)'), isOptional: true },
    seed: { value: 'N', help: 'Make random helpers, delays and generated data repeatable' },
  },
  'Journal and log': {
    noRequestJournal: { help: 'Keep no journal' },
    maxRequestJournalEntries: { value: 'N', help: 'How many entries the journal holds (50000)' },
    maxRequestJournalBytes: { value: 'SIZE', help: 'How much memory the journal may take (64mb)' },
    loggedResponseBodySizeLimit: { value: 'SIZE', help: 'How much of each response body the journal keeps' },
    verbose: { help: 'Log every request' },
    disableRequestLogging: { help: 'Log no requests, not even misses' },
    printAllNetworkTraffic: { help: 'Log the bytes of every connection, without basic credentials' },
  },
  'Admin API': {
    adminApiBasicAuth: { value: 'USER:PASSWORD', help: 'Require these credentials' },
    adminApiRequireHttps: { help: 'Serve it over HTTPS only' },
    adminAllowOrigin: list('ORIGINS', 'Web pages that may use it, and host names that it answers to; * for all'),
  },
  TLS: {
    httpsKeystore: { value: 'FILE', help: 'The certificate and key, as PEM, PKCS12 or JKS (generated)' },
    httpsKey: { value: 'FILE', help: 'The private key, if a PEM key store holds only certificates' },
    keystorePassword: { value: 'PASSWORD', help: "The key store's password (password)" },
    keyManagerPassword: { value: 'PASSWORD', help: "The private key's own password" },
    httpsTruststore: { value: 'FILE', help: "The certificates to trust, and the proxy's client certificate" },
    truststorePassword: { value: 'PASSWORD', help: "The trust store's password (password)" },
    httpsRequireClientCert: { help: 'Refuse clients without a trusted certificate' },
  },
  'Proxying and recording': {
    proxyAll: { value: 'URL', help: 'Send every request that no stub matches there' },
    preserveHostHeader: { help: "Pass the client's Host on" },
    preserveUserAgentProxyHeader: { help: "Pass the client's User-Agent on" },
    proxyVia: {
      value: 'HOST:PORT',
      help: 'Make outbound calls through this proxy server; USER:PASSWORD@ may come first',
    },
    proxyTimeout: { value: 'MS', help: 'How long a target may stay silent (300000)' },
    allowProxyTargets: list('TARGETS', 'The only addresses, ranges and hosts that may be called'),
    denyProxyTargets: list('TARGETS', 'Addresses, ranges and hosts that may not be called'),
    supportedProxyEncodings: list('NAMES', 'The only values of Accept-Encoding to pass on'),
    maxHttpClientConnections: { value: 'N', help: 'How many connections to open to one target at most' },
    disableConnectionReuse: { value: 'true|false', isOptional: true, help: 'Open a new connection for each call' },
    enableBrowserProxying: { help: 'Let clients use the server as their proxy, HTTPS included' },
    proxyPassThrough: { value: 'true|false', help: 'Whether unmatched forward-proxy requests go on (true)' },
    trustAllProxyTargets: { help: 'Do not check the certificates of forward-proxy targets' },
    trustProxyTarget: list('HOSTS', 'Forward-proxy hosts whose certificates are not checked'),
    caKeystore: { value: 'FILE', help: "The forward proxy's authority; made if it does not exist" },
    caKeystorePassword: { value: 'PASSWORD', help: 'Its password (password)' },
    caKeystoreType: { value: 'TYPE', help: 'The format to make it in: jks, pkcs12 or pem (by its name)' },
    recordMappings: { help: 'Write a mapping file for each new proxied request' },
    matchHeaders: list('NAMES', 'Request headers that those mappings match on'),
    importConfigFile: { value: 'FILE', help: 'Rules, in YAML or JSON, for the stubs that recordings make' },
  },
  Scaling: {
    store: { value: 'URL', help: 'Keep the state in this Redis, shared with other nodes: redis://HOST:PORT/DB' },
    storePrefix: { value: 'PREFIX', help: 'What the keys in that Redis begin with (stubwire)' },
    maxNamespaces: { value: 'N', help: 'How many namespaces there may be at once (1000)' },
    namespaceIdleTimeout: { value: 'MS', help: 'How long an unused namespace stays; 0 for ever (1800000)' },
  },
  Limits: {
    maxRequestBodySize: { value: 'SIZE', help: 'The largest request body, also after unzipping (128mb)' },
    maxTemplateOutput: { value: 'SIZE', help: 'The largest output of one template (64mb)' },
    jettyHeaderRequestSize: { value: 'SIZE', help: "The most that a request's headers may take (64kb)" },
    jettyHeaderResponseSize: { value: 'SIZE', help: "The most that a response's headers may take (1mb)" },
    jettyAcceptQueueSize: { value: 'N', help: 'How many connections may wait to be accepted (65535)' },
    jettyIdleTimeout: { value: 'MS', help: 'How long a connection may be idle (120000)' },
    jettyStopTimeout: { value: 'MS', help: 'How long stopping waits for replies on their way (1000)' },
    timeout: { value: 'MS', isOptional: true, help: 'How long a whole request may take to arrive (300000)' },
  },
} satisfies Record<string, Partial<Record<keyof ServerOptions, Flag>>>

/** WireMock's older names for flags above. */
export const ALIASES: Record<string, keyof ServerOptions> = { jettyHeaderBufferSize: 'jettyHeaderRequestSize' }

/** WireMock's flags for what is so anyway: templates are local by default, and a store's type is seen from its content. */
export const IMPLIED_FLAGS: FlagTable = {
  localResponseTemplating: {},
  keystoreType: { value: 'TYPE' },
  truststoreType: { value: 'TYPE' },
}

/** WireMock's flags that tune a JVM, Jetty or a class path, and have no meaning here. */
export const MEANINGLESS_FLAGS: FlagTable = {
  asyncResponseEnabled: { value: 'true|false', isOptional: true },
  asyncResponseThreads: { value: 'N' },
  containerThreads: { value: 'N' },
  webhookThreadpoolSize: { value: 'N' },
  jettyAcceptorThreads: { value: 'N' },
  disableStrictHttpHeaders: {},
  disableExtensionsScanning: {},
  loadResourcesFromClasspath: { value: 'PATH' },
  disableOptimizeXmlFactoriesLoading: {},
  maxTemplateCacheEntries: { value: 'N', isOptional: true },
}

/** `httpsPort` gives `--https-port`. */
export function flagName(option: string): string {
  return `--${option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`)}`
}
