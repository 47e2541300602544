import { type BigDecimal, digitsOf, magnitudeOf, parseBigDecimal, round, ZERO } from './big-decimal.ts'
import { type Specifier, specifierError } from './format-specifier.ts'
import { groupDigits } from './number-format.ts'

const DEFAULT_PRECISION = 6
const HEX_FRACTION_DIGITS = 13

/** `%d`, `%o` or `%x` of an integer's spelling. */
export function formatInteger(text: string, specifier: Specifier): string {
  const { conversion, flags } = specifier
  const value = (parseBigDecimal(text) ?? ZERO).unscaled
  const size = value < 0n ? -value : value
  if (conversion === 'd') return signed(grouped(String(size), specifier), value < 0n, specifier)

  const radix = conversion === 'o' ? 8 : 16
  const prefix = flags.includes('#') ? (radix === 8 ? '0' : '0x') : ''
  const bits = [32, 64].find((width) => BigInt.asIntN(width, value) === value)
  if (bits === undefined) return signed(size.toString(radix), value < 0n, specifier, prefix)
  // An int or a long shows its two's complement, which has no sign.
  if (/[+ (]/.test(flags)) throw specifierError(specifier, 'cannot show a sign')
  return signed(BigInt.asUintN(bits, value).toString(radix), false, specifier, prefix)
}

/** `%e`, `%f`, `%g` or `%a` of a decimal's spelling. Java rounds those digits half up, not the binary value. */
export function formatDecimal(text: string, specifier: Specifier): string {
  const isNegative = text.startsWith('-')
  const value = parseBigDecimal(text)
  if (text === 'NaN') return text
  if (!value) return signed('Infinity', isNegative, { ...specifier, width: undefined })
  if (specifier.conversion === 'a') return signed(hexadecimal(Number(text), specifier), isNegative, specifier, '0x')
  return signed(decimalDigits(value, specifier), isNegative, specifier)
}

function decimalDigits(value: BigDecimal, specifier: Specifier): string {
  const { conversion, precision = DEFAULT_PRECISION } = specifier
  if (conversion === 'f') return fixed(value, precision, specifier)
  if (conversion === 'e') return scientific(value, precision, specifier)
  const significant = Math.max(precision, 1)
  const magnitude = magnitudeOf(round(value, significant - magnitudeOf(value), 'half_up'))
  return magnitude > -4 && magnitude <= significant
    ? fixed(value, significant - magnitude, specifier)
    : scientific(value, significant - 1, specifier)
}

function fixed(value: BigDecimal, decimals: number, specifier: Specifier): string {
  const { whole, fraction } = digitsOf(round(value, decimals, 'half_up'))
  const point = decimals > 0 || specifier.flags.includes('#') ? '.' : ''
  return grouped(whole || '0', specifier) + point + fraction.padEnd(decimals, '0')
}

function scientific(value: BigDecimal, decimals: number, specifier: Specifier): string {
  const rounded = round(value, decimals + 1 - magnitudeOf(value), 'half_up')
  const exponent = magnitudeOf(rounded) - 1
  const mantissa = fixed({ unscaled: rounded.unscaled, scale: rounded.scale + exponent }, decimals, specifier)
  return `${mantissa}e${exponent < 0 ? '-' : '+'}${String(Math.abs(exponent)).padStart(2, '0')}`
}

/** `1.8p1` for 3. */
function hexadecimal(double: number, { precision }: Specifier): string {
  const wanted = precision === undefined ? undefined : Math.max(precision, 1)
  const step = 16 ** -Math.min(wanted ?? HEX_FRACTION_DIGITS, HEX_FRACTION_DIGITS)
  const size = Math.abs(double)
  let exponent = size === 0 ? 0 : Math.max(Math.floor(Math.log2(size)), -1022)
  if (size !== 0 && exponent > -1022 && size < 2 ** exponent) exponent--
  // Adding and taking away a large number rounds half to even.
  const rounder = step * 2 ** 52
  let mantissa = step > Number.EPSILON ? size / 2 ** exponent + rounder - rounder : size / 2 ** exponent
  if (mantissa === 2) [mantissa, exponent] = [1, exponent + 1]
  const [whole, fraction = '0'] = mantissa.toString(16).split('.')
  return `${whole}.${fraction.padEnd(wanted ?? 0, '0')}p${exponent}`
}

function grouped(digits: string, { flags }: Specifier): string {
  return flags.includes(',') ? groupDigits(digits, 3, ',') : digits
}

/** Puts the sign around the digits, and any zeros for padding between the two. */
function signed(digits: string, isNegative: boolean, { flags, width = 0 }: Specifier, prefix = ''): string {
  const inBrackets = isNegative && flags.includes('(')
  const sign = isNegative ? (inBrackets ? '(' : '-') : (/[+ ]/.exec(flags)?.[0] ?? '')
  const rest = digits + (inBrackets ? ')' : '')
  return sign + prefix + (flags.includes('0') ? rest.padStart(width - sign.length - prefix.length, '0') : rest)
}
