const KNOWN_NAMES = `Accept Accept-Charset Accept-Encoding Accept-Language Accept-Ranges Age Allow Alt-Svc Authorization
  Cache-Control Connection Content-Encoding Content-Language Content-Length Content-Location Content-MD5 Content-Range
  Content-Type Cookie Date ETag Expect Expires Forwarded From HTTP2-Settings Host If-Match If-Modified-Since
  If-None-Match If-Range If-Unmodified-Since Keep-Alive Last-Modified Link Location MIME-Version Max-Forwards Negotiate
  Origin Pragma Proxy-Authenticate Proxy-Authorization Proxy-Connection Range Referer Request-Range Retry-After
  Sec-WebSocket-Accept Sec-WebSocket-Extensions Sec-WebSocket-Key Sec-WebSocket-Protocol Sec-WebSocket-Version Server
  Set-Cookie Strict-Transport-Security TE Trailer Transfer-Encoding Upgrade User-Agent Vary Via WWW-Authenticate Warning
  X-Forwarded-For X-Forwarded-Host X-Forwarded-Port X-Forwarded-Proto X-Forwarded-Server X-Powered-By`.split(/\s+/)

/** Jetty gives well-known headers their usual capitals, and people's checks on the journal rely on that spelling. */
export const standardHeaderName = speller(KNOWN_NAMES)

/** Gives text that is one of these in any case its listed spelling, and leaves other text alone. */
export function speller(spellings: string[]): (text: string) => string {
  const known = new Map<string, string>()
  for (const spelling of spellings) known.set(spelling, spelling).set(spelling.toLowerCase(), spelling)
  return (text) => known.get(text) ?? known.get(text.toLowerCase()) ?? text
}
