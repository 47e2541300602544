import { speller, standardHeaderName } from '../../dialects/header-names.ts'

// WireMock's web server respells the HTTP/1 headers that it knows. Journals show that, and stubs have come to rely
// on it: one that asks for `application/json; charset=UTF-8` matches a request that says `utf-8`.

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
    const name = standardHeaderName(raw[at] as string)
    raw[at] = name
    const spellValue = VALUE_SPELLERS.get(name)
    if (spellValue) raw[at + 1] = spellValue(raw[at + 1] as string)
  }
  return raw
}
