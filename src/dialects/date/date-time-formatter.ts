import { clampedEpochDayOf, epochDayOf } from './calendar.ts'
import { readDateTimePattern } from './date-time-pattern.ts'
import { type ParsedDateTime, resolve } from './resolve.ts'
import { compileScanner, type Scanned } from './scan.ts'
import { findZone, parseOffset } from './zone.ts'

const ISO_DATE = /(\d{4}|-(?!0+-)\d{4,10}|\+\d{5,10})-(\d\d)-(\d\d)/
const ISO_TIME = /([01]\d|2[0-3]):(\d\d)(?::(\d\d)(?:\.(\d{0,9}))?)?/
const ISO_ZONE = /(Z|[+-]\d\d(?::\d\d){0,2})(?:\[([^\]]{1,64})\])?/
const ISO_DATE_TIME = new RegExp(`^${ISO_DATE.source}(?:T${ISO_TIME.source}(?:${ISO_ZONE.source})?)?$`, 'i')

/** Reads dates with a pattern of Java's `DateTimeFormatter`. Throws if the pattern is not valid. */
export function compileDateTimeParser(javaPattern: string): (text: string) => ParsedDateTime | undefined {
  const scan = compileScanner(readDateTimePattern(javaPattern))
  return (text) => {
    const scanned = scan(text)
    return scanned && resolve(scanned)
  }
}

/**
 * Reads `2015-06-10`, with or without a time, and that with or without an offset and a `[Region/City]`.
 * A caller with many texts to read passes a `zoneFinder()`.
 */
export function parseIsoDateTime(text: string, lookUpZone = findZone): ParsedDateTime | undefined {
  const match = ISO_DATE_TIME.exec(text)
  if (!match) return undefined
  const [year, month, day] = match.slice(1, 4).map(Number) as [number, number, number]
  if (clampedEpochDayOf(year, month, day) !== epochDayOf(year, month, day)) return undefined

  const [hour, minute, second = 0, fraction = '', offset, zoneId] = match.slice(4)
  const found: Scanned = { year, month, day }
  if (hour !== undefined) {
    found.hour = Number(hour)
    found.minute = Number(minute)
    found.second = Number(second)
    found.nano = Number(fraction.padEnd(9, '0'))
  }
  if (offset !== undefined) {
    found.offset = offset.length === 1 ? 0 : parseOffset(offset)
    if (found.offset === undefined) return undefined
  }
  if (zoneId !== undefined) {
    found.zone = lookUpZone(zoneId)
    if (!found.zone) return undefined
  }
  return resolve(found)
}
