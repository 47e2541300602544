import { US_ENGLISH } from './date-locale.ts'
import type { Field } from './fields.ts'
import { type Element, elementAmong, type Letter, type NameElement, tokenize } from './pattern.ts'
import { compilePrinter, type DatePrinter } from './print.ts'
import { UTC, type Zone } from './zone.ts'

const LETTERS: Record<string, Letter> = {
  G: () => name('era')(1),
  y: year('yearOfEra'),
  Y: year('weekYear'),
  M: month,
  L: month,
  w: number('weekOfYear'),
  W: number('weekOfMonth'),
  D: number('dayOfYear'),
  d: number('day'),
  F: number('weekdayCountInMonth'),
  E: name('weekday'),
  u: number('weekday'),
  a: name('halfDay'),
  H: number('hour'),
  k: number('hour1To24'),
  K: number('hour0To11'),
  h: number('hour1To12'),
  m: number('minute'),
  s: number('second'),
  S: number('milli'),
  z: (count) => ({ kind: 'zone-name', style: count < 4 ? 'short' : 'long' }),
  Z: () => ({ kind: 'offset', separator: '', minParts: 2, maxParts: 2 }),
  X: isoOffset,
}

const NAMED_UTC: Zone = { ...UTC, id: 'UTC' }

/** Prints dates with a pattern of Java's `SimpleDateFormat`, in English. Throws if the pattern is not valid. */
export function compileSimpleDateFormat(pattern: string): DatePrinter {
  const elements = tokenize(pattern).map((token): Element => {
    if ('text' in token) return { kind: 'literal', text: token.text }
    return elementAmong(LETTERS, pattern, token.letter, token.count)
  })
  const print = compilePrinter(elements, US_ENGLISH)
  if (!elements.some(({ kind }) => kind === 'zone-name')) return print
  return (dateTime) => print({ ...dateTime, zone: asTimeZone(dateTime.zone) })
}

/** Java's older `TimeZone` has no bare offsets: it calls them `UTC` and `GMT+02:00`. */
function asTimeZone(zone: Zone): Zone {
  if (zone === UTC) return NAMED_UTC
  const offset = zone.id && /^(?:UTC?)?([+-].*)/.exec(zone.id)?.[1]
  return offset ? { ...zone, id: `GMT${offset}` } : zone
}

function number(field: Field): Letter {
  return (count) => ({ kind: 'number', field, minWidth: count, maxWidth: Number.POSITIVE_INFINITY, form: 'signed' })
}

function year(field: Field): Letter {
  return (count) =>
    count === 2 ? { kind: 'number', field, minWidth: 2, maxWidth: 2, form: 'two-digit-year' } : number(field)(count)
}

function name(field: NameElement['field']): Letter {
  return (count) => ({ kind: 'name', field, style: count < 4 ? 'short' : 'long', standalone: false })
}

function month(count: number): Element | undefined {
  return count < 3 ? number('month')(count) : name('month')(count)
}

function isoOffset(count: number): Element | undefined {
  if (count > 3) return undefined
  const parts = Math.min(count, 2)
  return { kind: 'offset', separator: count === 3 ? ':' : '', minParts: parts, maxParts: parts, zero: 'Z' }
}
