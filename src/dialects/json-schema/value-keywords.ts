import { isMultipleOf, parseDecimal } from '../decimal.ts'
import { jsonEquals } from '../json/equals.ts'
import { compareNumbers, isWrittenAsInteger } from '../json/number.ts'
import { tryParseJson } from '../json/parse.ts'
import { printAsJava, printJson } from '../json/print.ts'
import { isJsonNumber, type JsonValue } from '../json/value.ts'
import { sizeBound } from './bounds.ts'
import { type Check, fail, type Keyword } from './check.ts'
import { FORMATS } from './formats.ts'

const BASE64 = /^[A-Za-z\d+/]*={0,2}$/
const MAX_SHOWN = 200

function rule(message: string, holds: (value: JsonValue) => boolean): Check {
  return (value) => (holds(value) ? undefined : fail(message))
}

function textRule(message: string, holds: (text: string) => boolean): Check {
  return rule(message, (value) => typeof value !== 'string' || holds(value))
}

function shown(value: JsonValue): string {
  const text = printJson(value)
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text
}

function typeOf(value: JsonValue): string {
  if (value === null) return 'null'
  if (Array.isArray(value)) return 'array'
  return isJsonNumber(value) ? 'number' : typeof value
}

function isInteger(value: JsonValue, draft: number): boolean {
  if (!isJsonNumber(value)) return false
  if (draft === 4) return isWrittenAsInteger(value)
  return typeof value === 'number' ? Number.isInteger(value) : (parseDecimal(value.text)?.exponent ?? -1) >= 0
}

function countCodePoints(value: JsonValue): number | undefined {
  if (typeof value !== 'string') return undefined
  let count = 0
  for (const _ of value) count++
  return count
}

/** `direction` is 1 for a lower bound and -1 for an upper one. */
function numberBound(limit: JsonValue, direction: 1 | -1, exclusive: boolean): Check | undefined {
  if (!isJsonNumber(limit)) return undefined
  const [inclusiveWords, exclusiveWords] = direction > 0 ? ['at least', 'more than'] : ['at most', 'less than']
  return rule(
    `must be ${exclusive ? exclusiveWords : inclusiveWords} ${limit}`,
    (value) => !isJsonNumber(value) || compareNumbers(value, limit) * direction >= Number(exclusive),
  )
}

/** The keywords that judge a value by itself. */
export const VALUE_KEYWORDS: Readonly<Record<string, Keyword>> = {
  type(operand, { draft, nullable }) {
    const types = [operand].flat().map(printAsJava)
    if (types.includes('any')) return undefined
    const accepted = new Set(nullable ? [...types, 'null'] : types)
    return (value) =>
      accepted.has(typeOf(value)) || (accepted.has('integer') && isInteger(value, draft))
        ? undefined
        : fail(`must be of type ${types.join(' or ')}, not ${typeOf(value)}`)
  },

  const: (operand) => rule(`must be ${shown(operand)}`, (value) => jsonEquals(operand, value)),

  enum(operand, { schema }) {
    const allowed = Array.isArray(operand) ? operand : []
    return rule(
      `must be one of ${shown(allowed)}`,
      (value) => allowed.some((item) => jsonEquals(item, value)) || (value === null && schema.nullable === true),
    )
  },

  minimum: (operand, { schema }) => numberBound(operand, 1, schema.exclusiveMinimum === true),
  maximum: (operand, { schema }) => numberBound(operand, -1, schema.exclusiveMaximum === true),
  exclusiveMinimum: (operand, { draft }) => (draft === 4 ? undefined : numberBound(operand, 1, true)),
  exclusiveMaximum: (operand, { draft }) => (draft === 4 ? undefined : numberBound(operand, -1, true)),

  multipleOf(operand) {
    const divisor = isJsonNumber(operand) ? parseDecimal(String(operand)) : undefined
    if (divisor === undefined || divisor.sign === 0) return undefined
    return rule(`must be a multiple of ${operand}`, (value) => {
      const number = isJsonNumber(value) ? parseDecimal(String(value)) : undefined
      return number === undefined || isMultipleOf(number, divisor)
    })
  },

  minLength: sizeBound('least', 'character', countCodePoints),
  maxLength: sizeBound('most', 'character', countCodePoints),

  pattern(operand, site) {
    if (typeof operand !== 'string') return undefined
    const regex = site.regex(operand)
    const message = `must match the pattern ${operand}`
    return (value, run) => (typeof value !== 'string' || regex.find(value, run.regexBudget) ? undefined : fail(message))
  },

  // From 2019-09 on, the format and the content only describe a value.
  format(operand, { draft }) {
    const holds = draft <= 7 && typeof operand === 'string' ? FORMATS.get(operand) : undefined
    return holds && textRule(`must have the format ${operand}`, holds)
  },

  contentEncoding: (operand, { draft }) =>
    draft === 7 && operand === 'base64' ? textRule('must be base64', (text) => BASE64.test(text)) : undefined,

  contentMediaType(operand, { schema, draft }) {
    if (draft !== 7 || operand !== 'application/json') return undefined
    const decode = (text: string): string =>
      schema.contentEncoding === 'base64' ? Buffer.from(text, 'base64').toString() : text
    return textRule('must hold JSON', (text) => tryParseJson(decode(text), 'strict') !== undefined)
  },
}
