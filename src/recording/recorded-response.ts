import { isUtf8 } from 'node:buffer'
import { HeaderList } from '../model/headers.ts'
import type { ResponseDefinition, Stub } from '../model/mapping.ts'
import { extensionOfMediaType } from '../model/media-types.ts'
import type { RecordSpec } from '../model/recording.ts'
import type { MockResponse } from '../model/response.ts'
import { withPlainBody } from '../model/whole-body.ts'
import { isTextType } from './text-types.ts'

// These describe one transfer, or one server's stub, and would be wrong on playback.
const NOT_REPLAYED = [
  'content-length',
  'transfer-encoding',
  'connection',
  'keep-alive',
  'matched-stub-id',
  'matched-stub-name',
]

// Under --global-response-templating a `body` or a body file with this is a template, but a `base64Body` never is.
const TEMPLATE_MARK = '{{'

/** A file to write under `__files`. */
export interface ExtractedBody {
  path: string
  content: Buffer
}

/**
 * The definition that plays a recorded response back, byte for byte once any compression is undone.
 * @param hasTemplating Whether the server that is to play it back renders templates at all.
 */
export async function definitionFor(recorded: MockResponse<Buffer>, hasTemplating = true): Promise<ResponseDefinition> {
  const { status, headers, body, fault } = await withPlainBody(recorded)
  const kept = headers.without(...NOT_REPLAYED)
  // `body` is sent as UTF-8 whatever the headers say, so text in another charset is kept as bytes.
  const isText = isTextType(headers.get('content-type') ?? '') && isUtf8(body) && !body.includes(TEMPLATE_MARK)
  return {
    status,
    ...(body.length > 0 && (isText ? { body: body.toString() } : { base64Body: body.toString('base64') })),
    ...(kept.raw.length > 0 && (hasTemplating ? asLiteralHeaders(kept) : { headers: kept.toJSON() })),
    ...(fault && { fault }),
  }
}

/** No header can be marked as plain text, so one that looks like a template becomes a template that gives that text. */
function asLiteralHeaders(headers: HeaderList): ResponseDefinition {
  if (!headers.raw.some((text) => text.includes(TEMPLATE_MARK))) return { headers: headers.toJSON() }
  // In Base64, because Handlebars has no escape that holds for every text.
  const literal = (text: string): string =>
    text.includes(TEMPLATE_MARK) ? `{{{base64 '${Buffer.from(text).toString('base64')}' decode=true}}}` : text
  return { headers: new HeaderList(headers.raw.map(literal)).toJSON(), transformers: ['response-template'] }
}

/** Moves a body that is over its threshold out of the stub, into a file. */
export function extractBody(
  stub: Stub,
  criteria: RecordSpec['extractBodyCriteria'],
): { stub: Stub; file?: ExtractedBody } {
  const { body, base64Body, ...rest } = stub.response
  const type = HeaderList.from(rest.headers).get('content-type') ?? ''
  const threshold = isTextType(type) ? criteria?.textSizeThreshold : criteria?.binarySizeThreshold
  if (threshold === undefined) return { stub }
  const content = body === undefined ? Buffer.from(base64Body ?? '', 'base64') : Buffer.from(body)
  if (content.length <= Number(threshold)) return { stub }

  const extension = extensionOfMediaType(type) ?? (isTextType(type) ? 'txt' : 'bin')
  const stem = (stub.name ?? '').replace(/[^\w.-]/g, '').slice(0, 150)
  const path = `${stem ? `${stem}-` : ''}${stub.id}.${extension}`
  const response: ResponseDefinition = { ...rest, bodyFileName: path }
  // WireMock's templating would also read bytes, or text in another charset, as UTF-8.
  const isTemplated = rest.transformers?.includes('response-template')
  if (body === undefined && (isTemplated || isTextType(type) || content.includes(TEMPLATE_MARK))) {
    response.transformerParameters = { ...rest.transformerParameters, disableBodyFileTemplating: true }
  }
  return { stub: { ...stub, response }, file: { path, content } }
}
