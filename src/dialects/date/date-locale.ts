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
  tag: 'en-US',
  weeks: { firstDay: 7, minimalDays: 1 },
  names: ({ field, style }) => ENGLISH_NAMES[field][style],
}

function withAbbreviations(long: readonly string[]): Record<NameElement['style'], readonly string[]> {
  return { long, short: long.map((name) => name.slice(0, 3)), narrow: long.map((name) => name.charAt(0)) }
}
