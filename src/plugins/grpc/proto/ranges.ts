import type { Parsing } from './parsing.ts'
import type { Tokens } from './tokens.ts'

export interface Bounds {
  min: number
  max: number
}

export const FIELD_NUMBERS: Bounds = { min: 1, max: 2 ** 29 - 1 }
export const ENUM_NUMBERS: Bounds = { min: -(2 ** 31), max: 2 ** 31 - 1 }

export function parseNumber(tokens: Tokens, { min, max }: Bounds): number {
  const { offset } = tokens
  const number = tokens.integer('a number')
  if (number < min || number > max) tokens.fail(`the number must be from ${min} to ${max}, not ${number}`, offset)
  return Number(number)
}

/** `1, 5 to 9, 100 to max`. Both ends are included. */
export function parseRanges(tokens: Tokens, bounds: Bounds): { start: number; end: number }[] {
  const ranges = []
  do {
    const start = parseNumber(tokens, bounds)
    if (!tokens.take('to')) ranges.push({ start, end: start })
    else ranges.push({ start, end: tokens.take('max') ? bounds.max : parseNumber(tokens, { ...bounds, min: start }) })
  } while (tokens.take(','))
  return ranges
}

/** What follows `reserved`: numbers, or names, which editions write without quotes. */
export function parseReserved(
  { tokens }: Parsing,
  bounds: Bounds,
): { names: string[]; ranges: { start: number; end: number }[] } {
  const { kind } = tokens.peek()
  const areNames = kind === 'string' || kind === 'word'
  const names = []
  const ranges = areNames ? [] : parseRanges(tokens, bounds)
  if (areNames) {
    do names.push(kind === 'word' ? tokens.word('a name') : tokens.bytes('a name').toString())
    while (tokens.take(','))
  }
  tokens.expect(';')
  return { names, ranges }
}
