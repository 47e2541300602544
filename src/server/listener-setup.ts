import type { Engine } from '../engine/engine.ts'
import type { ListenerOptions } from '../transport/options.ts'
import type { CertificateAuthority } from '../transport/tls/authority.ts'
import type { Dispatcher } from './dispatch.ts'
import type { Options } from './read-options.ts'
import { TrafficLog } from './traffic-log.ts'

/** The options of the HTTP listener and of the HTTPS one, for each that is wanted. */
export function listenerOptions(
  options: Options,
  engine: Engine,
  dispatcher: Dispatcher,
  authority: CertificateAuthority | undefined,
): { http?: ListenerOptions; https?: ListenerOptions } {
  const takers = engine.registry.plugins.filter((plugin) => plugin.takeStream)
  const traffic = options.printAllNetworkTraffic ? new TrafficLog(options.adminApiBasicAuth !== undefined) : undefined
  const shared: Omit<ListenerOptions, 'port'> = {
    bindAddress: options.bindAddress,
    backlog: options.jettyAcceptQueueSize,
    gzip: !options.disableGzip,
    chunkedEncoding: options.useChunkedEncoding,
    maxRequestBodySize: options.maxRequestBodySize,
    maxRequestHeaderSize: options.jettyHeaderRequestSize,
    maxResponseHeaderSize: options.jettyHeaderResponseSize,
    idleTimeout: options.jettyIdleTimeout,
    requestTimeout: options.timeout,
    stopTimeout: options.jettyStopTimeout,
    forwardProxy: authority && { authority, allowTunnel: (host) => engine.config.outbound.check(host) },
    takeStream: (stream, head) => takers.some((plugin) => plugin.takeStream?.(stream, head, dispatcher.serveStubs)),
    onTraffic: traffic && ((event) => engine.config.log.info(traffic.describe(event))),
  }
  const { port = 0, httpsPort, disableHttp } = options
  return {
    ...(!disableHttp && { http: { ...shared, port, http2: !options.disableHttp2Plain } }),
    ...(httpsPort !== undefined && {
      https: { ...shared, port: httpsPort, http2: !options.disableHttp2Tls, tls: tlsOptions(options) },
    }),
  }
}

/** The forward proxy's certificate authority, if that proxy is on. A file that cannot be used is refused now. */
export async function openAuthority(options: Options): Promise<CertificateAuthority | undefined> {
  const { enableBrowserProxying, caKeystore, caKeystorePassword, caKeystoreType } = options
  if (!enableBrowserProxying) return undefined
  const { CertificateAuthority } = await import('../transport/tls/authority.ts')
  if (caKeystore === undefined) return new CertificateAuthority()
  const authority = new CertificateAuthority({ path: caKeystore, password: caKeystorePassword, type: caKeystoreType })
  await authority.certificate()
  return authority
}

function tlsOptions(options: Options): ListenerOptions['tls'] {
  const { httpsKeystore, httpsKey, keystorePassword, keyManagerPassword, httpsTruststore, truststorePassword } = options
  return {
    keyStore: httpsKeystore
      ? { path: httpsKeystore, password: keystorePassword, keyPassword: keyManagerPassword, keyPath: httpsKey }
      : undefined,
    trustStore: httpsTruststore ? { path: httpsTruststore, password: truststorePassword } : undefined,
    requireClientCertificate: options.httpsRequireClientCert,
  }
}
