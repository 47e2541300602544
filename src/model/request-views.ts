import { type JsonSyntax, tryParseJson } from '../dialects/json/parse.ts'
import type { JsonValue } from '../dialects/json/value.ts'
import type { XmlDocument } from '../dialects/xml/xml.ts'
import { type Part, parseMultipart } from './multipart.ts'
import type { RequestView } from './request.ts'

/** Both ways of reading agree on standard JSON, so nearly every body is parsed only once. */
const STANDARD_JSON_BODY: RequestView<JsonValue | undefined> = { read: ({ text }) => tryParseJson(text, 'strict') }

/** The body as `equalToJson` reads it; undefined if it is not JSON. */
export const JSON_BODY = jsonView('jackson')

/** The body as JSONPath reads it, which also lets bare keys, bare words and trailing commas pass. */
export const LENIENT_JSON_BODY = jsonView('smart')

/** The parts of a multipart body; none for any other body. */
export const PARTS: RequestView<Part[]> = {
  read: ({ body, headers }) => parseMultipart(body, headers.get('content-type')),
}

/** The view of the body as XML, which loads the XML parser. It gives undefined for a body that is not XML. */
export async function loadXmlBodyView(): Promise<RequestView<XmlDocument | undefined>> {
  return (await import('./xml-body.ts')).XML_BODY
}

function jsonView(syntax: JsonSyntax): RequestView<JsonValue | undefined> {
  return {
    read(request) {
      const value = request.view(STANDARD_JSON_BODY)
      return value === undefined ? tryParseJson(request.text, syntax) : value
    },
  }
}
