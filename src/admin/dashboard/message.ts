import { isUtf8 } from 'node:buffer'
import { charsetOf, decodeText } from '../../dialects/charset.ts'
import { DialectError } from '../../dialects/dialect-error.ts'
import { tryParseJson } from '../../dialects/json/parse.ts'
import { printIndentedJson } from '../../dialects/json/print.ts'
import type { HeaderList } from '../../model/headers.ts'
import type { Body, Message } from './views.ts'

/** More than this is not shown of a body. */
export const MAX_SHOWN_BYTES = 256 * 1024
const MAX_DUMPED_BYTES = 2048
const BYTES_PER_LINE = 16

interface Content {
  headers: HeaderList
  body: Buffer
  isCut?: boolean
}

/** A request or a response, for people to read. */
export async function describeMessage(content: Content): Promise<Message> {
  const headers = [...content.headers].map(([name, value]): [string, string] => [name, headerText(value)])
  return { headers, body: content.body.length > 0 ? await describeBody(content) : undefined }
}

/** Node reads the bytes of a header as Latin-1, but nearly all who go beyond ASCII send UTF-8. */
export function headerText(value: string): string {
  const bytes = Buffer.from(value, 'latin1')
  return isUtf8(bytes) && bytes.toString('latin1') === value ? bytes.toString() : value
}

/** Whether text has control characters other than tabs and line breaks, or bytes that did not decode. */
export function looksBinary(text: string): boolean {
  return /[^\P{Cc}\t\n\r]|\ufffd/u.test(text)
}

async function describeBody({ headers, body, isCut = false }: Content): Promise<Body> {
  const size = body.length
  const isPartial = isCut || size > MAX_SHOWN_BYTES
  const decoded = decodeText(body.subarray(0, MAX_SHOWN_BYTES), charsetOf(headers.get('content-type')))
  // The cut may have gone through a character.
  const text = isPartial ? decoded.replace(/\ufffd$/, '') : decoded
  if (looksBinary(text)) return { kind: 'binary', size, text: hexDump(body), isCut: isCut || size > MAX_DUMPED_BYTES }
  const { kind = 'text', formatted } = (await format(text)) ?? {}
  return { kind, size, text, formatted: formatted === text ? undefined : formatted, isCut: isPartial }
}

async function format(text: string): Promise<Pick<Body, 'kind' | 'formatted'> | undefined> {
  const json = tryParseJson(text, 'strict')
  if (json !== undefined) return { kind: 'json', formatted: printIndentedJson(json) }
  if (!text.trimStart().startsWith('<')) return undefined
  const { formatXml } = await import('../../dialects/xml/xml.ts')
  try {
    return { kind: 'xml', formatted: formatXml(text, 'pretty').trimEnd() }
  } catch (error) {
    if (error instanceof DialectError) return undefined
    throw error
  }
}

function hexDump(body: Buffer): string {
  const lines: string[] = []
  for (let at = 0; at < Math.min(body.length, MAX_DUMPED_BYTES); at += BYTES_PER_LINE) {
    const bytes = body.subarray(at, at + BYTES_PER_LINE)
    const hex = bytes.toString('hex').replace(/../g, '$& ')
    const letters = bytes.toString('latin1').replace(/[^ -~]/g, '.')
    lines.push(`${at.toString(16).padStart(4, '0')}  ${hex.padEnd(BYTES_PER_LINE * 3)} ${letters}`)
  }
  return lines.join('\n')
}
