import { isIP } from 'node:net'
import type { RedisOptions } from 'ioredis'
import { percentDecode } from '../../model/named-values.ts'

const DEFAULT_PORT = 6379

/** Where a Redis is. */
export interface Address {
  /** `Redis at host:port`, for messages. It holds no secret. */
  label: string
  options: Pick<RedisOptions, 'host' | 'port' | 'db' | 'username' | 'password' | 'tls'>
}

/** Reads a `redis://` or `rediss://` URL whose form has been checked. */
export function parseAddress(text: string): Address {
  const url = new URL(text)
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1')
  const port = Number(url.port || DEFAULT_PORT)
  return {
    label: `Redis at ${url.hostname}:${port}`,
    options: {
      host,
      port,
      db: Number(url.pathname.slice(1)),
      username: percentDecode(url.username) || undefined,
      password: percentDecode(url.password) || undefined,
      tls: url.protocol === 'rediss:' ? { servername: isIP(host) ? undefined : host } : undefined,
    },
  }
}
