import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { calendarDateOf, epochDayOf, weekdayOf } from '../../src/dialects/date/calendar.ts'
import { atEpochMillis, epochMillisOf, isZoned } from '../../src/dialects/date/date-time.ts'
import { compileDateTimeParser, parseIsoDateTime } from '../../src/dialects/date/date-time-formatter.ts'
import { compileLocalizedFormat } from '../../src/dialects/date/localized-format.ts'
import { compileSimpleDateFormat } from '../../src/dialects/date/simple-date-format.ts'
import { findZone, UTC } from '../../src/dialects/date/zone.ts'
import { DialectError } from '../../src/dialects/dialect-error.ts'
import { holds } from '../support/property.ts'

/** The date that a text names, as ISO text: in UTC with a Z if it is zoned, else as it stands. */
function read(pattern, text) {
  const start = compileDateTimeParser(pattern)(text)?.start
  if (!start) return undefined
  if (isZoned(start)) return new Date(epochMillisOf(start)).toISOString()
  return new Date(start.wallSeconds * 1000 + start.nano / 1e6).toISOString().slice(0, -1)
}

const at = (iso, zoneId = 'Z') => atEpochMillis(Date.parse(iso), findZone(zoneId))

describe('parsing with a DateTimeFormatter pattern', () => {
  test.each([
    ['d/M/y', '3/6/2015', '2015-06-03T00:00:00.000'],
    ['yyyyMMddHHmmssSSS', '20150603083015250', '2015-06-03T08:30:15.250'],
    ['Mddyy', '60315', '2015-06-03T00:00:00.000'],
    ['MM/yy', '01/99', '2099-01-01T00:00:00.000'],
    ['dd/MM/yyyy', '31/02/2015', '2015-02-28T00:00:00.000'],
    ['yyyy-MM-dd HH:mm', '2015-06-30 24:00', '2015-07-01T00:00:00.000'],
    ['EEEE, d MMMM yyyy h:mm a', 'Wednesday, 3 June 2015 12:05 AM', '2015-06-03T00:05:00.000'],
    ['yyyy-MM-dd hh:mm', '2015-06-03 11:00', '2015-06-03T00:00:00.000'],
    ['yyyy-MM-dd h B', '2020-01-01 3 at night', '2020-01-01T03:00:00.000'],
    ['yyyy-MM-dd h B', '2020-01-01 11 at night', '2020-01-01T23:00:00.000'],
    ['yyyy-MM-dd h BBBBB', '2020-01-01 12 n', '2020-01-01T12:00:00.000'],
    ['yyyy-MM-dd B', '2020-01-01 in the evening', '2020-01-01T19:30:00.000'],
    ['yyyy-DDD', '2015-100', '2015-04-10T00:00:00.000'],
    ['YYYY-ww-e', '2020-01-1', '2019-12-29T00:00:00.000'],
    ['yyyy MM W EEE', '2015 06 2 Wed', '2015-06-10T00:00:00.000'],
    ['g A', '57176 1500', '2015-06-03T00:00:01.500'],
    ['G y-MM-dd', 'BC 1-01-01', '0000-01-01T00:00:00.000'],
    ['yyyy/MM/dd[ HH:mm[:ss]]', '2015/06/03 07:00', '2015-06-03T07:00:00.000'],
    ['MMM ppd yyyy', 'Jun  3 2015', '2015-06-03T00:00:00.000'],
    ["yyyy-MM-dd h 'o''clock' a", "2015-06-03 3 o'clock PM", '2015-06-03T15:00:00.000'],
    ['yyyy-MM-dd HHX', '2015-06-03 12-0330', '2015-06-03T15:30:00.000Z'],
    ['yyyy-MM-dd HHXXX', '2015-06-03 12Z', '2015-06-03T12:00:00.000Z'],
    ['yyyy-MM-dd HH O', '2015-06-03 12 GMT+5:30', '2015-06-03T06:30:00.000Z'],
    ['yyyy-MM-dd HH z', '2015-06-03 12 PST', '2015-06-03T19:00:00.000Z'],
    ['yyyy-MM-dd HH z', '2015-06-03 12 UTC+02:00', '2015-06-03T10:00:00.000Z'],
    ['yyyy-MM-dd HH zzzz', '2015-06-03 12 Central European Summer Time', '2015-06-03T10:00:00.000Z'],
  ])('%s reads %s', (pattern, text, expected) => {
    expect(read(pattern, text)).toBe(expected)
  })

  test.each([
    ['dd/MM/yyyy', '3/6/2015'],
    ['dd/MM/yyyy', '32/01/2015'],
    ['dd/MM/yyyy', '03/06/2015 '],
    ['MM/yy', '13/25'],
    ['yyyy', '15'],
    ['yyyy', '+2015'],
    ['yyyy-DDD', '2015-366'],
    ['MMM yyyy', 'jun 2015'],
    ['EEE yyyy-MM-dd', 'Mon 2015-06-03'],
    ['yyyy yyyy', '2015 2016'],
    ['yyyy-MM-dd HH:mm', '2015-06-03 24:01'],
    ['yyyy-MM-dd HH a', '2015-06-03 15 AM'],
    ['yyyy-MM-dd H B', '2020-01-01 15 in the morning'],
    ['yyyy-MM-dd HHZ', '2015-06-03 12Z'],
    ['yyyy-MM-dd HH z', '2015-06-03 12 XYZ'],
  ])('%s does not read "%s"', (pattern, text) => {
    expect(compileDateTimeParser(pattern)(text)).toBeUndefined()
  })

  test('a time alone is valid, but names no date', () => {
    expect(compileDateTimeParser('HH:mm')('12:30')).toEqual({ start: undefined })
  })

  test.each([
    ["yyyy 'at", 'a quote is not closed'],
    ['yyyy]', 'a ] has no [ before it'],
    ['ddd', 'ddd has the wrong number of letters'],
    ['{yyyy}', '{ is not a pattern letter'],
    ['p-', 'p must be followed by the letter that it pads'],
    ['h BB', 'BB has the wrong number of letters'],
  ])('the pattern %s is refused', (pattern, message) => {
    expect(() => compileDateTimeParser(pattern)).toThrow(message)
  })

  test('a pattern may be 1000 characters long, however it nests', () => {
    expect(read(`${'['.repeat(996)}yyyy`, '2015')).toBe('2015-01-01T00:00:00.000')
    expect(() => compileDateTimeParser('['.repeat(1001))).toThrow('may have 1000 characters')
  })
})

