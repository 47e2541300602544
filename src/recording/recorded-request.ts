import { isUtf8 } from 'node:buffer'
import { tryParseJson } from '../dialects/json/parse.ts'
import { entriesOf, objectFrom } from '../dialects/json/value.ts'
import type { RecordSpec } from '../model/recording.ts'
import type { MockRequest } from '../model/request.ts'
import type { RequestPattern, ValuePattern } from '../model/request-pattern.ts'
import { loadXmlBodyView } from '../model/request-views.ts'
import { isTextType } from './text-types.ts'

type BodyOptions = NonNullable<RecordSpec['requestBodyPattern']>

/** The pattern that stands for a recorded request. It always matches that request. */
export async function patternFor(request: MockRequest, spec: RecordSpec): Promise<RequestPattern> {
  const headers = entriesOf(spec.captureHeaders ?? {}).flatMap(([name, options]) => {
    const value = request.headers.get(name)
    return value === undefined ? [] : [[name, { equalTo: value, ...options }] as const]
  })
  const query = [...request.query].map(
    ([name, values]) => [name, { hasExactly: values.map((equalTo) => ({ equalTo })) }] as const,
  )
  const body =
    request.body.length > 0 && (await bodyPatternFor(request, spec.requestBodyPattern ?? { matcher: 'auto' }))
  return {
    ...(query.length > 0 ? { urlPath: request.path } : { url: request.url }),
    method: request.method,
    ...(query.length > 0 && { queryParameters: objectFrom(query) }),
    ...(headers.length > 0 && { headers: objectFrom(headers) }),
    ...(body && { bodyPatterns: [body] }),
  }
}

// A body that is not what its type says, or what the spec expects, gets the next best matcher rather than a broken one.
async function bodyPatternFor(request: MockRequest, { matcher, ...options }: BodyOptions): Promise<ValuePattern> {
  const type = request.headers.get('content-type')?.toLowerCase()
  const isAuto = matcher === 'auto'
  const { caseInsensitive, ...jsonOptions } = options
  // Boundaries differ from one request to the next.
  if (isAuto && type?.startsWith('multipart/')) return { anything: 'anything' }
  if (
    (isAuto ? type?.includes('json') : matcher === 'equalToJson') &&
    tryParseJson(request.text, 'strict') !== undefined
  ) {
    return {
      equalToJson: request.text,
      ...(isAuto && { ignoreArrayOrder: true, ignoreExtraElements: true }),
      ...jsonOptions,
    }
  }
  if ((isAuto ? type?.includes('xml') : matcher === 'equalToXml') && request.view(await loadXmlBodyView())) {
    return { equalToXml: request.text }
  }
  const decodes = isUtf8(request.body) || !request.text.includes('\ufffd')
  if (decodes && (!isAuto || type === undefined || isTextType(type))) {
    return { equalTo: request.text, caseInsensitive: caseInsensitive ?? false }
  }
  return { binaryEqualTo: request.body.toString('base64') }
}
