import { attempt, DialectError } from '../dialects/dialect-error.ts'
import { parseJson, tryParseJson } from '../dialects/json/parse.ts'
import type { JsonValue } from '../dialects/json/value.ts'
import type { XmlDocument } from '../dialects/xml/xml.ts'
import { type Part, parseMultipart } from './multipart.ts'
import type { RequestView } from './request.ts'

/** Both ways of reading agree on standard JSON, so nearly every body is parsed only once. */
const STANDARD_JSON_BODY: RequestView<JsonValue | undefined> = { read: ({ text }) => tryParseJson(text, 'strict') }

/** The body as `JSON_BODY` gives it, or else what is wrong with it, so that explaining a miss takes no further parse. */
export const JSON_OR_FAULT: RequestView<JsonValue | DialectError> = {
  read(request) {
    const value = request.view(STANDARD_JSON_BODY)
    return value === undefined ? attempt(parseJson, request.text) : value
  },
}

/** The body as `equalToJson` reads it; undefined if it is not JSON. */
export const JSON_BODY: RequestView<JsonValue | undefined> = {
  read(request) {
    const value = request.view(JSON_OR_FAULT)
    return value instanceof DialectError ? undefined : value
  },
}

/** The body as JSONPath reads it, which also lets bare keys, bare words and trailing commas pass. */
export const LENIENT_JSON_BODY: RequestView<JsonValue | undefined> = {
  read(request) {
    const value = request.view(STANDARD_JSON_BODY)
    return value === undefined ? tryParseJson(request.text, 'smart') : value
  },
}

/** The parts of a multipart body; none for any other body. */
export const PARTS: RequestView<Part[]> = {
  read: ({ body, headers }) => parseMultipart(body, headers.get('content-type')),
}

/** The view of the body as XML, which loads the XML parser. It gives undefined for a body that is not XML. */
export async function loadXmlBodyView(): Promise<RequestView<XmlDocument | undefined>> {
  return (await import('./xml-body.ts')).XML_BODY
}
