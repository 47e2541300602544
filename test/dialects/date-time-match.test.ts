import fc from 'fast-check'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { compileDateTimeMatch } from '../../src/dialects/date/date-time-match.ts'
import { DialectError } from '../../src/dialects/dialect-error.ts'
import { holds } from '../support/property.ts'

const NOW = Date.parse('2024-01-31T10:20:30.400Z')

const same = (expected, actual, options = {}) => compileDateTimeMatch('equalToDateTime', expected, options)(actual, NOW)
const isDate = (text, options = {}) => compileDateTimeMatch('after', '-9999', options)(text, NOW)

afterEach(() => vi.unstubAllEnvs())

describe('dates in the standard formats', () => {
  test.each([
    '2015-06-03T08:30Z',
    '2015-06-03t08:30:00.z',
    '2015-06-03T14:00:00.000000000+05:30',
    '2015-06-03T10:30:00+02',
    '2015-06-03T08:30:00Z[Asia/Tokyo]',
    '2015-06-03T08:30:00',
    'Wed, 03 Jun 2015 08:30:00 GMT',
    '3 jun 2015 10:30 +0200',
    'Wednesday, 03-Jun-15 01:30:00 PDT',
    'Wed Jun  3 08:30:00 2015',
    'Wed Jun 03 08:30:00 2015',
  ])('%s is half past eight in UTC', (text) => {
    expect(same('2015-06-03T08:30:00Z', text)).toBe(true)
    expect(same('2015-06-03T08:30:00.000000001Z', text)).toBe(false)
  })

  test.each(['2015', '+2015', '2015-01', '2015-01-01'])('%s stands for its first moment', (text) => {
    expect(same('2015-01-01T00:00:00', text)).toBe(true)
  })

  test.each([
    '',
    ' 2015',
    '2015-6',
    '2015-02-29',
    '2015-13-01',
    '12015-06-10',
    '1433937600',
    '2015-06-10Z',
    '2015-06-10T12',
    '2015-06-10 12:00:00',
    '2015-06-10T24:00:00Z',
    '2015-06-10T12:00:60Z',
    '2015-06-10T12:00:00+0200',
    '2015-06-10T12:00:00+19:00',
    '2015-06-10T12:00:00Z[Foo/Bar]',
    '2015-06-10T12:00:00Z[europe/paris]',
    'Mon, 03 Jun 2015 08:30:00 GMT',
    'Wed, 03 Jun 2015 08:30:00 UTC',
    'Wed Jun 3 08:30:00 2015',
  ])('"%s" is no date, on either side', (text) => {
    expect(isDate(text)).toBe(false)
    expect(compileDateTimeMatch('after', text)('9999', NOW)).toBe(false)
  })

  test('a huge text is no date', () => {
    expect(isDate('2'.repeat(5_000_000))).toBe(false)
    expect(isDate('2'.repeat(5_000_000), { actualFormat: 'yMMdd' })).toBe(false)
  })
})

describe('zones', () => {
  test("an expected time without a zone is compared with the actual's own clock", () => {
    expect(same('2015-06-10T12:00', '2015-06-10T12:00+09:00')).toBe(true)
    expect(same('2015-06-10T12:00', '2015-06-10T10:00Z[Europe/Paris]')).toBe(true)
    expect(same('2015-06-10T12:00', '2015-06-10T13:00+01:00')).toBe(false)
  })

  test("an actual time without a zone, and now, are in the server's zone", () => {
    vi.stubEnv('TZ', 'Asia/Tokyo')
    expect(same('2015-06-01T00:00Z', '2015-06-01T09:00')).toBe(true)
    expect(same('now', '2024-01-30T15:00Z', { truncateExpected: 'first hour of day' })).toBe(true)
  })

  test.each([
    ['that the clocks skip moves later', '2021-03-28 02:30', '2021-03-28T01:30Z'],
    ['that they show twice is the first', '2021-10-31 02:30', '2021-10-31T00:30Z'],
  ])('a time %s', (_, local, instant) => {
    expect(same(instant, `${local} Europe/Paris`, { actualFormat: 'yyyy-MM-dd HH:mm VV' })).toBe(true)
  })
})

