import { isUtf8 } from 'node:buffer'

const NOT_ASCII = /[\x80-\xff]/
const ABSOLUTE_FORM = /^(https?):\/\/(?:[^/?#]*@)?([^/?#@]+)([/?].*)?$/is
const AUTHORITY_FORM = /^(?:\[([\da-f:.]+)\]|([\w.-]{1,253})):(\d{1,5})$/i

/** Node reads the bytes of an HTTP/2 path as Latin-1, but clients that do not escape them send UTF-8. */
export function decodeTarget(target: string): string {
  if (!NOT_ASCII.test(target)) return target
  const bytes = Buffer.from(target, 'latin1')
  return isUtf8(bytes) ? bytes.toString() : target
}

/** A fragment is the client's own business, but some send it all the same. */
export function withoutFragment(target: string): string {
  const at = target.indexOf('#')
  return at < 0 ? target : target.slice(0, at)
}

/** Splits the whole URL that a client sends to a proxy. The path and query stay as they were written. */
export function parseAbsoluteTarget(target: string): { scheme: string; authority: string; url: string } | undefined {
  const [, scheme, authority, rest = ''] = ABSOLUTE_FORM.exec(target) ?? []
  if (!scheme || !authority) return undefined
  return { scheme: scheme.toLowerCase(), authority, url: rest.startsWith('/') ? rest : `/${rest}` }
}

/** Splits the `host:port` of a `CONNECT`. */
export function parseTunnelTarget(target: string): { host: string; port: number } | undefined {
  const [, ipv6, name, digits] = AUTHORITY_FORM.exec(target) ?? []
  const host = ipv6 ?? name
  const port = Number(digits)
  return host && port > 0 && port <= 65_535 ? { host, port } : undefined
}
