import {
  calendarDateOf,
  clampedEpochDayOf,
  epochDayOf,
  firstWeekStart,
  floorMod,
  MAX_YEAR,
  SECONDS_PER_DAY,
} from './calendar.ts'
import { US_ENGLISH } from './date-locale.ts'
import { atEpochSecond, inZone, type LocalDateTime, type ZonedDateTime } from './date-time.ts'
import { type DayPeriod, isWithin, middleOf } from './day-period.ts'
import { DATE_FIELDS, FIELDS, type Field, JULIAN_DAY_OF_1970, readingOf } from './fields.ts'
import type { Scanned } from './scan.ts'
import { zoneOfOffset } from './zone.ts'

/** What a text says about a date, once checked. */
export interface ParsedDateTime {
  /**
   * The first moment of what it names, zoned if it has a date, a time and a zone or offset.
   * Undefined if it names no year, as `12:30` does not.
   */
  readonly start: LocalDateTime | ZonedDateTime | undefined
}

const { weeks } = US_ENGLISH

const RANGES: Partial<Record<Field, readonly [number, number]>> = {
  year: [-MAX_YEAR, MAX_YEAR],
  yearOfEra: [1, MAX_YEAR],
  weekYear: [-MAX_YEAR, MAX_YEAR],
  julianDay: [-365 * MAX_YEAR, 365 * MAX_YEAR],
  quarter: [1, 4],
  month: [1, 12],
  day: [1, 31],
  dayOfYear: [1, 366],
  weekOfYear: [1, 53],
  weekOfMonth: [0, 6],
  localWeekday: [1, 7],
  hour: [0, 24],
  hour1To24: [0, 24],
  hour0To11: [0, 11],
  hour1To12: [0, 12],
  minute: [0, 59],
  second: [0, 59],
  nano: [0, 999_999_999],
  milliOfDay: [0, SECONDS_PER_DAY * 1e3 - 1],
  nanoOfDay: [0, SECONDS_PER_DAY * 1e9 - 1],
}

/**
 * Puts fields together as Java's SMART resolver does: 31 February is the month's last day and 24:00 the next
 * midnight, but a value out of range, or a weekday that does not fit the date, gives undefined.
 */
export function resolve(scanned: Scanned): ParsedDateTime | undefined {
  const fields = Object.keys(scanned).filter((key): key is Field => key in FIELDS)
  if (!fields.every((field) => isInRange(field, scanned[field]))) return undefined

  const found = withPlainFields(scanned)
  const epochDay = dayFrom(found)
  const time = timeFrom(found)
  if (time && found.hour === 24 && (time.wallSeconds > SECONDS_PER_DAY || time.nano > 0)) return undefined

  // Whatever the text says twice, such as a date and its weekday, must agree.
  const { wallSeconds: seconds, nano } = time ?? { wallSeconds: 0, nano: 0 }
  const midnight = (epochDay ?? 0) * SECONDS_PER_DAY
  const reading = readingOf({ wallSeconds: midnight + (seconds % SECONDS_PER_DAY), nano }, weeks)
  const isDecided = (field: Field): boolean => (field in DATE_FIELDS ? epochDay : time) !== undefined
  if (fields.some((field) => isDecided(field) && FIELDS[field](reading) !== normalised(field, found))) return undefined
  const { dayPeriod, hour, hour1To24, halfDay } = scanned
  const statesHalfDay = (hour ?? hour1To24 ?? halfDay) !== undefined
  if (time && dayPeriod && statesHalfDay && !isWithin(dayPeriod, Math.floor(seconds / 60))) return undefined

  if (epochDay === undefined) return { start: startOfMonth(found) }
  const local = { wallSeconds: midnight + seconds, nano }
  return { start: time ? placed(local, found) : local }
}

function isInRange(field: Field, value = 0): boolean {
  const [lowest, highest] = RANGES[field] ?? [value, value]
  return value >= lowest && value <= highest
}

