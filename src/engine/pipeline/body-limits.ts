import { parseJson } from '../../dialects/json/parse.ts'
import { isPastLimit } from '../../dialects/limit-error.ts'
import { messageOf } from '../../model/errors.ts'
import { hasTooManyParts, MAX_PARTS } from '../../model/multipart.ts'
import type { MockRequest, RequestView } from '../../model/request.ts'
import { JSON_BODY, LENIENT_JSON_BODY, loadXmlBodyView } from '../../model/request-views.ts'

/** How much of a body is looked at that no stub has read: a large upload to a wrong URL should cost no parse. */
const START_BYTES = 256 * 1024

interface PassedLimit {
  status: 413 | 422
  reason: string
}

interface Format {
  name: string
  views: RequestView<unknown>[]
  parse(text: string): unknown
}

const JSON_FORMAT: Format = { name: 'JSON', views: [JSON_BODY, LENIENT_JSON_BODY], parse: parseJson }

/** The limit that keeps an unmatched request's body from being read, if there is one. */
export async function limitPassedBy(request: MockRequest): Promise<PassedLimit | undefined> {
  const { body, headers } = request
  if (hasTooManyParts(body, headers.get('content-type'))) {
    return { status: 413, reason: `The body has more parts than the limit of ${MAX_PARTS}.` }
  }
  const start = body.toString('utf8', 0, START_BYTES)
  const format = await formatOf(start)
  const tried = format?.views.filter((view) => request.hasRead(view)) ?? []
  if (!format || tried.some((view) => request.view(view) !== undefined)) return undefined
  try {
    format.parse(tried.length > 0 ? request.text : start)
    return undefined
  } catch (error) {
    const reason = `The body is past a limit for ${format.name}: ${messageOf(error)}.`
    return isPastLimit(error) ? { status: 422, reason } : undefined
  }
}

async function formatOf(text: string): Promise<Format | undefined> {
  if (/^\s*[[{]/.test(text)) return JSON_FORMAT
  if (!/^\s*</.test(text)) return undefined
  const { parseXml } = await import('../../dialects/xml/xml.ts')
  return { name: 'XML', views: [await loadXmlBodyView()], parse: parseXml }
}
