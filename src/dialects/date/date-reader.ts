import { US_ENGLISH } from './date-locale.ts'
import { atEpochMillis, atEpochSecond, inZone, type LocalDateTime } from './date-time.ts'
import { compileDateTimeParser, parseIsoDateTime } from './date-time-formatter.ts'
import { type ParsedDateTime, resolve } from './resolve.ts'
import type { Scanned } from './scan.ts'
import { GMT, parseOffset, UTC, zoneFinder } from './zone.ts'

/** Gives the first moment of the date in a text, which `isZoned` if the text says where; undefined for no date. */
export type DateReader = (text: string) => LocalDateTime | undefined

const WHOLE_NUMBER = /^[+-]?\d{1,19}$/
const YEAR = /^[+-]?\d{1,9}$/
const RFC_1123 =
  /^(?:([a-z]{3}), )?(\d\d?) ([a-z]{3}) (\d{1,4}) (\d\d?):(\d\d?)(?::(\d\d?))? (?:GMT|([+-]\d\d(?:\d\d){0,2}))$/i

/** Reads dates in a format that a user names: `unix` for seconds, `epoch` for milliseconds, or a Java pattern. */
export function compileDateReader(format: string): DateReader {
  switch (format.toLowerCase()) {
    case 'unix':
      return (text) => (WHOLE_NUMBER.test(text) ? atEpochSecond(Number(text), 0, UTC) : undefined)
    case 'epoch':
      return (text) => (WHOLE_NUMBER.test(text) ? atEpochMillis(Number(text), UTC) : undefined)
    default: {
      const parse = compileDateTimeParser(format)
      return (text) => parse(text)?.start
    }
  }
}

/** Reads dates whose format nobody named: ISO 8601 down to a bare year, and the three formats of HTTP. */
export function standardDateReader(): DateReader {
  const lookUpZone = zoneFinder()
  let readRareFormats: DateReader | undefined
  return (text) => {
    const common = parseIsoDateTime(text, lookUpZone) ?? parseRfc1123(text)
    if (common) return common.start
    readRareFormats ??= rareFormatsReader()
    return readRareFormats(text)
  }
}

function rareFormatsReader(): DateReader {
  const yearAndMonth = compileDateReader('uuuu-MM')
  const rfc1036 = compileDateReader('EEEE, dd-MMM-yy HH:mm:ss zzz')
  const asctime = compileDateReader('EEE MMM [dd][ d] HH:mm:ss yyyy')
  return (text) => {
    if (YEAR.test(text)) return resolve({ year: Number(text) })?.start
    const inGmt = asctime(text)
    return inGmt ? inZone(inGmt, GMT) : (yearAndMonth(text) ?? rfc1036(text))
  }
}

/** Java reads this one format leniently: in any letter case, and with or without leading zeros. */
function parseRfc1123(text: string): ParsedDateTime | undefined {
  const match = RFC_1123.exec(text)
  if (!match) return undefined
  const [, weekday, day, month = '', year, hour, minute, second = 0, offset = '+00'] = match
  const found: Scanned = {
    year: Number(year),
    month: numberOf('month', month),
    day: Number(day),
    hour: Number(hour),
    minute: Number(minute),
    second: Number(second),
    offset: parseOffset(offset),
  }
  if (weekday !== undefined) found.weekday = numberOf('weekday', weekday)
  return found.offset === undefined ? undefined : resolve(found)
}

/** 0, which no date has, for an unknown name. */
function numberOf(field: 'month' | 'weekday', name: string): number {
  const names = US_ENGLISH.names({ kind: 'name', field, style: 'short', standalone: false })
  return names.findIndex((candidate) => candidate.toLowerCase() === name.toLowerCase()) + 1
}
