import { attempt } from '../../dialects/dialect-error.ts'
import { parseJson } from '../../dialects/json/parse.ts'
import { isPastLimit } from '../../dialects/limit-error.ts'
import { messageOf } from '../../model/errors.ts'
import { hasTooManyParts, MAX_PARTS } from '../../model/multipart.ts'
import type { MockRequest, RequestView } from '../../model/request.ts'
import { JSON_BODY, JSON_OR_FAULT, LENIENT_JSON_BODY } from '../../model/request-views.ts'

/** How much of a body is looked at that no stub has read: a large upload to a wrong URL should cost no parse. */
const START_BYTES = 256 * 1024

interface PassedLimit {
  status: 413 | 422
  reason: string
}

interface Format {
  name: string
  views: RequestView<unknown>[]
  /** The whole body parsed, or else the parser's complaint. */
  outcome: RequestView<unknown>
  parse(text: string): unknown
}

const JSON_FORMAT: Format = {
  name: 'JSON',
  views: [JSON_BODY, LENIENT_JSON_BODY],
  outcome: JSON_OR_FAULT,
  parse: parseJson,
}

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
  const outcome = tried.length > 0 ? request.view(format.outcome) : attempt(format.parse, start)
  if (!isPastLimit(outcome)) return undefined
  return { status: 422, reason: `The body is past a limit for ${format.name}: ${messageOf(outcome)}.` }
}

async function formatOf(text: string): Promise<Format | undefined> {
  if (/^\s*[[{]/.test(text)) return JSON_FORMAT
  if (!/^\s*</.test(text)) return undefined
  const { parseXml } = await import('../../dialects/xml/xml.ts')
  const { XML_BODY, XML_OR_FAULT } = await import('../../model/xml-body.ts')
  return { name: 'XML', views: [XML_BODY], outcome: XML_OR_FAULT, parse: parseXml }
}
