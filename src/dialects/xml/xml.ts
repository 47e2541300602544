import { parseXml } from './document.ts'
import { printXml } from './print.ts'

export { parseXml, tryParseXml, type XmlDocument } from './document.ts'
export { compileXmlEquality } from './equality.ts'
export { compileTemplateXPath, compileXPath, type SelectedXmlNode, type XmlSelection } from './selection.ts'

/** Prints a document without its declaration and blank text. Throws if the text is not XML. */
export function formatXml(text: string, format: 'pretty' | 'compact'): string {
  return printXml(parseXml(text).tree.root, { indent: format === 'pretty', dropBlankText: true })
}
