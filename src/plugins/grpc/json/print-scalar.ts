import { ScalarType } from '@bufbuild/protobuf'
import { printJavaDouble } from '../../../dialects/java-double.ts'
import { toBase64 } from '../../../dsl/value-patterns.ts'
import type { JsonWriter } from './json-writer.ts'

/** The powers of ten that a double holds exactly. */
const POWERS_OF_TEN = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`))

export function printScalar(out: JsonWriter, type: ScalarType | undefined, value: unknown): void {
  if (type === ScalarType.STRING) out.string(value as string)
  else if (type === ScalarType.BYTES) out.raw(`"${toBase64(value as Uint8Array)}"`)
  else out.raw(spell(type, value))
}

function spell(type: ScalarType | undefined, value: unknown): string {
  if (typeof value === 'boolean' || value === null) return String(value)
  // What is left is a number, and one that JSON has no room for goes in quotes.
  if (typeof value !== 'number' || !Number.isFinite(value)) return `"${value}"`
  if (type === ScalarType.FLOAT) return printJavaDouble(shortestForFloat(Math.fround(value)))
  return type === ScalarType.DOUBLE ? printJavaDouble(value) : String(value)
}

/** The float 0.1 is 0.10000000149011612 as a double, but 0.1 is enough to get it back. */
function shortestForFloat(float: number): number {
  if (float === 0) return float
  const size = Math.abs(float)
  const wholeDigits = Math.floor(Math.log10(size)) + 1
  for (let digits = 2; digits <= 9; digits++) {
    // Arithmetic is many times faster than `toPrecision`, and as exact wherever it has the power that it needs.
    const scale = POWERS_OF_TEN[digits - wholeDigits]
    const short = scale === undefined ? Number(size.toPrecision(digits)) : Math.round(size * scale) / scale
    if (Math.fround(short) === size) return Math.sign(float) * short
  }
  return float
}
