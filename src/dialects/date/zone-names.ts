import { calendarDateOf } from './calendar.ts'
import { intlDateFormat, US_ENGLISH } from './date-locale.ts'
import { dayOf, epochSecondsOf, type ZonedDateTime } from './date-time.ts'
import type { ZoneNameElement } from './pattern.ts'
import { millisWithinDateRange, printOffset } from './zone.ts'
import { ZONE_FAMILIES } from './zone-abbreviations.ts'

type Style = ZoneNameElement['style']

const MAX_NAMES_KEPT = 256
const SEASON = /(?: Standard| (Summer|Daylight))? Time$/
const GMT_ID = /^(?:Etc\/)?(?:GMT0?|Greenwich|UT)$/
const OFFSET_ID = /^(?:Z$|(?:UTC|GMT|UT)?[+-])/

/** The English names that `z` reads, longest first, each with the id of the zone that it means. */
export function zoneIdsByName(style: Style): [name: string, zoneId: string][] {
  const names = ZONE_FAMILIES.flatMap(([family, zoneId, standard, summer]) => {
    const spellings = style.startsWith('long')
      ? ['', ' Standard', ' Summer', ' Daylight'].map((season) => `${family}${season} Time`)
      : [standard, summer ?? standard, genericAbbreviation(standard)]
    return spellings.map((name): [string, string] => [name, zoneId])
  })
  return names.sort(([a], [b]) => b.length - a.length)
}

/** Names the zone of a date, such as `CEST` or `Central European Summer Time`. An offset is its own name. */
export function compileZoneName(style: Style, localeTag: string): (dateTime: ZonedDateTime) => string {
  const short = style.startsWith('short')
  const names = new Map<string, string>()
  return (dateTime) => {
    const { id } = dateTime.zone
    if (id !== undefined && OFFSET_ID.test(id)) return id
    if (short && (id === 'UTC' || id === 'GMT')) return id

    // Asking Intl is slow, and within a year a zone's name changes only with its offset.
    const key = `${id} ${dateTime.offset} ${calendarDateOf(dayOf(dateTime)).year}`
    let name = names.get(key)
    if (name === undefined) {
      name = short
        ? (foreignAbbreviation(dateTime, style, localeTag) ?? abbreviation(dateTime, style))
        : nameFromIntl(dateTime, style, localeTag)
      if (names.size === MAX_NAMES_KEPT) names.clear()
      names.set(key, name)
    }
    return name
  }
}

function nameFromIntl(dateTime: ZonedDateTime, timeZoneName: Style, localeTag: string): string {
  // Intl takes GMT for another name of UTC, so ask it about a place that keeps GMT all year.
  const isGmt = GMT_ID.test(dateTime.zone.id ?? '')
  const format = intlDateFormat(localeTag, { timeZone: isGmt ? 'Africa/Abidjan' : dateTime.zone.id, timeZoneName })
  const parts = format.formatToParts(isGmt ? 0 : millisWithinDateRange(epochSecondsOf(dateTime)))
  const name = parts.find(({ type }) => type === 'timeZoneName')?.value ?? ''
  return timeZoneName === 'longGeneric' ? name.replace(' Standard', '') : name
}

/** Such as `MESZ`. Most languages have few of these, and borrow the English ones for the rest. */
function foreignAbbreviation(dateTime: ZonedDateTime, style: Style, localeTag: string): string | undefined {
  if (/^en\b/.test(localeTag)) return undefined
  return /^\p{Lu}+$/u.exec(nameFromIntl(dateTime, style, localeTag))?.[0]
}

function abbreviation(dateTime: ZonedDateTime, style: Style): string {
  const name = nameFromIntl(dateTime, 'long', US_ENGLISH.tag)
  const familyName = name.replace(SEASON, '')
  const family = ZONE_FAMILIES.find(([candidate]) => candidate === familyName)
  if (!family) return dateTime.offset === 0 ? 'GMT' : `GMT${printOffset(dateTime.offset)}`
  const [, , standard, summer] = family
  if (style === 'shortGeneric') return genericAbbreviation(standard)
  return SEASON.exec(name)?.[1] ? (summer ?? standard) : standard
}

/** `PT` for `PST`. */
function genericAbbreviation(standard: string): string {
  return standard.replace(/ST$/, 'T')
}
