/** An exact number, `sign × digits × 10^exponent`. `digits` has no zero at either end, so each value has one form. */
export interface Decimal {
  readonly sign: -1 | 0 | 1
  readonly digits: string
  readonly exponent: number
}

const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/
const ZERO: Decimal = { sign: 0, digits: '', exponent: 0 }
/** Java refuses to write out more zeros than this, and `1e999999999` must not become a gigabyte. */
const MAX_PLAIN_EXPONENT = 9999

/** Reads what Java's `BigDecimal` reads: `12`, `+1.50`, `.5`, `1.`, `2e-3`. */
export function parseDecimal(text: string): Decimal | undefined {
  const written = readWithScale(text)
  if (written === undefined) return undefined
  if (written.sign === 0) return ZERO
  let end = written.digits.length
  while (written.digits[end - 1] === '0') end--
  const exponent = written.exponent + written.digits.length - end
  return { sign: written.sign, digits: written.digits.slice(0, end), exponent }
}

/** Negative if `a` is the smaller, zero if they are equal, positive if `a` is the larger. */
export function compareDecimals(a: Decimal, b: Decimal): number {
  if (a.sign !== b.sign) return Math.sign(a.sign - b.sign)
  const magnitude = a.digits.length + a.exponent - (b.digits.length + b.exponent)
  if (magnitude !== 0) return Math.sign(magnitude) * a.sign
  if (a.digits === b.digits) return 0
  return a.digits < b.digits ? -a.sign : a.sign
}

/** Whether `value` is a whole number of times `divisor`, which is not zero. */
export function isMultipleOf(value: Decimal, divisor: Decimal): boolean {
  if (value.sign === 0) return true
  if (value.exponent < divisor.exponent) return false
  // Each digit of the divisor holds fewer than four twos or fives, so further tens change nothing.
  const tens = Math.min(value.exponent - divisor.exponent, 4 * divisor.digits.length)
  const modulus = BigInt(divisor.digits)
  // In pieces, because making one BigInt of a million digits takes seconds.
  let remainder = 0n
  for (const [piece] of (value.digits + '0'.repeat(tens)).matchAll(/.{1,100}/g)) {
    remainder = BigInt(`${remainder}${piece}`) % modulus
  }
  return remainder === 0n
}

/** As `BigDecimal.toPlainString`: the exponent is written out and trailing zeros stay, so `1.50e1` is `15.0`. */
export function printPlainDecimal(text: string): string {
  const written = readWithScale(text)
  return written === undefined || Math.abs(written.exponent) > MAX_PLAIN_EXPONENT ? text : withoutExponent(written)
}

/** As `BigDecimal.toString`, which turns to an exponent for very small numbers and for those written with one. */
export function printBigDecimal(text: string): string {
  const written = readWithScale(text)
  if (written === undefined) return text
  const { sign, digits, exponent } = written
  const scientific = exponent + digits.length - 1
  if (exponent <= 0 && scientific >= -6) return withoutExponent(written)
  const fraction = digits.length > 1 ? `.${digits.slice(1)}` : ''
  return `${sign < 0 ? '-' : ''}${digits[0]}${fraction}E${scientific > 0 ? '+' : ''}${scientific}`
}

/** Like a Decimal, but with the trailing zeros that were written. */
export function readWithScale(text: string): Decimal | undefined {
  const match = DECIMAL.exec(text)
  if (match === null) return undefined
  const [, sign, whole, fraction = '', power = '0'] = match
  const exponent = Number(power) - fraction.length
  if (!Number.isSafeInteger(exponent)) return undefined
  const digits = `${whole}${fraction}`.replace(/^0+/, '')
  if (digits === '') return { sign: 0, digits: '0', exponent }
  return { sign: sign === '-' ? -1 : 1, digits, exponent }
}

function withoutExponent({ sign, digits, exponent }: Decimal): string {
  const minus = sign < 0 ? '-' : ''
  if (exponent >= 0) return sign === 0 ? '0' : minus + digits + '0'.repeat(exponent)
  const padded = digits.padStart(1 - exponent, '0')
  return `${minus}${padded.slice(0, exponent)}.${padded.slice(exponent)}`
}
