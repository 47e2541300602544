import { compareDecimals, parseDecimal, printBigDecimal } from '../decimal.ts'
import { printJavaDouble } from '../java-double.ts'
import type { JsonNumber } from './value.ts'

/** JSONPath reads a fraction that is written with more characters than this as a BigDecimal, not as a double. */
const LONGEST_DOUBLE = 18

/** Whether the number has neither a point nor an exponent, which makes it an integer type in Java. */
export function isWrittenAsInteger(number: number | JsonNumber): boolean {
  return !/[.eE]/.test(String(number))
}

/** A number as Java prints it once JSONPath has read it: `1.50` is `1.5`, `2e0` is `2.0`, long ones keep their digits. */
export function printSmartNumber(number: number | JsonNumber): string {
  const text = String(number)
  if (isWrittenAsInteger(number)) return text === '-0' ? '0' : text
  return text.length > LONGEST_DOUBLE ? printBigDecimal(text) : printJavaDouble(Number(text))
}

/** Compares by exact value, so `1.0` equals `1` and 2^53 + 1 is more than 2^53. */
export function compareNumbers(a: number | JsonNumber, b: number | JsonNumber): number {
  // Rounding to a double keeps the order, so the digits matter only when the doubles are equal.
  if (Number(a) !== Number(b)) return Number(a) < Number(b) ? -1 : 1
  if (typeof a === 'number' && typeof b === 'number') return 0
  const [exactA, exactB] = [parseDecimal(String(a)), parseDecimal(String(b))]
  return exactA && exactB ? compareDecimals(exactA, exactB) : String(a).localeCompare(String(b))
}
