import { decodeText } from '../dialects/charset.ts'
import { HeaderList } from './headers.ts'
import { percentDecode } from './named-values.ts'

/** One part of a multipart body. Only the files of one form field are taken out of a part. */
export interface Part {
  /** The `name` of its `Content-Disposition`, or else `part-0`, `part-1`… by its place. */
  name: string
  fileName?: string
  headers: HeaderList
  /** As sent: a transfer encoding is not undone. */
  body: Buffer
}

/** A body with more parts than this is read as having none. */
export const MAX_PARTS = 10_000
/** A part whose headers do not end within this many bytes is read as having none. */
const MAX_PART_HEADER_BYTES = 16 * 1024

const BOUNDARY = /^\s*multipart\/.*?;\s*boundary\s*=\s*(?:"([^"]+)"|([^\s;]+))/is
const PARAMETER = /;\s*([^\s=;]+)\s*=\s*(?:"((?:\\"(?!\s*(?:;|$))|[^"])*)"|([^;]*))/g
const EXTENDED_VALUE = /^([\w-]+)'[\w-]*'(.*)$/s
const ENCODED_WORD = /=\?([\w-]+)\?B\?([A-Z\d+/=]*)\?=/gi
const [TAB, LF, CR, SPACE, DASH] = Buffer.from('\t\n\r -')

/** The parts of a `multipart/*` body; none for any other body. Lines may end in CRLF or LF. */
export function parseMultipart(body: Buffer, contentType: string | undefined): Part[] {
  return partsWithinLimit(body, contentType) ?? []
}

export function hasTooManyParts(body: Buffer, contentType: string | undefined): boolean {
  return partsWithinLimit(body, contentType) === undefined
}

function partsWithinLimit(body: Buffer, contentType: string | undefined): Part[] | undefined {
  const parts: Part[] = []
  for (const [place, section] of sectionsOf(body, contentType).entries()) {
    const part = readPart(section, place)
    for (const each of filesIn(part) ?? [part]) parts.push(each)
    if (parts.length > MAX_PARTS) return undefined
  }
  return parts
}

/** A form may send several files of one field as one `multipart/mixed` part. They are not taken apart any further. */
function filesIn({ name, headers, body }: Part): Part[] | undefined {
  const type = headers.get('content-type') ?? ''
  if (!/^multipart\/mixed/i.test(type) || !/^form-data/i.test(headers.get('content-disposition') ?? ''))
    return undefined
  const files = sectionsOf(body, type).map((section, place) => ({ ...readPart(section, place), name }))
  return files.length > 0 ? files : undefined
}

/** What lies between the boundary lines. It stops once there are too many. */
function sectionsOf(body: Buffer, contentType = ''): Buffer[] {
  const [, quoted, bare] = BOUNDARY.exec(contentType) ?? []
  if (!quoted && !bare) return []
  const delimiter = Buffer.from(`--${quoted ?? bare}`, 'latin1')
  const sections: Buffer[] = []
  let start: number | undefined
  for (let at = body.indexOf(delimiter); at >= 0; at = body.indexOf(delimiter, at + delimiter.length)) {
    if (at > 0 && body[at - 1] !== LF) continue
    let end = at + delimiter.length
    const closes = body[end] === DASH && body[end + 1] === DASH
    if (closes) end += 2
    while (body[end] === SPACE || body[end] === TAB || body[end] === CR) end++
    // A line that merely starts with the boundary is content.
    if (end < body.length && body[end] !== LF) continue
    if (start !== undefined) sections.push(body.subarray(start, at - (body[at - 2] === CR ? 2 : 1)))
    if (closes || sections.length > MAX_PARTS) break
    start = end + 1
  }
  return sections
}

function readPart(section: Buffer, place: number): Part {
  const blankLine = /(?:^|\r?\n)(?:\r?\n|$)/.exec(section.toString('latin1', 0, MAX_PART_HEADER_BYTES))
  const headers = readHeaders(section.toString('utf8', 0, blankLine?.index ?? 0))
  const disposition = parametersOf(headers.get('content-disposition') ?? '')
  return {
    name: disposition.get('name') ?? `part-${place}`,
    fileName: fileNameIn(disposition),
    headers,
    body: section.subarray(blankLine ? blankLine.index + blankLine[0].length : 0),
  }
}

/** .NET, for one, writes a name that is not ASCII in both of these encodings. */
function fileNameIn(disposition: Map<string, string>): string | undefined {
  const [, charset, escaped] = EXTENDED_VALUE.exec(disposition.get('filename*') ?? '') ?? []
  if (escaped !== undefined) return percentDecode(escaped, charset)
  return disposition
    .get('filename')
    ?.replace(ENCODED_WORD, (_, name, encoded) => decodeText(Buffer.from(encoded, 'base64'), name))
}

function readHeaders(text: string): HeaderList {
  const lines = text.replace(/\r?\n[ \t]+/g, ' ').split('\n')
  return new HeaderList(
    lines.flatMap((line) => {
      const colon = line.indexOf(':')
      return colon > 0 ? [line.slice(0, colon).trim(), line.slice(colon + 1).trim()] : []
    }),
  )
}

/** Only a quote is unescaped: clients send Windows paths with their backslashes as they are. */
function parametersOf(header: string): Map<string, string> {
  return new Map(
    Array.from(header.matchAll(PARAMETER), ([, name = '', quoted, bare = '']) => [
      name.toLowerCase(),
      quoted?.replaceAll('\\"', '"') ?? bare.trim(),
    ]),
  )
}
