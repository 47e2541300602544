import { type TrustOptions, trustedHosts } from '../../proxy/trusted-hosts.ts'

/** What the plugin needs of a server's options, under the same names. */
export interface GrpcOptions extends TrustOptions {
  rootDir?: string | undefined
  maxRequestBodySize?: number | undefined
  timeout?: number | undefined
  preserveUserAgentProxyHeader?: boolean | undefined
}

/** Sizes are in bytes and times in milliseconds. */
export interface GrpcSettings {
  maxMessageBytes: number
  requestTimeout: number
  preservesUserAgent: boolean
  /** Whether a forward-proxy call to this host may skip the check of its certificate. */
  trusts(host: string): boolean
}

/** Four times what gRPC's own libraries accept, and less than an HTTP body, since a message grows as JSON. */
export const DEFAULT_MAX_MESSAGE_BYTES = 16 * 1024 * 1024
const DEFAULT_TIMEOUT = 300_000

export function settingsFor(options: GrpcOptions): GrpcSettings {
  return {
    maxMessageBytes: options.maxRequestBodySize ?? DEFAULT_MAX_MESSAGE_BYTES,
    requestTimeout: options.timeout ?? DEFAULT_TIMEOUT,
    preservesUserAgent: options.preserveUserAgentProxyHeader ?? false,
    trusts: trustedHosts(options),
  }
}
