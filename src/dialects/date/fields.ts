import {
  type CalendarDate,
  calendarDateOf,
  epochDayOf,
  firstWeekStart,
  floorMod,
  SECONDS_PER_DAY,
  type WeekRules,
  weekdayOf,
} from './calendar.ts'
import { dayOf, type LocalDateTime } from './date-time.ts'

/** A date and time taken apart, so that each field is a step away. */
export interface Reading extends CalendarDate {
  readonly epochDay: number
  readonly secondOfDay: number
  readonly nano: number
  readonly weeks: WeekRules
}

type FieldReader = (reading: Reading) => number

/** The modified Julian day of 1 January 1970. */
export const JULIAN_DAY_OF_1970 = 40_587

export const DATE_FIELDS = {
  era: ({ year }) => (year > 0 ? 1 : 0),
  year: ({ year }) => year,
  yearOfEra: ({ year }) => (year > 0 ? year : 1 - year),
  quarter: ({ month }) => Math.ceil(month / 3),
  month: ({ month }) => month,
  day: ({ day }) => day,
  dayOfYear: ({ epochDay, year }) => epochDay - epochDayOf(year, 1, 0),
  julianDay: ({ epochDay }) => epochDay + JULIAN_DAY_OF_1970,
  weekday: ({ epochDay }) => weekdayOf(epochDay),
  localWeekday: ({ epochDay, weeks }) => floorMod(weekdayOf(epochDay) - weeks.firstDay, 7) + 1,
  weekYear: weekYearOf,
  weekOfYear: (reading) => weekSince(epochDayOf(weekYearOf(reading), 1, 1), reading),
  weekOfMonth: (reading) => weekSince(reading.epochDay - reading.day + 1, reading),
  /** 2 on the second Tuesday of a month. */
  weekdayCountInMonth: ({ day }) => Math.ceil(day / 7),
  /** The day of the week, in weeks that start on the first of the month. */
  alignedWeekday: ({ day }) => ((day - 1) % 7) + 1,
} satisfies Record<string, FieldReader>

const TIME_FIELDS = {
  halfDay: (reading) => Math.floor(hourOf(reading) / 12),
  hour: hourOf,
  hour1To24: (reading) => hourOf(reading) || 24,
  hour0To11: (reading) => hourOf(reading) % 12,
  hour1To12: (reading) => hourOf(reading) % 12 || 12,
  minute: ({ secondOfDay }) => Math.floor(secondOfDay / 60) % 60,
  second: ({ secondOfDay }) => secondOfDay % 60,
  milli: ({ nano }) => Math.floor(nano / 1e6),
  nano: ({ nano }) => nano,
  milliOfDay: ({ secondOfDay, nano }) => secondOfDay * 1000 + Math.floor(nano / 1e6),
  nanoOfDay: ({ secondOfDay, nano }) => secondOfDay * 1e9 + nano,
} satisfies Record<string, FieldReader>

export type Field = keyof typeof DATE_FIELDS | keyof typeof TIME_FIELDS

export const FIELDS: Record<Field, FieldReader> = { ...DATE_FIELDS, ...TIME_FIELDS }

export function readingOf(dateTime: LocalDateTime, weeks: WeekRules): Reading {
  const epochDay = dayOf(dateTime)
  const { year, month, day } = calendarDateOf(epochDay)
  const secondOfDay = floorMod(dateTime.wallSeconds, SECONDS_PER_DAY)
  return { year, month, day, epochDay, secondOfDay, nano: dateTime.nano, weeks }
}

function hourOf({ secondOfDay }: Reading): number {
  return Math.floor(secondOfDay / 3600)
}

function weekYearOf({ year, epochDay, weeks }: Reading): number {
  const hasBegun = (weekYear: number): boolean => firstWeekStart(epochDayOf(weekYear, 1, 1), weeks) <= epochDay
  if (hasBegun(year + 1)) return year + 1
  return hasBegun(year) ? year : year - 1
}

function weekSince(periodStart: number, { epochDay, weeks }: Reading): number {
  return Math.floor((epochDay - firstWeekStart(periodStart, weeks)) / 7) + 1
}
