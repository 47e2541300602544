/** The ISO calendar in plain arithmetic, which is quicker than `Date` and reaches Java's nine-digit years. */

export const SECONDS_PER_DAY = 86_400
export const MAX_YEAR = 999_999_999

/** The leap years repeat every 400 years. */
export const DAYS_PER_CYCLE = 146_097
/** Counting years from March puts the leap day last. */
const DAYS_FROM_MARCH_OF_YEAR_0_TO_1970 = 719_468

export interface CalendarDate {
  readonly year: number
  readonly month: number
  readonly day: number
}

/** How a country numbers its weeks. */
export interface WeekRules {
  /** Monday is 1 and Sunday 7. */
  readonly firstDay: number
  /** How many days of a new year or month its first week must have. */
  readonly minimalDays: number
}

/** The remainder that is never negative. */
export function floorMod(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor
}

/** Days since 1970. A month or day past the end runs on into the next year or month. */
export function epochDayOf(year: number, month: number, day: number): number {
  const monthsFromMarch = year * 12 + month - 3
  const marchYear = Math.floor(monthsFromMarch / 12)
  const dayOfYear = Math.floor((153 * (monthsFromMarch - marchYear * 12) + 2) / 5) + day - 1
  return daysBefore(marchYear) + dayOfYear - DAYS_FROM_MARCH_OF_YEAR_0_TO_1970
}

export function calendarDateOf(epochDay: number): CalendarDate {
  const days = epochDay + DAYS_FROM_MARCH_OF_YEAR_0_TO_1970
  let marchYear = Math.floor(((days + 2) * 400) / DAYS_PER_CYCLE)
  if (daysBefore(marchYear) > days) marchYear--
  const dayOfYear = days - daysBefore(marchYear)
  const monthsFromMarch = Math.floor((5 * dayOfYear + 2) / 153)
  return {
    year: monthsFromMarch < 10 ? marchYear : marchYear + 1,
    month: ((monthsFromMarch + 2) % 12) + 1,
    day: dayOfYear - Math.floor((153 * monthsFromMarch + 2) / 5) + 1,
  }
}

function daysBefore(marchYear: number): number {
  return marchYear * 365 + Math.floor(marchYear / 4) - Math.floor(marchYear / 100) + Math.floor(marchYear / 400)
}

/** As `epochDayOf`, but the 31st of a shorter month is its last day. */
export function clampedEpochDayOf(year: number, month: number, day: number): number {
  return Math.min(epochDayOf(year, month, day), epochDayOf(year, month + 1, 0))
}

/** Monday is 1 and Sunday 7. */
export function weekdayOf(epochDay: number): number {
  return floorMod(epochDay + 3, 7) + 1
}

/** The day on which week 1 starts, in the year or month that starts on `periodStart`. */
export function firstWeekStart(periodStart: number, rules: WeekRules): number {
  const daysBeforePeriod = floorMod(weekdayOf(periodStart) - rules.firstDay, 7)
  return periodStart - daysBeforePeriod + (7 - daysBeforePeriod < rules.minimalDays ? 7 : 0)
}
