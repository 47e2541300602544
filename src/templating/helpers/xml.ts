import { DialectError } from '../../dialects/dialect-error.ts'
import { type JsonValue, objectFrom } from '../../dialects/json/value.ts'
import {
  compileTemplateXPath,
  formatXml,
  parseXml,
  type SelectedXmlNode,
  type XmlDocument,
} from '../../dialects/xml/xml.ts'
import type { RequestView } from '../../model/request.ts'
import { loadXmlBodyView } from '../../model/request-views.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, ListOrSingle, printValue, TemplateObject, type TemplateValue, toJsonValue } from '../values.ts'
import { formatter, spendOnParsing, spendOnText } from './arguments.ts'

type BodyView = RequestView<XmlDocument | undefined>

/** A node that an XPath found, or the value of one such as `count(//item)`, which has no name and no text. */
class XmlNodeValue extends TemplateObject {
  constructor(private readonly node: Partial<SelectedXmlNode> & { printed: string }) {
    super()
  }

  override member(name: string): TemplateValue {
    if (name === 'attributes') return objectFrom(this.node.attributes ?? [])
    return name === 'name' || name === 'text' ? this.node[name] : undefined
  }

  override toString(): string {
    return this.node.printed
  }

  override toJson(): JsonValue {
    return toJsonValue({ attributes: this.member('attributes'), name: this.node.name, text: this.node.text })
  }

  override toPlain(): string {
    return this.toString()
  }
}

function orInlineError<T>(work: () => T): T | string {
  try {
    return work()
  } catch (error) {
    if (error instanceof DialectError) return inlineError(error.message)
    throw error
  }
}

function documentOf(call: HelperCall, text: string, bodyView: BodyView): XmlDocument {
  const shared = text === call.request?.text ? call.request.view(bodyView) : undefined
  if (shared) return shared
  spendOnParsing(call, text)
  return parseXml(text)
}

function xPathHelper(prefix: string, bodyView: BodyView): Helper {
  return (call) => {
    if (isNull(call.args[1])) return inlineError('expected some XML and an XPath')
    return orInlineError(() => {
      const [text, expression] = [printValue(call.subject), prefix + printValue(call.args[1])]
      const select = call.compiled(compileTemplateXPath, expression)
      const document = documentOf(call, text, bodyView)
      // A loop often asks the request the same question on every turn.
      return document.derive(`template ${expression}`, () => {
        spendOnText(call, text.length)
        const selection = select(document)
        const nodes = typeof selection === 'string' ? [{ printed: selection }] : selection
        return new ListOrSingle(nodes.map((node) => new XmlNodeValue(node)))
      })
    })
  }
}

export async function loadXmlHelpers(): Promise<Record<string, Helper>> {
  const bodyView = await loadXmlBodyView()
  return {
    xPath: xPathHelper('', bodyView),
    soapXPath: xPathHelper('/Envelope/Body/', bodyView),
    formatXml: formatter('XML', (text, format) => orInlineError(() => formatXml(text, format))),
  }
}