describe('printing', () => {
  test.each([
    ['S SSSSSS', '45 000045', '0 045000'],
    ['u', '1', '2019'],
    ['F', '5', '2'],
    ['MMMMM EEEEE', 'December Monday', 'D M'],
    ['YYYY ww W D', '2020 01 5 364', '2020 01 5 364'],
    ['h K k a', '12 0 24 AM', '12 0 24 AM'],
    ['z Z X', 'UTC +0000 Z', 'Z +0000 Z'],
  ])('%s is %s to SimpleDateFormat and %s to DateTimeFormatter', (pattern, older, newer) => {
    const dateTime = at('2019-12-30T00:04:09.045Z')
    expect(compileSimpleDateFormat(pattern)(dateTime)).toBe(older)
    expect(compileLocalizedFormat(pattern, undefined, 'en-US')(dateTime)).toBe(newer)
  })

  test.each([
    ['Europe/Paris', 'CET +01:00', 'CEST +02:00'],
    ['Europe/London', 'GMT Z', 'BST +01:00'],
    ['Australia/Sydney', 'AEDT +11:00', 'AEST +10:00'],
    ['America/St_Johns', 'NST -03:30', 'NDT -02:30'],
    ['Asia/Kolkata', 'IST +05:30', 'IST +05:30'],
    ['Etc/GMT+5', 'GMT-05:00 -05:00', 'GMT-05:00 -05:00'],
    ['+2', 'GMT+02:00 +02:00', 'GMT+02:00 +02:00'],
  ])('%s is %s in January and %s in July', (zoneId, january, july) => {
    const print = compileSimpleDateFormat('z XXX')
    const zone = findZone(zoneId)
    expect([0, 6].map((month) => print(atEpochMillis(Date.UTC(2021, month), zone)))).toEqual([january, july])
  })

  test.each([
    ['00:00', 'en-US', 'midnight|mi'],
    ['05:59', 'en-US', 'at night|at night'],
    ['12:00', 'en-GB', 'noon|n'],
    ['12:01', 'en-US', 'in the afternoon|in the afternoon'],
    ['20:00', 'de', 'abends|abends'],
  ])('the period of the day at %s in %s is %s', (time, locale, expected) => {
    expect(compileLocalizedFormat('B|BBBBB', undefined, locale)(at(`2020-01-01T${time}:30Z`))).toBe(expected)
  })

  test('zones have long names', () => {
    const names = ['UTC', 'GMT', 'America/Chicago'].map((id) => compileSimpleDateFormat('zzzz')(at('2021-07-01', id)))
    expect(names).toEqual(['Coordinated Universal Time', 'Greenwich Mean Time', 'Central Daylight Time'])
  })

  test.each([
    ['ru', 'd MMMM, LLLL', '3 января, январь'],
    ['ja-JP', 'MMMM EEEE', '1月 日曜日'],
    ['de-DE', 'Y-ww-e z', '2020-53-7 MEZ'],
    ['en-US', 'Y-ww-e z', '2021-02-1 CET'],
    ['en-US', 'QQQQ GGGG O VV', '1st quarter Anno Domini GMT+1 Europe/Berlin'],
  ])('in %s, %s is %s', (locale, pattern, expected) => {
    expect(compileLocalizedFormat(pattern, undefined, locale)(at('2021-01-03', 'Europe/Berlin'))).toBe(expected)
  })
})

