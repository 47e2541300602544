import { US_ENGLISH } from './date-locale.ts'
import type { ZonedDateTime } from './date-time.ts'
import { epochSecondsOf } from './date-time.ts'
import type { ZoneNameElement } from './pattern.ts'
import { millisWithinDateRange, printOffset } from './zone.ts'
import { ZONE_FAMILIES } from './zone-abbreviations.ts'

type Style = ZoneNameElement['style']

const SEASON = /(?: Standard| (Summer|Daylight))? Time$/
const OFFSET_ID = /^(?:Z$|(?:UTC|GMT|UT)?[+-])/

/** The English names that `z` reads, longest first, each with the id of the zone that it means. */
export function zoneIdsByName(style: Style): [name: string, zoneId: string][] {
  const names = ZONE_FAMILIES.flatMap(([family, zoneId, standard, summer]) => {
    const spellings = style.startsWith('long')
      ? ['', ' Standard', ' Summer', ' Daylight'].map((season) => `${family}${season} Time`)
      : [standard, summer ?? standard, genericAbbreviation(standard, summer)]
    return spellings.map((name): [string, string] => [name, zoneId])
  })
  return names.sort(([a], [b]) => b.length - a.length)
}

/** Names the zone of a date, such as `CEST` or `Central European Summer Time`. An offset is its own name. */
export function compileZoneName(style: Style, localeTag: string): (dateTime: ZonedDateTime) => string {
  const short = style.startsWith('short')
  // The rules of a zone change its name only along with its offset, or once in decades.
  let last: { dateTime: ZonedDateTime; name: string } | undefined
  return (dateTime) => {
    const { id } = dateTime.zone
    if (id !== undefined && OFFSET_ID.test(id)) return id
    if (short && (id === 'UTC' || id === 'GMT')) return id
    if (!last || !inSameSeason(last.dateTime, dateTime)) {
      const name = short ? abbreviation(dateTime, style) : longName(dateTime, style, localeTag)
      last = { dateTime, name }
    }
    return last.name
  }
}

function inSameSeason(a: ZonedDateTime, b: ZonedDateTime): boolean {
  return a.zone === b.zone && a.offset === b.offset && Math.abs(a.wallSeconds - b.wallSeconds) < 365 * 86_400
}

function longName(dateTime: ZonedDateTime, timeZoneName: Style, localeTag: string): string {
  // Intl takes GMT for another name of UTC.
  const timeZone = /^(?:Etc\/)?(?:GMT0?|Greenwich|UT)$/.test(dateTime.zone.id ?? '') ? 'Iceland' : dateTime.zone.id
  const moment = timeZone === 'Iceland' ? 0 : millisWithinDateRange(epochSecondsOf(dateTime))
  const parts = new Intl.DateTimeFormat(localeTag, { timeZone, timeZoneName }).formatToParts(moment)
  return parts.find(({ type }) => type === 'timeZoneName')?.value ?? ''
}

function abbreviation(dateTime: ZonedDateTime, style: Style): string {
  const name = longName(dateTime, 'long', US_ENGLISH.tag)
  const familyName = name.replace(SEASON, '')
  const family = ZONE_FAMILIES.find(([candidate]) => candidate === familyName)
  if (!family) return dateTime.offset === 0 ? 'GMT' : `GMT${printOffset(dateTime.offset)}`
  const [, , standard, summer] = family
  if (style === 'shortGeneric') return genericAbbreviation(standard, summer)
  return SEASON.exec(name)?.[1] ? (summer ?? standard) : standard
}

/** `PT` for the pair of `PST` and `PDT`. */
function genericAbbreviation(standard: string, summer: string | undefined): string {
  return summer?.endsWith('DT') ? standard.replace(/ST$/, 'T') : standard
}
