import { tryParseXml, type XmlDocument } from '../dialects/xml/xml.ts'
import type { RequestView } from './request.ts'

/** The body as XML; undefined if it is not. Code that loads at start-up gets it from `loadXmlBodyView`. */
export const XML_BODY: RequestView<XmlDocument | undefined> = { read: ({ text }) => tryParseXml(text) }
