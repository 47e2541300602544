// WireMock's web server respells the HTTP/1 headers that it knows. Journals show that, and stubs have come to rely
// on it: one that asks for `application/json; charset=UTF-8` matches a request that says `utf-8`.

const KNOWN_NAMES = `Accept Accept-Charset Accept-Encoding Accept-Language Accept-Ranges Age Allow Alt-Svc Authorization
  Cache-Control Connection Content-Encoding Content-Language Content-Length Content-Location Content-MD5 Content-Range
  Content-Type Cookie Date ETag Expect Expires Forwarded From HTTP2-Settings Host If-Match If-Modified-Since
  If-None-Match If-Range If-Unmodified-Since Keep-Alive Last-Modified Link Location MIME-Version Max-Forwards Negotiate
  Origin Pragma Proxy-Authenticate Proxy-Authorization Proxy-Connection Range Referer Request-Range Retry-After
  Sec-WebSocket-Accept Sec-WebSocket-Extensions Sec-WebSocket-Key Sec-WebSocket-Protocol Sec-WebSocket-Version Server
  Set-Cookie Strict-Transport-Security TE Trailer Transfer-Encoding Upgrade User-Agent Vary Via WWW-Authenticate Warning
  X-Forwarded-For X-Forwarded-Host X-Forwarded-Port X-Forwarded-Proto X-Forwarded-Server X-Powered-By`.split(/\s+/)

const KNOWN_TYPES = [
  'application/json',
  'application/x-www-form-urlencoded',
  'text/html',
  'text/json',
  'text/plain',
  'text/xml',
].flatMap((type) => [
  type,
  ...['UTF-8', 'ISO-8859-1'].flatMap((charset) => [`${type};charset=${charset}`, `${type}; charset=${charset}`]),
])

const spellName = speller(KNOWN_NAMES)
const VALUE_SPELLERS = new Map([
  ['Accept-Encoding', speller(['gzip', 'gzip, deflate', 'gzip, deflate, br'])],
  ['Cache-Control', speller(['no-cache', 'max-age=0'])],
  ['Connection', speller(['close', 'keep-alive', 'Upgrade'])],
  ['Content-Type', speller(KNOWN_TYPES)],
  ['Pragma', speller(['no-cache'])],
])

/** Respells names and values in turn, in place. */
export function respellHeaders(raw: string[]): string[] {
  for (let at = 0; at < raw.length; at += 2) {
    const name = spellName(raw[at] as string)
    raw[at] = name
    const spellValue = VALUE_SPELLERS.get(name)
    if (spellValue) raw[at + 1] = spellValue(raw[at + 1] as string)
  }
  return raw
}

function speller(spellings: string[]): (text: string) => string {
  const known = new Map<string, string>()
  for (const spelling of spellings) known.set(spelling, spelling).set(spelling.toLowerCase(), spelling)
  return (text) => known.get(text) ?? known.get(text.toLowerCase()) ?? text
}
