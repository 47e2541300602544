export interface TrustOptions {
  trustAllProxyTargets?: boolean | undefined
  trustProxyTarget?: readonly string[] | undefined
}

/** Says whether a forward-proxy call to a host, named in lower case, may skip the check of its certificate. */
export function trustedHosts({ trustAllProxyTargets, trustProxyTarget }: TrustOptions): (host: string) => boolean {
  const trusted = new Set(trustProxyTarget?.map((host) => host.toLowerCase()))
  return (host) => trustAllProxyTargets || trusted.has(host)
}
