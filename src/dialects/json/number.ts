import { compareDecimals, parseDecimal, printBigDecimal } from '../decimal.ts'
import { printJavaDouble } from '../java-double.ts'
import {
  isJsonNumber,
  JavaBigDecimal,
  JavaDouble,
  type JsonNumber,
  type JsonValue,
  mapScalars,
  numberFrom,
} from './value.ts'

/** JSONPath reads a fraction that is written with more characters than this as a BigDecimal, not as a double. */
const LONGEST_DOUBLE = 18

/** Whether the number has neither a point nor an exponent, which makes it an integer type in Java. */
export function isWrittenAsInteger(number: number | JsonNumber): boolean {
  return !/[.eE]/.test(String(number))
}

/** A number as one of Java's doubles, which prints `5.0` and `1.0E-4`. */
export function doubleValue(value: number): number | JsonNumber {
  const text = printJavaDouble(value)
  return text === String(value) ? value : new JavaDouble(text)
}

/** A number as Java holds it once JSONPath has read it: `1.50` is `1.5`, `2e0` is `2.0`, long ones keep their digits. */
export function smartNumber(number: number | JsonNumber): number | JsonNumber {
  if (number instanceof JavaDouble || number instanceof JavaBigDecimal) return number
  const text = String(number)
  if (isWrittenAsInteger(number)) return text === '-0' ? 0 : number
  return text.length > LONGEST_DOUBLE ? new JavaBigDecimal(printBigDecimal(text)) : doubleValue(Number(text))
}

export function printSmartNumber(number: number | JsonNumber): string {
  return String(smartNumber(number))
}

/** A copy with each number as `smartNumber` gives it. */
export function withSmartNumbers(value: JsonValue): JsonValue {
  return withNumbers(value, smartNumber)
}

/** A copy with its numbers as Jackson reads them: `10.50` stays, and `1e3` is `1E+3`. A double stays a double. */
export function withBigDecimals(value: JsonValue): JsonValue {
  return withNumbers(value, (number) => {
    if (number instanceof JavaDouble) return number
    const text = printBigDecimal(String(number))
    return isWrittenAsInteger(number) ? numberFrom(text) : new JavaBigDecimal(text)
  })
}

function withNumbers(value: JsonValue, change: (number: number | JsonNumber) => JsonValue): JsonValue {
  return mapScalars(value, (scalar) => (isJsonNumber(scalar) ? change(scalar) : scalar)) ?? null
}

/** Compares by exact value, so `1.0` equals `1` and 2^53 + 1 is more than 2^53. */
export function compareNumbers(a: number | JsonNumber, b: number | JsonNumber): number {
  // Rounding to a double keeps the order, so the digits matter only when the doubles are equal.
  if (Number(a) !== Number(b)) return Number(a) < Number(b) ? -1 : 1
  if (typeof a === 'number' && typeof b === 'number') return 0
  const [exactA, exactB] = [parseDecimal(String(a)), parseDecimal(String(b))]
  return exactA && exactB ? compareDecimals(exactA, exactB) : String(a).localeCompare(String(b))
}
