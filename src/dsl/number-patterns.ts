import type { ValuePattern } from '../model/request-pattern.ts'

/** The value is this number, however it is spelled. */
export function equalToNumber(number: number | bigint): ValuePattern {
  return { equalToNumber: operand(number) }
}

/** The value is a number above this one. */
export function greaterThanNumber(number: number | bigint): ValuePattern {
  return { greaterThanNumber: operand(number) }
}

/** The value is this number or one above it. */
export function greaterThanEqualNumber(number: number | bigint): ValuePattern {
  return { greaterThanEqualNumber: operand(number) }
}

/** The value is a number below this one. */
export function lessThanNumber(number: number | bigint): ValuePattern {
  return { lessThanNumber: operand(number) }
}

/** The value is this number or one below it. */
export function lessThanEqualNumber(number: number | bigint): ValuePattern {
  return { lessThanEqualNumber: operand(number) }
}

function operand(number: number | bigint): number | string {
  return typeof number === 'bigint' ? String(number) : number
}
