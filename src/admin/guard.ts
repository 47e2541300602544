import { createHash, timingSafeEqual } from 'node:crypto'
import { isIP } from 'node:net'
import { HeaderList } from '../model/headers.ts'
import { emptyResponse } from '../model/plain-responses.ts'
import { excerpt } from '../model/read/reading.ts'
import type { MockRequest } from '../model/request.ts'
import type { MockResponse } from '../model/response.ts'
import { jsonResponse } from './route.ts'

export interface GuardOptions {
  /** `user:password`. */
  basicAuth: string | undefined
  requireHttps: boolean
  /** Origins of web pages that may call the admin API, beside those on loopback; `*` for all. */
  allowedOrigins: readonly string[]
  /** Whether only this machine can reach the server. */
  isLoopbackOnly: boolean
}

/** Gives the refusal for a request that may not use the admin API. */
export interface Guard {
  /** Keeps web pages out. Its refusals must not be readable across origins. */
  checkCaller(request: MockRequest): MockResponse | undefined
  checkCredentials(request: MockRequest): MockResponse | undefined
}

// With the challenge, a browser asks for the password and the dashboard works.
const CHALLENGE = emptyResponse(401, new HeaderList(['WWW-Authenticate', 'Basic realm="Stubwire", charset="UTF-8"']))

export function createGuard({ basicAuth, requireHttps, allowedOrigins, isLoopbackOnly }: GuardOptions): Guard {
  const allowsAll = allowedOrigins.includes('*')
  const allowed = allowedOrigins.flatMap((origin) => parseOrigin(origin) ?? [])
  const expected = basicAuth === undefined ? undefined : digest(Buffer.from(basicAuth))

  const isAllowedOrigin = (origin: URL | undefined, request: MockRequest): boolean =>
    origin !== undefined &&
    (isLoopbackHost(origin.hostname) ||
      allowed.some((other) => other.origin === origin.origin) ||
      (!isLoopbackOnly && origin.host === request.authority.toLowerCase()))

  // A page can point its own name at 127.0.0.1, and so call us as its own origin, without an `Origin` header.
  const isAllowedHost = (host: string): boolean =>
    !isLoopbackOnly ||
    isLoopbackHost(host) ||
    isIP(unbracketed(host)) !== 0 ||
    allowed.some(({ hostname }) => hostname === host)

  return {
    checkCaller(request): MockResponse | undefined {
      const origin = request.headers.get('origin')
      if (requireHttps && request.scheme !== 'https') return forbidden('The admin API is served over HTTPS only')
      if (allowsAll) return undefined
      if (origin !== undefined && !isAllowedOrigin(parseOrigin(origin), request)) {
        return forbidden(
          `Pages from "${excerpt(origin)}" may not use the admin API; allow them with --admin-allow-origin`,
        )
      }
      if (isAllowedHost(request.host.toLowerCase())) return undefined
      return forbidden(
        `The admin API is not served as "${excerpt(request.host)}"; use localhost, or --admin-allow-origin`,
      )
    },

    checkCredentials(request): MockResponse | undefined {
      if (!expected) return undefined
      const encoded = /^basic +(\S+)$/i.exec(request.headers.get('authorization') ?? '')?.[1] ?? ''
      // Digests are of one length, so the time that the comparison takes tells nothing.
      return timingSafeEqual(digest(Buffer.from(encoded, 'base64')), expected) ? undefined : CHALLENGE
    },
  }
}

export function isLoopbackHost(host: string): boolean {
  const name = unbracketed(host)
  return (
    name === 'localhost' ||
    name.endsWith('.localhost') ||
    name === '::1' ||
    (isIP(name) === 4 && name.startsWith('127.'))
  )
}

function unbracketed(host: string): string {
  return host.replace(/^\[(.*)\]$/, '$1')
}

function parseOrigin(origin: string): URL | undefined {
  return /^https?:\/\//i.test(origin) && URL.canParse(origin) ? new URL(origin) : undefined
}

function digest(bytes: Buffer): Buffer {
  return createHash('sha256').update(bytes).digest()
}

function forbidden(title: string): MockResponse {
  return jsonResponse(403, { errors: [{ code: 403, title }] })
}
