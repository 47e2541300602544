import { types } from 'node:util'
import { toRegexSource } from './value-patterns.ts'

/** Which URLs match. They are compared as sent: nothing is decoded. */
export type UrlPattern =
  | { url: string }
  | { urlPattern: string }
  | { urlPath: string }
  | { urlPathPattern: string }
  | { urlPathTemplate: string }
  | Record<string, never>

/** A string means `urlEqualTo` and a RegExp `urlMatching`, so both see the query too. */
export type UrlInput = string | RegExp | UrlPattern

export function toUrlPattern(input: UrlInput): UrlPattern {
  if (typeof input === 'string') return urlEqualTo(input)
  if (types.isRegExp(input)) return urlMatching(input)
  if (typeof input === 'object' && input !== null && !('href' in input)) return input
  throw new TypeError(`Expected a path, a RegExp or a pattern such as anyUrl(), but got ${String(input)}`)
}

/** The path and the query are exactly this. */
export function urlEqualTo(pathAndQuery: string): UrlPattern {
  return { url: checkedPath(pathAndQuery) }
}

/** The path and the query fit a RegExp, or as a whole a Java pattern. */
export function urlMatching(regex: string | RegExp): UrlPattern {
  return { urlPattern: toRegexSource(regex) }
}

/** The path is exactly this, with any query. */
export function urlPathEqualTo(path: string): UrlPattern {
  return { urlPath: checkedPath(path) }
}

/** The path fits a RegExp, or as a whole a Java pattern, with any query. */
export function urlPathMatching(regex: string | RegExp): UrlPattern {
  return { urlPathPattern: toRegexSource(regex) }
}

/** The path fits a template such as `/orders/{id}`, with any query. */
export function urlPathTemplate(template: string): UrlPattern {
  return { urlPathTemplate: checkedPath(template) }
}

/** Every URL matches. */
export function anyUrl(): UrlPattern {
  return {}
}

// A whole URL would never match, and so would let `verify(0, …)` pass whatever was sent.
function checkedPath(path: string): string {
  if (!/^https?:\/\//i.test(path)) return path
  throw new TypeError(`Expected a path such as /orders, but got the whole URL ${path}. For the host, use withHost.`)
}
