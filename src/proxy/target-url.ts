import { percentDecode } from '../model/named-values.ts'
import { UpstreamError } from './upstream-error.ts'

/** The `http` or `https` URL that `text` spells. */
export function parseTarget(text: string): URL {
  try {
    const url = new URL(text)
    if (url.protocol === 'http:' || url.protocol === 'https:') return url
  } catch {
    // Refused below, in our own words.
  }
  throw new UpstreamError('refused', `The target ${JSON.stringify(text)} is not an http:// or https:// URL.`)
}

/** The header value for the `user:password@` of a URL, if it has one. */
export function basicAuthorization({ username, password }: URL): string | undefined {
  if (!username && !password) return undefined
  return `Basic ${Buffer.from(`${percentDecode(username)}:${percentDecode(password)}`).toString('base64')}`
}

/** A URL's path and query as they are written. `URL` would resolve dot segments and respell escapes. */
export function writtenPathOf(url: string): string {
  return url
    .trim()
    .replace(/^\w+:\/\/[^/?#]*/, '')
    .replace(/#.*/s, '')
}

/** A path and query that can stand in a request line: with a leading slash, and only what must be escaped, escaped. */
export function requestTarget(path: string): string {
  const escaped = path.replace(/[^!-~]+/g, percentEncode)
  return escaped.startsWith('/') ? escaped : `/${escaped}`
}

/** Every byte of the text, as `%C3%A9`. */
export function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&')
}
