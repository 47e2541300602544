const STANDARD_NAMES = `
  Accept Accept-Charset Accept-Encoding Accept-Language Accept-Ranges Age Allow Alt-Svc Authorization Cache-Control
  Connection Content-Encoding Content-Language Content-Length Content-Location Content-MD5 Content-Range Content-Type
  Cookie Date ETag Expect Expires Forwarded From Host HTTP2-Settings If-Match If-Modified-Since If-None-Match If-Range
  If-Unmodified-Since Keep-Alive Last-Modified Location Max-Forwards Origin Pragma Proxy-Authorization Proxy-Connection
  Range Referer Retry-After Sec-WebSocket-Extensions Sec-WebSocket-Key Sec-WebSocket-Protocol Sec-WebSocket-Version
  Server Set-Cookie TE Trailer Transfer-Encoding Upgrade User-Agent Vary Via Warning X-Forwarded-For X-Forwarded-Host
  X-Forwarded-Port X-Forwarded-Proto X-Forwarded-Server X-Powered-By`

const BY_LOWER_CASE = new Map(
  STANDARD_NAMES.trim()
    .split(/\s+/)
    .map((name) => [name.toLowerCase(), name]),
)

/** Jetty gives well-known headers their usual capitals, and people's checks on the journal rely on that spelling. */
export function standardHeaderName(name: string): string {
  return BY_LOWER_CASE.get(name.toLowerCase()) ?? name
}
