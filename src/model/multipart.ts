import { HeaderList } from './headers.ts'

/** One part of a multipart body. A part that is itself multipart is not taken apart. */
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
const [TAB, LF, CR, SPACE, DASH] = Buffer.from('\t\n\r -')

/** The parts of a `multipart/*` body; none for any other body. Lines may end in CRLF or LF. */
export function parseMultipart(body: Buffer, contentType: string | undefined): Part[] {
  const sections = sectionsOf(body, contentType)
  return sections.length > MAX_PARTS ? [] : sections.map(readPart)
}

export function hasTooManyParts(body: Buffer, contentType: string | undefined): boolean {
  return sectionsOf(body, contentType).length > MAX_PARTS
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
    fileName: disposition.get('filename'),
    headers,
    body: section.subarray(blankLine ? blankLine.index + blankLine[0].length : 0),
  }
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
