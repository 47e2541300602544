import { atEpochMillis } from '../date/date-time.ts'
import { compileSimpleDateFormat } from '../date/simple-date-format.ts'
import { SERVER_ZONE } from '../date/zone.ts'
import { type Specifier, specifierError } from './format-specifier.ts'

/** The letters after `%t` as patterns of `SimpleDateFormat`. */
const PATTERNS: Record<string, string> = {
  H: 'HH',
  I: 'hh',
  k: 'H',
  l: 'h',
  M: 'mm',
  S: 'ss',
  L: 'SSS',
  N: 'SSS000000',
  z: 'Z',
  Z: 'z',
  B: 'MMMM',
  b: 'MMM',
  h: 'MMM',
  A: 'EEEE',
  a: 'EEE',
  Y: 'yyyy',
  y: 'yy',
  j: 'DDD',
  m: 'MM',
  d: 'dd',
  e: 'd',
  R: 'HH:mm',
  T: 'HH:mm:ss',
  r: 'hh:mm:ss a',
  D: 'MM/dd/yy',
  F: 'yyyy-MM-dd',
  c: 'EEE MMM dd HH:mm:ss z yyyy',
}

/** `%tF` and its kin, which print an instant in the server's zone. */
export function compileDateConversion(specifier: Specifier): (epochMillis: number) => string {
  switch (specifier.dateField) {
    case 's':
      return (millis) => String(Math.trunc(millis / 1000))
    case 'Q':
      return String
    case 'p':
      return printer('a', (halfDay) => halfDay.toLowerCase())
    case 'C':
      return printer('yyyy', (year) => year.slice(0, -2))
    default: {
      const pattern = PATTERNS[specifier.dateField]
      if (!pattern) throw specifierError(specifier, 'does not name a part of a date')
      return printer(pattern)
    }
  }
}

function printer(pattern: string, finish = (text: string): string => text): (epochMillis: number) => string {
  const print = compileSimpleDateFormat(pattern)
  return (millis) => finish(print(atEpochMillis(millis, SERVER_ZONE)))
}
