import { parseDecimal, readWithScale } from '../decimal.ts'
import { DialectError } from '../dialect-error.ts'

/** `unscaled × 10^-scale`, as in Java: `1.50` is 150 at scale 2, and the scale carries through arithmetic. */
export interface BigDecimal {
  readonly unscaled: bigint
  readonly scale: number
}

export const ZERO: BigDecimal = { unscaled: 0n, scale: 0 }

/** Enough for any double, and few enough that no operation takes long. */
const MAX_DIGITS = 1000

/** Whether to move away from zero. `half` is the sign of what is cut off, less one half. */
type Rounding = (cut: { negative: boolean; half: number; odd: boolean }) => boolean

const ROUNDINGS = {
  up: () => true,
  down: () => false,
  ceiling: ({ negative }) => !negative,
  floor: ({ negative }) => negative,
  half_up: ({ half }) => half >= 0,
  half_down: ({ half }) => half > 0,
  half_even: ({ half, odd }) => half > 0 || (half === 0 && odd),
  unnecessary: () => {
    throw new DialectError('The number needs rounding, but the rounding mode is "unnecessary"')
  },
} satisfies Record<string, Rounding>

export type RoundingMode = keyof typeof ROUNDINGS

export function readRoundingMode(name: string): RoundingMode {
  const mode = name.trim().toLowerCase()
  if (Object.hasOwn(ROUNDINGS, mode)) return mode as RoundingMode
  throw new DialectError(`"${name}" is not a rounding mode. Use one of: ${Object.keys(ROUNDINGS).join(', ')}`)
}

/** Undefined for text that is no number. Throws for a number too long to calculate with. */
export function parseBigDecimal(text: string): BigDecimal | undefined {
  const written = readWithScale(text)
  if (!written) return undefined
  const { sign, digits, exponent } = written
  if (Math.abs(exponent) > MAX_DIGITS || (sign !== 0 && digits.length + exponent > MAX_DIGITS)) {
    throw new DialectError(`A number may have at most ${MAX_DIGITS} digits on either side of the decimal point`)
  }
  return { unscaled: BigInt(sign) * BigInt(digits), scale: 0 - exponent }
}

/** Every digit of a finite double: 0.1 is 0.1000000000000000055… */
export function exactValueOf(double: number): BigDecimal {
  let whole = double
  let scale = 0
  for (; !Number.isInteger(whole); scale++) whole *= 2
  return { unscaled: BigInt(whole) * 5n ** BigInt(scale), scale }
}

export function toDouble({ unscaled, scale }: BigDecimal): number {
  return Number(`${unscaled}e${-scale}`)
}

export function add(a: BigDecimal, b: BigDecimal): BigDecimal {
  const scale = Math.max(a.scale, b.scale)
  return { unscaled: widened(a, scale) + widened(b, scale), scale }
}

export function subtract(a: BigDecimal, b: BigDecimal): BigDecimal {
  return add(a, { unscaled: -b.unscaled, scale: b.scale })
}

export function multiply(a: BigDecimal, b: BigDecimal): BigDecimal {
  return { unscaled: a.unscaled * b.unscaled, scale: a.scale + b.scale }
}

/** Rounds half up to the scale of `a`, so 7 / 2 is 4. */
export function divide(a: BigDecimal, b: BigDecimal): BigDecimal {
  const dividend = a.unscaled * powerOfTen(Math.max(b.scale, 0))
  const divisor = nonZero(b.unscaled) * powerOfTen(Math.max(-b.scale, 0))
  return { unscaled: roundedQuotient(dividend, divisor, 'half_up'), scale: a.scale }
}

/** Has the sign of `a`. */
export function remainder(a: BigDecimal, b: BigDecimal): BigDecimal {
  const scale = Math.max(a.scale, b.scale)
  const quotient = { unscaled: widened(a, scale) / nonZero(widened(b, scale)), scale: 0 }
  // Java drops the quotient's trailing zeros, which shows in the result's scale: 25 % 2.5 is 0, but 5 % 2.5 is 0.0.
  const zeros =
    quotient.unscaled === 0n ? Number.POSITIVE_INFINITY : (parseDecimal(String(quotient.unscaled))?.exponent ?? 0)
  return round(subtract(a, multiply(quotient, b)), Math.max(a.scale, b.scale - zeros), 'unnecessary')
}

/** The value with at most this many decimals; a negative count rounds to tens, hundreds and so on. */
export function round(value: BigDecimal, decimals: number, mode: RoundingMode): BigDecimal {
  if (value.scale <= decimals) return value
  return { unscaled: roundedQuotient(value.unscaled, powerOfTen(value.scale - decimals), mode), scale: decimals }
}

/** How many digits stand before the point: 3 for 123.4, 0 for 0.5 and -1 for 0.05. Zero has one. */
export function magnitudeOf({ unscaled, scale }: BigDecimal): number {
  return unscaled === 0n ? 1 : String(abs(unscaled)).length - scale
}

/** The digits on each side of the point, with no zeros at the outer ends, after moving the point `shift` places left. */
export function digitsOf({ unscaled, scale }: BigDecimal, shift = 0): { whole: string; fraction: string } {
  if (unscaled === 0n) return { whole: '', fraction: '' }
  const decimals = scale + shift
  const digits = String(abs(unscaled))
  if (decimals <= 0) return { whole: digits + '0'.repeat(-decimals), fraction: '' }
  const padded = digits.padStart(decimals, '0')
  return { whole: padded.slice(0, -decimals), fraction: padded.slice(-decimals).replace(/(?<!0)0+$/, '') }
}

function roundedQuotient(dividend: bigint, divisor: bigint, mode: RoundingMode): bigint {
  const quotient = dividend / divisor
  const rest = abs(dividend % divisor)
  if (rest === 0n) return quotient
  const negative = dividend < 0n !== divisor < 0n
  const cut = { negative, half: Math.sign(Number(rest * 2n - abs(divisor))), odd: quotient % 2n !== 0n }
  return ROUNDINGS[mode](cut) ? quotient + (negative ? -1n : 1n) : quotient
}

function widened(value: BigDecimal, scale: number): bigint {
  return scale === value.scale ? value.unscaled : value.unscaled * powerOfTen(scale - value.scale)
}

function powerOfTen(exponent: number): bigint {
  return 10n ** BigInt(exponent)
}

function abs(value: bigint): bigint {
  return value < 0n ? -value : value
}

function nonZero(divisor: bigint): bigint {
  if (divisor === 0n) throw new DialectError('Division by zero')
  return divisor
}
