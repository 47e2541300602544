import { extname } from 'node:path/posix'
import { HeaderList } from '../../model/headers.ts'
import { mediaTypeOfExtension } from '../../model/media-types.ts'
import { percentDecode } from '../../model/named-values.ts'
import { emptyResponse } from '../../model/plain-responses.ts'
import type { MockRequest } from '../../model/request.ts'
import type { MockResponse } from '../../model/response.ts'
import type { BodyFile, BodyFiles } from '../../model/services.ts'
import { contentOf } from './render-own.ts'

const INDEX_FILES = [
  ['index.json', 'application/json'],
  ['index.html', 'text/html;charset=utf-8'],
  ['index.xml', 'application/xml'],
  ['index.txt', 'text/plain'],
] as const

const FOLDER = '/__files/'

/** Whether a request asks for a file by the folder's name. If there is such a file, no stub is asked. */
export function asksForFile({ method, path, browserProxyRequest }: MockRequest): boolean {
  return path.startsWith(FOLDER) && (method === 'GET' || method === 'HEAD') && !browserProxyRequest
}

/** The file under `__files` that a request's path names, or the index file of the folder that it names. */
export async function serveStaticFile(request: MockRequest, files: BodyFiles): Promise<MockResponse | undefined> {
  const within = request.path.slice(asksForFile(request) ? FOLDER.length : 1)
  const path = percentDecode(within.replace(/;[^/]*/g, '')).replace(/\/$/, '')
  const file = path === '' ? undefined : await files.open(path)
  if (file) return respondWith(request, file, mediaTypeOfExtension(extname(path).slice(1)) ?? 'application/json')
  for (const [name, type] of INDEX_FILES) {
    const index = await files.open(path === '' ? name : `${path}/${name}`)
    if (index) return respondWith(request, index, type)
  }
  return undefined
}

function respondWith(request: MockRequest, file: BodyFile, type: string): MockResponse {
  const modified = new Date(file.modified).toUTCString()
  const headers = new HeaderList(['Content-Type', type, 'Last-Modified', modified, 'Accept-Ranges', 'bytes'])
  if (Date.parse(request.headers.get('if-modified-since') ?? '') >= Date.parse(modified))
    return emptyResponse(304, headers.without('last-modified', 'accept-ranges'))

  const range = (request.headers.get('if-range') ?? modified) === modified ? rangeOf(request, file.size) : undefined
  if (!range) return { status: 200, headers, body: contentOf(file), source: 'file' }
  const { start, end } = range
  if (start > end) return emptyResponse(416, headers.append('Content-Range', `bytes */${file.size}`))
  return {
    status: 206,
    headers: headers.append('Content-Range', `bytes ${start}-${end}/${file.size}`),
    body: file.bytes?.subarray(start, end + 1) ?? { stream: file.stream(range), length: end + 1 - start },
    source: 'file',
  }
}

/** The one range that is asked for, ends included. A request for several gets the whole file, as HTTP allows. */
function rangeOf({ headers }: MockRequest, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(headers.get('range') ?? '') ?? []
  if (first) return { start: Number(first), end: Math.min(last ? Number(last) : size, size - 1) }
  return last ? { start: Math.max(0, size - Number(last)), end: size - 1 } : undefined
}
