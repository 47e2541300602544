import { floorMod } from './calendar.ts'
import { intlDateFormat } from './date-locale.ts'

const MINUTES_PER_DAY = 24 * 60
const HALF_DAY = MINUTES_PER_DAY / 2

/** A part of the day, which may run past midnight. */
export interface DayPeriod {
  readonly name: string
  readonly narrowName?: string
  /** The minute of the day at which it starts. */
  readonly start: number
  readonly minutes: number
}

/** The first that fits is printed, so AM and PM are only ever read. */
export const ENGLISH_DAY_PERIODS: readonly DayPeriod[] = [
  { name: 'midnight', narrowName: 'mi', start: 0, minutes: 1 },
  { name: 'noon', narrowName: 'n', start: HALF_DAY, minutes: 1 },
  { name: 'in the morning', start: 6 * 60, minutes: 6 * 60 },
  { name: 'in the afternoon', start: HALF_DAY, minutes: 6 * 60 },
  { name: 'in the evening', start: 18 * 60, minutes: 3 * 60 },
  { name: 'at night', start: 21 * 60, minutes: 9 * 60 },
  { name: 'AM', narrowName: 'a', start: 0, minutes: HALF_DAY },
  { name: 'PM', narrowName: 'p', start: HALF_DAY, minutes: HALF_DAY },
]

export function englishName({ name, narrowName = name }: DayPeriod, narrow: boolean): string {
  return narrow ? narrowName : name
}

export function isWithin({ start, minutes }: DayPeriod, minuteOfDay: number): boolean {
  return floorMod(minuteOfDay - start, MINUTES_PER_DAY) < minutes
}

/** The minute of the day that a period stands for when no hour is given. */
export function middleOf({ start, minutes }: DayPeriod): number {
  return (start + Math.floor(minutes / 2)) % MINUTES_PER_DAY
}

/** Names the period that a minute of the day is in. Intl has no word for midnight, so only English does. */
export function compileDayPeriod(narrow: boolean, localeTag: string): (minuteOfDay: number) => string {
  if (/^en\b/.test(localeTag)) {
    return (minute) => englishName(ENGLISH_DAY_PERIODS.find((period) => isWithin(period, minute)) as DayPeriod, narrow)
  }
  const time = { hour: 'numeric', minute: 'numeric', hourCycle: 'h12', timeZone: 'UTC' } as const
  const format = intlDateFormat(localeTag, { ...time, dayPeriod: narrow ? 'narrow' : 'long' })
  return (minute) => format.formatToParts(minute * 60_000).find(({ type }) => type === 'dayPeriod')?.value ?? ''
}
