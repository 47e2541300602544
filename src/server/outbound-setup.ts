import { SetupError } from '../model/errors.ts'
import { endpointOf, type ProxyVia } from '../proxy/dialer.ts'
import { createForward, type Forward } from '../proxy/forward.ts'
import { USER_AGENT } from '../proxy/hops.ts'
import { Outbound, type OutboundOptions } from '../proxy/outbound.ts'
import { basicAuthorization } from '../proxy/target-url.ts'
import { trustedHosts } from '../proxy/trusted-hosts.ts'
import type { Options } from './read-options.ts'

const DEFAULT_PROXY_TIMEOUT = 300_000

/** @param ownPorts The ports that the server listens on, once it does. */
export async function setUpOutbound(
  options: Options,
  ownPorts: ReadonlySet<number>,
): Promise<{ outbound: Outbound; forward: Forward }> {
  const outbound = new Outbound({
    allow: options.allowProxyTargets,
    deny: options.denyProxyTargets,
    via: options.proxyVia === undefined ? undefined : parseProxyVia(options.proxyVia),
    timeout: options.proxyTimeout ?? DEFAULT_PROXY_TIMEOUT,
    reuseConnections: !options.disableConnectionReuse,
    maxConnections: options.maxHttpClientConnections,
    tls: await outboundTls(options),
    isOwnPort: (port) => ownPorts.has(port),
  })
  const forward = createForward(outbound, {
    preserveHostHeader: options.preserveHostHeader ?? false,
    userAgent: options.preserveUserAgentProxyHeader ? undefined : USER_AGENT,
    encodings: options.supportedProxyEncodings,
    trusts: trustedHosts(options),
  })
  return { outbound, forward }
}

function parseProxyVia(text: string): ProxyVia {
  const spelled = text.includes('://') ? text : `http://${text}`
  const url = URL.canParse(spelled) ? new URL(spelled) : undefined
  // The message leaves the value out, since it may hold a password.
  if (url?.protocol !== 'http:') throw new SetupError('--proxy-via must have the form [user:password@]host[:port]')
  return { ...endpointOf(url), authorization: basicAuthorization(url) }
}

/** As in WireMock, the trust store also holds the client certificate for outbound calls, if there is one. */
async function outboundTls({ httpsTruststore, truststorePassword }: Options): Promise<OutboundOptions['tls']> {
  if (httpsTruststore === undefined) return {}
  const [{ readKeyStore, readTrustStore }, { rootCertificates }] = await Promise.all([
    import('../transport/tls/stores.ts'),
    import('node:tls'),
  ])
  const store = { path: httpsTruststore, password: truststorePassword }
  const ca = [...rootCertificates, ...(await readTrustStore(store))]
  // The file has just been read, so all that can be amiss now is that it has no key.
  return { ca, ...(await readKeyStore(store).catch(() => ({}))) }
}
