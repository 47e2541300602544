import { existsSync, statSync } from 'node:fs'
import { compileJavaRegex } from '../dialects/regex/java-regex.ts'
import { InvalidInputError, messageOf, SetupError } from '../model/errors.ts'
import { listOf } from '../model/read/collections.ts'
import { type Fields, object } from '../model/read/object.ts'
import { Reader } from '../model/read/reader.ts'
import { choice, flag, integer, size, strictText } from '../model/read/scalars.ts'
import type { ServerOptions, Size } from './options.ts'

/** The options after checking: every size is a number of bytes. */
export type Options = { [K in keyof ServerOptions]: Size extends ServerOptions[K] ? number : ServerOptions[K] }

const between = (least: number, most: number): Reader<number> =>
  integer.refine((value, reading) =>
    value >= least && value <= most ? value : reading.expected(`a number from ${least} to ${most}`, value),
  )

const port = between(0, 65_535)
const count = between(0, 2 ** 31 - 1)
const texts = listOf(strictText)

const httpUrl = strictText.refine((url, reading) =>
  /^https?:\/\//i.test(url) && URL.canParse(url) ? url : reading.expected('an http:// or https:// URL', url),
)

const origin = strictText.refine((value, reading) => (value === '*' ? value : httpUrl.read(value, reading)))

// One that does not exist yet is fine: a recording makes it.
const folder = strictText.refine((path, reading) =>
  existsSync(path) && !statSync(path).isDirectory() ? reading.refuse(`${path} is not a folder`) : path,
)

const regex = strictText.refine((source, reading) => {
  try {
    compileJavaRegex(source)
    return source
  } catch (error) {
    return reading.refuse(messageOf(error))
  }
})

// The message leaves the value out, since it is a secret.
const credentials = strictText.refine((value, reading) =>
  /^[^:]+:/.test(value) ? value : reading.refuse('expected the form user:password'),
)

// This one too, since it may hold a password.
const redisUrl = strictText.refine((url, reading) =>
  /^rediss?:\/\/[^/?#]+(\/\d*)?$/i.test(url) && URL.canParse(url)
    ? url
    : reading.refuse('expected the form redis[s]://[[USER]:PASSWORD@]HOST[:PORT][/DB], with the password URL-encoded'),
)

const keyPrefix = strictText.refine((prefix, reading) =>
  /^[\w.:-]{1,128}$/.test(prefix) ? prefix : reading.expected('up to 128 letters, digits and _ . : -', prefix),
)

/** Something made of code, which is taken as it is. */
function asGiven<T>(what: string, test: (input: Record<string, unknown>) => boolean): Reader<T> {
  return new Reader(
    (input, reading) =>
      input && test(input as Record<string, unknown>) ? (input as T) : reading.expected(what, input),
    () => ({}),
  )
}

const fields: Fields<Options> = {
  port,
  httpsPort: port,
  bindAddress: strictText,
  disableHttp: flag,
  rootDir: folder,
  watch: flag,
  filenameTemplate: strictText,
  extensions: listOf(
    asGiven(
      'a path, or an extension with a name',
      (input) => typeof input === 'string' || typeof input.name === 'string',
    ),
  ),
  seed: integer,
  unmatchedStatus: between(200, 599),
  enableStubCors: flag,
  disableGzip: flag,
  useChunkedEncoding: choice(['always', 'never', 'body_file'], { anyCase: true }),
  disableHttp2Plain: flag,
  disableHttp2Tls: flag,
  globalResponseTemplating: flag,
  disableResponseTemplating: flag,
  permittedSystemKeys: listOf(regex),
  noRequestJournal: flag,
  maxRequestJournalEntries: count,
  maxRequestJournalBytes: size,
  loggedResponseBodySizeLimit: size,
  adminApiBasicAuth: credentials,
  adminApiRequireHttps: flag,
  adminAllowOrigin: listOf(origin),
  httpsKeystore: strictText,
  httpsKey: strictText,
  keystorePassword: strictText,
  keyManagerPassword: strictText,
  httpsTruststore: strictText,
  truststorePassword: strictText,
  httpsRequireClientCert: flag,
  proxyAll: httpUrl,
  preserveHostHeader: flag,
  preserveUserAgentProxyHeader: flag,
  proxyVia: strictText,
  proxyTimeout: between(1, 2 ** 31 - 1),
  allowProxyTargets: texts,
  denyProxyTargets: texts,
  supportedProxyEncodings: texts,
  maxHttpClientConnections: count,
  disableConnectionReuse: flag,
  enableBrowserProxying: flag,
  proxyPassThrough: flag,
  trustAllProxyTargets: flag,
  trustProxyTarget: texts,
  caKeystore: strictText,
  caKeystorePassword: strictText,
  caKeystoreType: choice(['jks', 'pkcs12', 'pem'], { anyCase: true }),
  recordMappings: flag,
  matchHeaders: texts,
  importConfigFile: strictText,
  store: redisUrl,
  storePrefix: keyPrefix,
  maxNamespaces: count,
  namespaceIdleTimeout: count,
  maxRequestBodySize: size,
  maxTemplateOutput: size,
  jettyHeaderRequestSize: size,
  jettyHeaderResponseSize: size,
  jettyAcceptQueueSize: count,
  jettyIdleTimeout: count,
  jettyStopTimeout: count,
  timeout: count,
  verbose: flag,
  disableRequestLogging: flag,
  printAllNetworkTraffic: flag,
  log: asGiven('an object with debug, info, warn and error', (input) =>
    ['debug', 'info', 'warn', 'error'].every((level) => typeof input[level] === 'function'),
  ),
}

const options = object(fields).refine((read, reading) => {
  if (read.disableHttp && read.httpsPort === undefined)
    reading.refuse('this leaves no port; give an HTTPS port', 'disableHttp')
  if (read.adminApiRequireHttps && read.httpsPort === undefined)
    reading.refuse('this needs an HTTPS port', 'adminApiRequireHttps')
  if (read.storePrefix && read.store === undefined) reading.refuse('this needs a store', 'storePrefix')
  for (const name of ['recordMappings', 'watch'] as const) {
    if (read[name] && read.rootDir === undefined) reading.refuse('this needs a root folder', name)
  }
  return read
})

/**
 * Checks options, which may be the text of flags. Throws a `SetupError`.
 * @param spell Gives an option's name as the user wrote it.
 */
export function readOptions(input: unknown, spell = (name: string): string => `The option ${name}`): Options {
  try {
    return options.parse(input)
  } catch (error) {
    if (!(error instanceof InvalidInputError)) throw error
    const lines = error.problems.map(
      ({ pointer, message }) => `${spell(pointer.split('/')[1] ?? 'object')}: ${message}`,
    )
    throw new SetupError(lines.join('\n'))
  }
}
