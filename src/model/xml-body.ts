import { attempt, DialectError } from '../dialects/dialect-error.ts'
import { parseXml, type XmlDocument } from '../dialects/xml/xml.ts'
import type { RequestView } from './request.ts'

/** The body as XML, or else what is wrong with it, so that explaining a miss takes no second parse. */
export const XML_OR_FAULT: RequestView<XmlDocument | DialectError> = { read: ({ text }) => attempt(parseXml, text) }

/** The body as XML; undefined if it is not. Code that loads at start-up gets it from `loadXmlBodyView`. */
export const XML_BODY: RequestView<XmlDocument | undefined> = {
  read(request) {
    const document = request.view(XML_OR_FAULT)
    return document instanceof DialectError ? undefined : document
  },
}