/** Works out the year, the weekday and the hour from the other ways to give them. */
function withPlainFields(scanned: Scanned): Scanned {
  const { era, yearOfEra, localWeekday, hour1To24, hour1To12, hour0To11 = hour1To12, halfDay } = scanned
  const found = { ...scanned }
  if (yearOfEra !== undefined) found.year ??= era === 0 ? 1 - yearOfEra : yearOfEra
  if (localWeekday !== undefined) found.weekday ??= floorMod(localWeekday + weeks.firstDay - 2, 7) + 1
  if (hour1To24 !== undefined) found.hour ??= hour1To24 % 24
  // AM or PM with no hour is the middle of that half of the day.
  if (halfDay !== undefined) found.hour ??= halfDay * 12 + ((hour0To11 ?? 6) % 12)
  return found.dayPeriod && found.hour === undefined
    ? { ...found, ...timeIn(found.dayPeriod, hour0To11, found.minute) }
    : found
}

/** An hour of the clock face is in the afternoon only if that puts it within the period. */
function timeIn(period: DayPeriod, hourOnFace: number | undefined, minute: number | undefined): Scanned {
  if (hourOnFace === undefined) {
    return minute === undefined ? { hour: Math.floor(middleOf(period) / 60), minute: middleOf(period) % 60 } : {}
  }
  const morningHour = hourOnFace % 12
  return { hour: morningHour + (isWithin(period, (morningHour + 12) * 60 + (minute ?? 0)) ? 12 : 0) }
}

/** A field's value as it reads back from the resolved date. */
function normalised(field: Field, found: Scanned): number | undefined {
  const { year, month, day, hour = 0, hour1To24, hour1To12 } = found
  if (field === 'day' && year !== undefined && month !== undefined && day !== undefined) {
    return calendarDateOf(clampedEpochDayOf(year, month, day)).day
  }
  if (field === 'hour') return hour % 24
  if (field === 'hour1To24') return hour1To24 || 24
  return field === 'hour1To12' ? hour1To12 || 12 : found[field]
}

function dayFrom(found: Scanned): number | undefined {
  const { year, month, day, dayOfYear, julianDay, weekYear, weekOfYear, weekOfMonth, weekday } = found
  if (julianDay !== undefined) return julianDay - JULIAN_DAY_OF_1970
  if (year !== undefined && month !== undefined && day !== undefined) return clampedEpochDayOf(year, month, day)
  if (year !== undefined && dayOfYear !== undefined) return epochDayOf(year, 1, dayOfYear)
  if (weekday === undefined) return undefined
  const inWeek = (periodStart: number, week: number): number =>
    firstWeekStart(periodStart, weeks) + (week - 1) * 7 + floorMod(weekday - weeks.firstDay, 7)
  if (weekYear !== undefined && weekOfYear !== undefined) return inWeek(epochDayOf(weekYear, 1, 1), weekOfYear)
  if (year === undefined || month === undefined || weekOfMonth === undefined) return undefined
  return inWeek(epochDayOf(year, month, 1), weekOfMonth)
}

/** The time of day, unless there is a hole in it: seconds without minutes, say. */
function timeFrom({ hour, minute, second, nano, milliOfDay, nanoOfDay }: Scanned): LocalDateTime | undefined {
  const sinceMidnight = nanoOfDay ?? (milliOfDay === undefined ? undefined : milliOfDay * 1e6 + ((nano ?? 0) % 1e6))
  if (sinceMidnight !== undefined) return { wallSeconds: Math.floor(sinceMidnight / 1e9), nano: sinceMidnight % 1e9 }
  if (hour === undefined) return undefined
  if ((minute === undefined && second !== undefined) || (second === undefined && nano !== undefined)) return undefined
  return { wallSeconds: hour * 3600 + (minute ?? 0) * 60 + (second ?? 0), nano: nano ?? 0 }
}

function startOfMonth({ year, month = 1 }: Scanned): LocalDateTime | undefined {
  return year === undefined ? undefined : { wallSeconds: epochDayOf(year, month, 1) * SECONDS_PER_DAY, nano: 0 }
}

/** Given both, the offset fixes the instant, and the zone what its clocks show. */
function placed(local: LocalDateTime, { offset, zone }: Scanned): LocalDateTime {
  if (offset !== undefined) return atEpochSecond(local.wallSeconds - offset, local.nano, zone ?? zoneOfOffset(offset))
  return zone ? inZone(local, zone) : local
}
