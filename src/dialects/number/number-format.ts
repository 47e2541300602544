import { DialectError } from '../dialect-error.ts'
import { printJavaDouble } from '../java-double.ts'
import {
  type BigDecimal,
  digitsOf,
  exactValueOf,
  magnitudeOf,
  multiply,
  parseBigDecimal,
  readRoundingMode,
  round,
  ZERO,
} from './big-decimal.ts'
import { type NumberLayout, readDecimalPattern } from './decimal-pattern.ts'
import { type NumberStyle, numberSymbols, standardLayout } from './number-locale.ts'

/** The setters of Java's `NumberFormat`. */
export interface NumberFormatOptions {
  groupingUsed?: boolean
  maximumFractionDigits?: number
  maximumIntegerDigits?: number
  minimumFractionDigits?: number
  minimumIntegerDigits?: number
  roundingMode?: string
}

/** A JavaScript number stands for a double, and is rounded by its binary value: 2.675 is a little less than it looks. */
export type NumberPrinter = (value: number | BigDecimal) => string

const STYLES: readonly NumberStyle[] = ['default', 'integer', 'percent', 'currency']
const MAX_PADDING = 1000

/** Prints numbers in a style (`default`, `integer`, `percent`, `currency`) or with a `DecimalFormat` pattern. */
export function compileNumberFormat(
  format: string,
  localeTag: string,
  options: NumberFormatOptions = {},
): NumberPrinter {
  const style = STYLES.find((name) => name === format.trim().toLowerCase())
  const base = style ? standardLayout(style, localeTag) : readDecimalPattern(format, numberSymbols(localeTag))
  const layout = withOptions(base, options)
  return (value) => {
    if (Number.isNaN(value)) return 'NaN'
    const isNegative = typeof value === 'number' ? value < 0 || Object.is(value, -0) : value.unscaled < 0n
    const [prefix, suffix] = isNegative ? layout.negative : layout.positive
    return prefix + printDigits(value, layout) + suffix
  }
}

/** Separates digits into groups, counting from the right. */
export function groupDigits(digits: string, size: number, separator: string): string {
  if (size === 0) return digits
  let grouped = digits.slice(0, digits.length % size || size)
  for (let start = digits.length % size || size; start < digits.length; start += size) {
    grouped += separator + digits.slice(start, start + size)
  }
  return grouped
}

/** Each maximum is set before its minimum, and each drags the other along. */
function withOptions(layout: NumberLayout, options: NumberFormatOptions): NumberLayout {
  const limits = (min: number, max: number, newMin?: number, newMax = max): [number, number] => {
    const lowest = Math.max(newMin ?? Math.min(min, newMax), 0)
    if (lowest > MAX_PADDING) throw new DialectError(`A number can be padded to ${MAX_PADDING} digits, not ${lowest}`)
    return [lowest, Math.max(lowest, newMax)]
  }
  const { minimumIntegerDigits, maximumIntegerDigits, minimumFractionDigits, maximumFractionDigits } = options
  const whole = limits(layout.minIntegerDigits, layout.maxIntegerDigits, minimumIntegerDigits, maximumIntegerDigits)
  const fraction = limits(
    layout.minFractionDigits,
    layout.maxFractionDigits,
    minimumFractionDigits,
    maximumFractionDigits,
  )
  return {
    ...layout,
    minIntegerDigits: whole[0],
    maxIntegerDigits: whole[1],
    minFractionDigits: fraction[0],
    maxFractionDigits: fraction[1],
    groupSize: options.groupingUsed === false ? 0 : layout.groupSize,
    roundingMode: options.roundingMode === undefined ? layout.roundingMode : readRoundingMode(options.roundingMode),
  }
}

/** Rounds to a number of decimals, which may depend on how large the number is. */
type Rounder = (decimalsFor: (magnitude: number) => number) => BigDecimal

function printDigits(value: number | BigDecimal, layout: NumberLayout): string {
  const { multiplier, roundingMode, symbols } = layout
  const double = typeof value === 'number' ? value * multiplier : undefined
  if (double !== undefined && !Number.isFinite(double)) return '∞'
  const decimal =
    typeof value === 'number'
      ? (parseBigDecimal(printJavaDouble(value * multiplier)) ?? ZERO)
      : multiply(value, { unscaled: BigInt(multiplier), scale: 0 })

  const rounder: Rounder = (decimalsFor) => {
    const decimals = decimalsFor(magnitudeOf(decimal))
    const mayBeTie = double !== undefined && decimal.scale === decimals + 1 && roundingMode.startsWith('half')
    const isTie = mayBeTie && String(decimal.unscaled).endsWith('5')
    return round(isTie ? exactValueOf(double) : decimal, decimals, roundingMode)
  }
  const text = layout.exponentDigits > 0 ? scientific(rounder, layout) : positional(rounder, layout)
  const { digits } = symbols
  return digits ? text.replace(/\d/g, (digit) => digits[Number(digit)] ?? digit) : text
}

function positional(rounder: Rounder, layout: NumberLayout): string {
  const digits = digitsOf(rounder(() => layout.maxFractionDigits))
  const kept = digits.whole.slice(Math.max(digits.whole.length - layout.maxIntegerDigits, 0))
  const whole = groupDigits(kept.padStart(layout.minIntegerDigits, '0'), layout.groupSize, layout.symbols.group)
  const fraction = digits.fraction.padEnd(layout.minFractionDigits, '0')
  const point = fraction || layout.alwaysShowsPoint ? layout.symbols.point : ''
  return (whole || (fraction ? '' : '0')) + point + fraction
}

function scientific(rounder: Rounder, layout: NumberLayout): string {
  const { minIntegerDigits, maxIntegerDigits, minFractionDigits, maxFractionDigits, symbols } = layout
  const significantDigits = maxIntegerDigits + maxFractionDigits || Number.POSITIVE_INFINITY
  const value = rounder((magnitude) => significantDigits - magnitude)
  const magnitude = magnitudeOf(value)
  // With room for more digits than it needs, as in `##0.#E0`, the exponent is a multiple of that room.
  const isEngineering = maxIntegerDigits > 1 && maxIntegerDigits > minIntegerDigits
  const shift = isEngineering
    ? Math.floor((magnitude - 1) / maxIntegerDigits) * maxIntegerDigits
    : magnitude - minIntegerDigits
  const exponent = value.unscaled === 0n ? 0 : shift

  const digits = digitsOf(value, exponent)
  const whole = digits.whole.padStart(isEngineering ? 1 : minIntegerDigits, '0')
  const fraction = digits.fraction.padEnd(minIntegerDigits + minFractionDigits - whole.length, '0')
  const point = fraction || layout.alwaysShowsPoint ? symbols.point : ''
  const power = String(Math.abs(exponent)).padStart(layout.exponentDigits, '0')
  return whole + point + fraction + symbols.exponent + (exponent < 0 ? symbols.minus : '') + power
}
