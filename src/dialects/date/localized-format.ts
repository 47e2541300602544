import { dateLocale, intlDateFormat, US_ENGLISH } from './date-locale.ts'
import { readDateTimePattern } from './date-time-pattern.ts'
import { compilePrinter, type DatePrinter } from './print.ts'
import { millisWithinDateRange } from './zone.ts'
import { compileZoneName } from './zone-names.ts'

const ENGLISH_STYLES = {
  full: { date: 'EEEE, MMMM d, y', time: 'h:mm:ss a zzzz', wordy: true },
  long: { date: 'MMMM d, y', time: 'h:mm:ss a z', wordy: true },
  medium: { date: 'MMM d, y', time: 'h:mm:ss a', wordy: false },
  short: { date: 'M/d/yy', time: 'h:mm a', wordy: false },
}

type Style = keyof typeof ENGLISH_STYLES

/**
 * Prints dates as Java's `DateTimeFormatter` does in a locale. `format` is a pattern, or a style from `short` to
 * `full`; a style shows the time too if `timeStyle` is one.
 */
export function compileLocalizedFormat(format: string, timeStyle: string | undefined, localeTag: string): DatePrinter {
  if (!isStyle(format)) return compilePrinter(readDateTimePattern(format), dateLocale(localeTag))
  const time = isStyle(timeStyle) ? timeStyle : undefined
  if (localeTag !== 'en' && localeTag !== US_ENGLISH.tag) return foreignStyle(format, time, localeTag)
  return compilePrinter(readDateTimePattern(englishPattern(format, time)), US_ENGLISH)
}

function isStyle(text: string | undefined): text is Style {
  return text !== undefined && Object.hasOwn(ENGLISH_STYLES, text)
}

function englishPattern(dateStyle: Style, timeStyle: Style | undefined): string {
  const { date, wordy } = ENGLISH_STYLES[dateStyle]
  if (!timeStyle) return date
  return date + (wordy && ENGLISH_STYLES[timeStyle].wordy ? " 'at' " : ', ') + ENGLISH_STYLES[timeStyle].time
}

/** Intl lays out the wall clock alone, since it knows neither bare offsets nor Java's names for zones. */
function foreignStyle(dateStyle: Style, timeStyle: Style | undefined, localeTag: string): DatePrinter {
  const format = intlDateFormat(localeTag, { dateStyle, timeStyle, timeZone: 'UTC' })
  const zoneName = compileZoneName(timeStyle === 'full' ? 'long' : 'short', localeTag)
  return (dateTime) =>
    format
      .formatToParts(millisWithinDateRange(dateTime.wallSeconds))
      .map(({ type, value }) => (type === 'timeZoneName' ? zoneName(dateTime) : value))
      .join('')
      // Java 17 has a plain space where newer locale data has a narrow one.
      .replaceAll('\u202f', ' ')
}
