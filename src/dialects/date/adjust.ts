import { DialectError } from '../dialect-error.ts'
import { type CalendarDate, calendarDateOf, clampedEpochDayOf, epochDayOf, SECONDS_PER_DAY } from './calendar.ts'
import { atEpochSecond, dayOf, epochSecondsOf, inZone, type ZonedDateTime } from './date-time.ts'

export type Adjustment = (dateTime: ZonedDateTime) => ZonedDateTime

const SHIFTS: Record<string, (dateTime: ZonedDateTime, amount: number) => ZonedDateTime> = {
  seconds: addSeconds,
  minutes: (dateTime, amount) => addSeconds(dateTime, amount * 60),
  hours: (dateTime, amount) => addSeconds(dateTime, amount * 3600),
  days: addDays,
  months: addMonths,
  years: (dateTime, amount) => addMonths(dateTime, amount * 12),
}

const TRUNCATIONS: Record<string, Adjustment> = {
  'first second of minute': roundDownTo(60),
  'first minute of hour': roundDownTo(3600),
  'first hour of day': roundDownTo(SECONDS_PER_DAY),
  'first day of month': midnightOf(({ year, month }) => epochDayOf(year, month, 1)),
  'first day of next month': midnightOf(({ year, month }) => epochDayOf(year, month + 1, 1)),
  'last day of month': midnightOf(({ year, month }) => epochDayOf(year, month + 1, 0)),
  'first day of year': midnightOf(({ year }) => epochDayOf(year, 1, 1)),
  'first day of next year': midnightOf(({ year }) => epochDayOf(year + 1, 1, 1)),
  'last day of year': midnightOf(({ year }) => epochDayOf(year, 12, 31)),
}

const OFFSET_FROM_NOW = /^(?:now|(?:now )?([+-]?\d+) ([a-z]+))$/i

/** `now`, `now +3 days` or `3 days`; undefined for text of any other shape. */
export function compileOffset(text: string): Adjustment | undefined {
  const match = OFFSET_FROM_NOW.exec(text)
  return match ? compileShift(Number(match[1] ?? 0), match[2] ?? 'seconds') : undefined
}

/** Adds time. Days and longer units keep the time of day across a change of the clocks. */
export function compileShift(amount: number, unit: string): Adjustment {
  const shift = choose(SHIFTS, unit.toLowerCase(), `"${unit}" is not a unit of time`)
  if (amount !== (amount | 0)) {
    throw new DialectError(`An offset must be a whole number from -2147483648 to 2147483647, not ${amount}`)
  }
  return (dateTime) => shift(dateTime, amount)
}

/** `first day of month` and its kin, also spelt `FIRST_DAY_OF_MONTH`. */
export function compileTruncation(name: string): Adjustment {
  return choose(TRUNCATIONS, name.toLowerCase().replaceAll('_', ' '), `"${name}" is not a way to truncate a date`)
}

function choose<T>(choices: Record<string, T>, key: string, complaint: string): T {
  if (Object.hasOwn(choices, key)) return choices[key] as T
  throw new DialectError(`${complaint}. Use one of: ${Object.keys(choices).join(', ')}`)
}

function addSeconds(dateTime: ZonedDateTime, seconds: number): ZonedDateTime {
  return atEpochSecond(epochSecondsOf(dateTime) + seconds, dateTime.nano, dateTime.zone)
}

function addDays(dateTime: ZonedDateTime, days: number): ZonedDateTime {
  return withWallClock(dateTime, dateTime.wallSeconds + days * SECONDS_PER_DAY, dateTime.nano)
}

function addMonths(dateTime: ZonedDateTime, months: number): ZonedDateTime {
  const { year, month, day } = calendarDateOf(dayOf(dateTime))
  return addDays(dateTime, clampedEpochDayOf(year, month + months, day) - dayOf(dateTime))
}

function roundDownTo(seconds: number): Adjustment {
  return (dateTime) => withWallClock(dateTime, Math.floor(dateTime.wallSeconds / seconds) * seconds, 0)
}

function midnightOf(pickDay: (date: CalendarDate) => number): Adjustment {
  return (dateTime) => withWallClock(dateTime, pickDay(calendarDateOf(dayOf(dateTime))) * SECONDS_PER_DAY, 0)
}

function withWallClock({ zone, offset }: ZonedDateTime, wallSeconds: number, nano: number): ZonedDateTime {
  return inZone({ wallSeconds, nano }, zone, offset)
}
