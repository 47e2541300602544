import { withBigDecimals } from '../../dialects/json/number.ts'
import { parseJson as parse, tryParseJson } from '../../dialects/json/parse.ts'
import { printJacksonCompact, printJacksonPretty, printJson } from '../../dialects/json/print.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { isNull, printValue, type TemplateValue, toJsonValue } from '../values.ts'
import { formatter, inputText, quoted, spendOnParsing, spendOnValue } from './arguments.ts'
import { printPretty } from './json-values.ts'

/** `{{parseJson text 'name'}}` and `{{#parseJson 'name'}}` store the value. Without a name it is returned. */
function parseJson(call: HelperCall): TemplateValue {
  const text = inputText(call)
  spendOnParsing(call, text)
  const value = text.trim() === '' ? {} : withBigDecimals(parse(text))
  const variable = call.args[call.isBlock ? 0 : 1]
  if (isNull(variable)) return value
  call.assign(printValue(variable), value)
  return undefined
}

function toJson(call: HelperCall): string | undefined {
  spendOnValue(call, call.subject)
  return isNull(call.subject) ? undefined : printPretty(toJsonValue(call.subject))
}

/** Always a JSON string, so `{"name": {{jsonString request.query.name}} }` is valid whatever was sent. */
function jsonString(call: HelperCall): string {
  return printJson(inputText(call))
}

const formatJson = formatter('JSON', (text, format) => {
  const value = tryParseJson(text)
  if (value === undefined) return inlineError(`${quoted(text)} is not JSON`)
  return format === 'pretty' ? printJacksonPretty(value) : printJacksonCompact(value)
})

export const jsonHelpers: Record<string, Helper> = { parseJson, toJson, jsonString, formatJson }
