import iconv from 'iconv-lite'
import { javaTrim } from '../../dialects/java-trim.ts'
import { objectFrom } from '../../dialects/json/value.ts'
import { formDecode } from '../../model/named-values.ts'
import type { Helper, HelperCall } from '../helper.ts'
import { isNull, ListOrSingle, printValue, type TemplateValue } from '../values.ts'
import { inputText, quoted, textOf } from './arguments.ts'

function charsetFor({ named }: HelperCall): string {
  const charset = printValue(named.get('encoding') ?? 'utf-8')
  if (iconv.encodingExists(charset)) return charset
  throw new Error(`${quoted(charset)} is not a known charset`)
}

function formEncode(text: string, charset: string): string {
  const percentEncode = (run: string): string =>
    encode(run, charset).toString('hex').toUpperCase().replace(/../g, '%$&')
  return text.replace(/[^\w*.\- ]+/g, percentEncode).replaceAll(' ', '+')
}

/** Java writes the high byte first unless the name says otherwise, and one `?` for an emoji that a charset lacks. */
function encode(text: string, charset: string): Buffer {
  if (/^utf[-_]?16$/i.test(charset)) return iconv.encode(text, 'utf-16be', { addBOM: true })
  if (/^utf[-_]?32$/i.test(charset)) return iconv.encode(text, 'utf-32be')
  return iconv.encode(/^(utf|gb18030)/i.test(charset) ? text : text.replace(/[^\0-\uffff]/gu, '?'), charset)
}

function urlEncode(call: HelperCall): string {
  return (call.named.get('decode') === true ? formDecode : formEncode)(inputText(call), charsetFor(call))
}

/** WireMock drops a field with no value, cuts a value at its next `=`, and never decodes a name. */
function formData(call: HelperCall): TemplateValue {
  const charset = printValue(call.named.get('urlDecode')) === 'true' ? charsetFor(call) : undefined
  const fields = new Map<string, string[]>()
  for (const pair of textOf(call, call.subject).split('&')) {
    call.spend(1)
    if (!/=[^=]/.test(pair)) continue
    const [name = '', written = ''] = pair.split('=', 2)
    const value = javaTrim(written)
    const values = fields.get(name) ?? []
    fields.set(name, values)
    values.push(charset ? formDecode(value, charset) : value)
  }
  const form = objectFrom([...fields].map(([name, values]) => [name, new ListOrSingle(values)]))
  if (isNull(call.args[1])) return form
  call.assign(printValue(call.args[1]), form)
  return undefined
}

export const formHelpers: Record<string, Helper> = { urlEncode, formData }
