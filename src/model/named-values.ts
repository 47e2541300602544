import { charsetOf, decodeText } from '../dialects/charset.ts'

/** Names, in the order sent, each with all of its values. */
export type NamedValues = ReadonlyMap<string, readonly string[]>

const ISO_DATE_TIME_WITH_OFFSET = /^\d{4}-\d\d-\d\dT\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?\+\d\d(?::\d\d){0,2}$/

export function parseQuery(query: string): NamedValues {
  // Clients often forget to escape the `+` of a time zone, and WireMock forgives them.
  const decodeValue = (value: string): string => (ISO_DATE_TIME_WITH_OFFSET.test(value) ? value : formDecode(value))
  return group(pairsOf(query, '&').map(([name, value]) => [formDecode(name), decodeValue(value)]))
}

export function parseForm(body: Buffer, contentType: string | undefined): NamedValues {
  if (!contentType?.toLowerCase().includes('application/x-www-form-urlencoded')) return new Map()
  const charset = charsetOf(contentType)
  const pairs = pairsOf(decodeText(body, charset), '&')
  return group(pairs.map(([name, value]) => [formDecode(name, charset), formDecode(value, charset)]))
}

export function parseCookies(headerValues: readonly string[]): NamedValues {
  const pairs = headerValues.flatMap((header) => pairsOf(header, ';'))
  return group(pairs.map(([name, value]) => [name.trim(), value.trim().replace(/^"(.*)"$/s, '$1')]))
}

/** Undoes percent-encoding. A `%` that starts no escape stays as it is. */
export function percentDecode(text: string, charset?: string): string {
  if (!text.includes('%')) return text
  return text.replace(/(?:%[\da-f]{2})+/gi, (run) => decodeText(Buffer.from(run.replaceAll('%', ''), 'hex'), charset))
}

export function formDecode(text: string, charset?: string): string {
  return percentDecode(text.replaceAll('+', ' '), charset)
}

function pairsOf(text: string, separator: string): [string, string][] {
  const pairs = text.split(separator).filter((pair) => pair !== '')
  return pairs.map((pair) => {
    const at = pair.indexOf('=')
    return at < 0 ? [pair, ''] : [pair.slice(0, at), pair.slice(at + 1)]
  })
}

function group(pairs: [string, string][]): NamedValues {
  const grouped = new Map<string, string[]>()
  for (const [name, value] of pairs) {
    const values = grouped.get(name)
    if (values) values.push(value)
    else grouped.set(name, [value])
  }
  return grouped
}