describe('now', () => {
  test.each([
    ['NOW', {}, '2024-01-31T10:20:30.4Z'],
    ['now -30 seconds', {}, '2024-01-31T10:20:00.4Z'],
    ['3 Days', {}, '2024-02-03T10:20:30.4Z'],
    ['now +1 months', {}, '2024-02-29T10:20:30.4Z'],
    ['now +3 days', { expectedOffset: -1, expectedOffsetUnit: 'YEARS' }, '2023-01-31T10:20:30.4Z'],
    ['now', { expectedOffset: 3 }, '2024-01-31T10:20:30.4Z'],
    ['now +1 days', { truncateExpected: 'first day of month' }, '2024-01-02T00:00Z'],
    ['now +1 days', { truncateExpected: 'first day of month', applyTruncationLast: true }, '2024-02-01T00:00Z'],
  ])('%s with %j is %s', (expected, options, actual) => {
    expect(same(expected, actual, options)).toBe(true)
  })

  test('is read on every match', () => {
    const isPast = compileDateTimeMatch('before', 'now')
    expect([isPast('2024-02-01', NOW), isPast('2024-02-01', NOW + 86_400_000)]).toEqual([false, true])
  })

  test('is all that offsets and truncateExpected move', () => {
    const options = { expectedOffset: 1, expectedOffsetUnit: 'days', truncateExpected: 'first day of year' }
    expect(same('2015-06-10T12:00Z', '2015-06-10T12:00Z', options)).toBe(true)
  })
})

test('truncateActual applies to a zoned date, in its own zone', () => {
  const options = { truncateActual: 'FIRST_DAY_OF_MONTH' }
  expect(same('2015-05-31T22:00Z', '2015-06-20T10:00+02:00', options)).toBe(true)
  expect(same('2015-06-01', '2015-06-20T10:00', options)).toBe(false)
})

test('actualFormat replaces the standard formats', () => {
  expect(same('2015-06-10T12:00Z', '1433937600', { actualFormat: 'UNIX' })).toBe(true)
  expect(same('2015-06-10T12:00:00.25Z', '1433937600250', { actualFormat: 'epoch' })).toBe(true)
  expect(isDate('1.5', { actualFormat: 'unix' })).toBe(false)
  expect(isDate('2015-06-10', { actualFormat: 'dd/MM/yyyy' })).toBe(false)
  expect(isDate('12:00', { actualFormat: 'HH:mm' })).toBe(false)
})

test.each([
  ['now +2 weeks', {}, '"weeks" is not a unit of time. Use one of: seconds,'],
  ['2015', { expectedOffset: 1, expectedOffsetUnit: 'constructor' }, '"constructor" is not a unit of time'],
  ['now +99999999999 days', {}, 'not 99999999999'],
  ['2015', { truncateExpected: 'first day of week' }, '"first day of week" is not a way to truncate a date'],
  ['now', { actualFormat: 'yyyy-MM-ddTHH' }, "T is not a pattern letter. To use it as text, write 'T'"],
])('%s with %j is refused', (expected, options, message) => {
  const compile = () => compileDateTimeMatch('after', expected, options)
  expect(compile).toThrow(DialectError)
  expect(compile).toThrow(message)
})

test('any two instants compare as their timestamps do', () => {
  const instant = fc.date({ noInvalidDate: true })
  holds(
    fc.property(instant, instant, (a, b) => {
      const verdicts = (['before', 'equalToDateTime', 'after'] as const).map((operator) =>
        compileDateTimeMatch(operator, a.toISOString())(b.toISOString(), NOW),
      )
      expect(verdicts).toEqual([b < a, b.getTime() === a.getTime(), b > a])
    }),
  )
})
