import { printJavaDouble } from '../../dialects/java-double.ts'
import { doubleValue } from '../../dialects/json/number.ts'
import { isJsonNumber, type JsonNumber, numberFrom } from '../../dialects/json/value.ts'
import { localeTagOf } from '../../dialects/locale.ts'
import {
  add,
  type BigDecimal,
  divide,
  multiply,
  parseBigDecimal,
  remainder,
  subtract,
  toDouble,
  ZERO,
} from '../../dialects/number/big-decimal.ts'
import { compileNumberFormat, type NumberPrinter } from '../../dialects/number/number-format.ts'
import { compileStringFormat, type FormatArgument } from '../../dialects/number/string-format.ts'
import { type Helper, type HelperCall, inlineError } from '../helper.ts'
import { DateValue, isInteger, isNull, isTruthy, printValue, type TemplateValue } from '../values.ts'
import { requireInteger, textOf } from './arguments.ts'
import { optionalText, recentFormat } from './format-options.ts'

const OPERATIONS: ReadonlyMap<string, (left: BigDecimal, right: BigDecimal) => BigDecimal> = new Map([
  ['+', add],
  ['-', subtract],
  ['*', multiply],
  ['x', multiply],
  ['/', divide],
  ['%', remainder],
])

/** How many digits `math` works through for one step of the limit on work. */
const DIGITS_A_STEP = 8

const DIGIT_OPTIONS = ['maximumFractionDigits', 'maximumIntegerDigits', 'minimumFractionDigits', 'minimumIntegerDigits']

export const numberHelpers: Record<string, Helper> = { math, numberFormat, stringFormat }

/** Decimal arithmetic. A result at scale 0 is an integer, and any other a double. */
function math(call: HelperCall): TemplateValue {
  const { args } = call
  if (args.length !== 3) return inlineError("math needs two operands with an operator between them, as in 3 '+' 2")
  if (args.some(isNull)) throw new Error('math was given a value that is missing or null')
  const [left, operator, right] = args.map((value) => textOf(call, value)) as [string, string, string]
  const operation = OPERATIONS.get(operator)
  if (!operation) return inlineError(`${operator} is not an operator. Use one of: ${[...OPERATIONS.keys()].join(' ')}`)
  const result = operation(operand(call, left), operand(call, right))
  return result.scale === 0 ? numberFrom(String(result.unscaled)) : doubleValue(toDouble(result))
}

/** Given anything but a number, it prints its next argument, as all of Handlebars' string helpers do. */
function numberFormat(call: HelperCall): string {
  const { subject, args, named } = call
  if (!isJsonNumber(subject)) return printValue(args[1])
  const print = recentFormat(
    call,
    compileNumberOptions,
    optionalText(call, args[1]) ?? 'default',
    printValue(args[2]),
    optionalText(call, named.get('groupingUsed')),
    optionalText(call, named.get('roundingMode')),
    ...DIGIT_OPTIONS.map((name) => optionalText(call, named.get(name))),
  )
  return print(doubleOrDecimal(subject))
}

function stringFormat(call: HelperCall): string {
  if (!isTruthy(call.subject)) return printValue(call.args[1])
  const format = call.compiled(compileStringFormat, textOf(call, call.subject))
  const args = call.args.slice(1).map((value) => formatArgumentOf(value, textOf(call, value)))
  return format(args, (length) => call.reserve(length))
}

/** Text that is no number counts as zero. */
function operand(call: HelperCall, text: string): BigDecimal {
  const value = parseBigDecimal(text) ?? ZERO
  call.spend(Math.floor((text.length + Math.abs(value.scale)) / DIGITS_A_STEP))
  return value
}

/** Takes the options as texts, so that they can be the key of a cache. */
function compileNumberOptions(
  format: string,
  locale: string,
  groupingUsed: string | undefined,
  roundingMode: string | undefined,
  ...digitCounts: (string | undefined)[]
): NumberPrinter {
  const counts = DIGIT_OPTIONS.map((name, index) => {
    const count = digitCounts[index]
    return [name, count === undefined ? undefined : requireInteger(count, name)]
  })
  const options = { ...Object.fromEntries(counts), groupingUsed: groupingUsed !== 'false', roundingMode }
  return compileNumberFormat(format, localeTagOf(locale), options)
}

/** An integer, or a spelling that no double has, such as `10.50`, is exact in Java. */
function doubleOrDecimal(value: number | JsonNumber): number | BigDecimal {
  const double = Number(value)
  const isDouble = !isInteger(value) && (typeof value === 'number' || printJavaDouble(double) === String(value))
  return isDouble ? double : (parseBigDecimal(String(value)) ?? double)
}

function formatArgumentOf(value: TemplateValue, text: string): FormatArgument {
  if (isNull(value)) return { type: 'null', text: 'null' }
  if (value instanceof DateValue) return { type: 'date', text, epochMillis: value.epochMillis }
  if (isJsonNumber(value)) return { type: /^-?\d+$/.test(text) ? 'integer' : 'decimal', text }
  return { type: typeof value === 'boolean' ? 'boolean' : 'text', text }
}