describe('properties', () => {
  const instant = fc.date({ noInvalidDate: true })

  test('the calendar agrees with Date', () => {
    holds(
      fc.property(instant, (date) => {
        const epochDay = Math.floor(date.getTime() / 86_400_000)
        const expected = { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate() }
        expect(calendarDateOf(epochDay)).toEqual(expected)
        expect(epochDayOf(expected.year, expected.month, expected.day)).toBe(epochDay + 0)
        expect(weekdayOf(epochDay) % 7).toBe(date.getUTCDay())
      }),
      1000,
    )
  })

  test('ISO text reads as Date wrote it', () => {
    holds(
      fc.property(instant, (date) => {
        expect(epochMillisOf(parseIsoDateTime(date.toISOString()).start)).toBe(date.getTime())
      }),
    )
  })

  test('a pattern reads back what it printed', () => {
    const dates = ['uuuu-MM-dd', 'yyyyMMdd', 'EEEE d MMMM y G', 'yyyy DDD', 'YYYY w e', 'yyyy MM W EEE', 'g']
    const times = ['HHmmssSSS', 'h:m:s.n a', 'kk mm ss SSSSSS', 'A', 'N']
    const offsets = ['X', 'xxx', 'Z', 'O', 'ZZZZ', "XXX'['VV']'"]
    const pattern = fc.tuple(...[dates, times, offsets].map((part) => fc.constantFrom(...part)))
    const zone = fc.constantFrom(...['Z', '-03:30', 'Europe/Paris', 'Australia/Lord_Howe'].map(findZone))
    holds(
      fc.property(pattern, zone, fc.integer({ min: 0, max: 4e12 }), (parts, place, millis) => {
        const text = compileLocalizedFormat(parts.join(' '), undefined, 'en-US')(atEpochMillis(millis, place))
        expect(read(parts.join(' '), text)).toBe(new Date(millis).toISOString())
      }),
    )
  })

  test('any pattern either works on any input or is refused with a reason', () => {
    const pattern = fc.string({ unit: fc.constantFrom(..."yyuYMMLddDEeQwWgaHhmsSnAVzOXxZp[]' -T") })
    const text = fc.string({ unit: fc.constantFrom(...'0123456789+-: Z', 'GMT', 'Jun') })
    const uses = [
      (source, input) => compileDateTimeParser(source)(input),
      (source) => compileSimpleDateFormat(source)(atEpochMillis(0, UTC)),
      (source) => compileLocalizedFormat(source, undefined, 'en-US')(atEpochMillis(0, UTC)),
    ]
    holds(
      fc.property(pattern, text, fc.constantFrom(...uses), (source, input, use) => {
        let result: unknown
        try {
          result = use(source, input)
        } catch (error) {
          return error instanceof DialectError
        }
        return !/NaN|undefined|null/.test(JSON.stringify(result) ?? '')
      }),
      1000,
    )
  })
})
