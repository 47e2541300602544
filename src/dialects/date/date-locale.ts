import { DEFAULT_LOCALE } from '../locale.ts'
import type { WeekRules } from './calendar.ts'
import type { NameElement } from './pattern.ts'

/** The words and the weeks of a language and country. */
export interface DateLocale {
  /** A BCP 47 tag. */
  readonly tag: string
  readonly weeks: WeekRules
  /** A field's names, from its lowest value up. */
  names(element: NameElement): readonly string[]
}

/** The value that a field's first name stands for. */
export const FIRST_NAMED_VALUE = { era: 0, halfDay: 0, quarter: 1, month: 1, weekday: 1 }

const MONTHS = 'January February March April May June July August September October November December'.split(' ')
const WEEKDAYS = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(' ')

const ENGLISH_NAMES: Record<NameElement['field'], Record<NameElement['style'], readonly string[]>> = {
  era: { long: ['Before Christ', 'Anno Domini'], short: ['BC', 'AD'], narrow: ['B', 'A'] },
  quarter: {
    long: ['1st quarter', '2nd quarter', '3rd quarter', '4th quarter'],
    short: ['Q1', 'Q2', 'Q3', 'Q4'],
    narrow: ['1', '2', '3', '4'],
  },
  month: withAbbreviations(MONTHS),
  weekday: withAbbreviations(WEEKDAYS),
  halfDay: { long: ['AM', 'PM'], short: ['AM', 'PM'], narrow: ['a', 'p'] },
}

/** The default, which needs no Intl. */
export const US_ENGLISH: DateLocale = {
  tag: DEFAULT_LOCALE,
  weeks: { firstDay: 7, minimalDays: 1 },
  names: ({ field, style }) => ENGLISH_NAMES[field][style],
}

/** The locale with this BCP 47 tag. Intl has no names for quarters, so those stay English. */
export function dateLocale(tag: string): DateLocale {
  if (tag === US_ENGLISH.tag) return US_ENGLISH
  return {
    tag,
    weeks: weekRulesOf(tag),
    names: (element) => (element.field === 'quarter' ? US_ENGLISH.names(element) : namesFromIntl(tag, element)),
  }
}

/** A format of the locale, or of US English if Intl does not know it, in the ISO calendar and with ASCII digits. */
export function intlDateFormat(tag: string, options: Intl.DateTimeFormatOptions): Intl.DateTimeFormat {
  return new Intl.DateTimeFormat([tag, US_ENGLISH.tag], { calendar: 'gregory', numberingSystem: 'latn', ...options })
}

function namesFromIntl(tag: string, element: NameElement): string[] {
  const { field, style, standalone } = element
  const part = field === 'halfDay' ? 'dayPeriod' : field
  const alone = field === 'halfDay' ? ({ hour: 'numeric', hourCycle: 'h12' } as const) : { [field]: style }
  const aloneFormat = intlDateFormat(tag, { timeZone: 'UTC', ...alone })
  const format = standalone
    ? aloneFormat
    : intlDateFormat(tag, { timeZone: 'UTC', month: 'long', day: 'numeric', ...alone })
  return US_ENGLISH.names(element).map((_, index) => {
    const moment = sampleMoment(field, index)
    const name = format.formatToParts(moment).find(({ type }) => type === part)?.value
    // Intl takes the 月 of 3月 for punctuation.
    return name === undefined || /^\d+$/.test(name) ? aloneFormat.format(moment) : name
  })
}

/** A moment at which the field has the name with this index. */
function sampleMoment(field: NameElement['field'], index: number): number {
  if (field === 'era') return Date.UTC(index === 0 ? -2000 : 2001)
  // 2001 began on a Monday.
  return Date.UTC(
    2001,
    field === 'month' ? index : 0,
    field === 'weekday' ? index + 1 : 1,
    field === 'halfDay' ? index * 12 : 0,
  )
}

/** The rules go by country. Newer versions of Node give them through a method, and without the minimal days. */
function weekRulesOf(tag: string): WeekRules {
  type WeekInfo = { firstDay: number; minimalDays?: number }
  const locale: Intl.Locale & { weekInfo?: WeekInfo; getWeekInfo?(): WeekInfo } = new Intl.Locale(tag)
  const info = locale.region === undefined ? undefined : (locale.getWeekInfo?.() ?? locale.weekInfo)
  if (!info) return US_ENGLISH.weeks
  return { firstDay: info.firstDay, minimalDays: info.minimalDays ?? (info.firstDay === 1 ? 4 : 1) }
}

function withAbbreviations(long: readonly string[]): Record<NameElement['style'], readonly string[]> {
  return { long, short: long.map((name) => name.slice(0, 3)), narrow: long.map((name) => name.charAt(0)) }
}
