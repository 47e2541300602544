import { afterEach, describe, expect, test, vi } from 'vitest'
import { Templating } from '../../src/templating/templating.ts'

const services = { now: () => Date.parse('2024-01-31T10:20:30.400Z') }

async function render(source, model = {}) {
  const template = await new Templating().compile(
    `{{val (parseDate '2021-03-07T15:04:09.045Z') assign='march7'}}${source}`,
  )
  return template.render(model, services)
}

afterEach(() => {
  vi.unstubAllEnvs()
  vi.restoreAllMocks()
})

describe('now', () => {
  test.each([
    ['now', '2024-01-31T10:20:30Z'],
    ['now march7', '2024-01-31T10:20:30Z'],
    ["now format='epoch'", '1706696430400'],
    ["now format='unix' offset='-30 seconds'", '1706696400'],
    ["now offset='1 months'", '2024-02-29T10:20:30Z'],
    ["now offset='plus 2 HOURS '", '2024-01-31T12:20:30Z'],
    ["now offset='2147483647 days' format='yyyy'", '5881634'],
    ["now timezone='Asia/Kolkata'", '2024-01-31T15:50:30+05:30'],
    ["now timezone='GMT' format='EEE, dd MMM yyyy HH:mm:ss z'", 'Wed, 31 Jan 2024 10:20:30 GMT'],
    ["date '1999-01-01T00:00:00Z' timezone='-02:00'", '2024-01-31T08:20:30-02:00'],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

describe('date', () => {
  test.each([
    ['date march7 format="yyyy-MM-dd\'T\'HH:mm:ss.SSSZ"', '2021-03-07T15:04:09.045+0000'],
    ["date march7 offset='now -7 days'", '2021-02-28T15:04:09Z'],
    ["date march7 timezone='Asia/Tokyo'", '2021-03-07T15:04:09Z'],
    ["date (date march7 format='yyyy')", '2021-03-07T15:04:09Z'],
    ["date (parseDate '2021-03-01T00:00:00+02:00') offset='1 months'", '2021-03-29T00:00:00+02:00'],
    ["date (parseDate '2021-07-01T10:00:00-04:00[America/New_York]') offset='6 months' format='HH:mm z'", '09:00 EST'],
    ["date (parseDate '1969-12-31T23:59:58.5Z') format='unix'", '-1'],
    ["date (parseDate '0001-01-01T00:00:00Z')", '0001-01-01T00:00:00Z'],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

describe('parseDate', () => {
  test.each([
    ["parseDate '2021-03-07T15:04+05:30'", '2021-03-07T15:04:00+05:30'],
    ["parseDate 'Sun, 07 Mar 2021 15:04:09 GMT'", '2021-03-07T15:04:09Z'],
    ["parseDate 'Sunday, 07-Mar-21 15:04:09 GMT'", '2021-03-07T15:04:09Z'],
    ["parseDate 'Sun Mar  7 15:04:09 2021'", '2021-03-07T15:04:09Z'],
    ["parseDate '2021-03-07T15:04:09'", ''],
    ["parseDate '2021-03-07'", ''],
    ["parseDate 86400 format='unix'", '1970-01-02T00:00:00Z'],
    ["parseDate '11/24' format='MM/yy'", '2024-11-01T00:00:00Z'],
    ["parseDate '7 March 2021 3:04 PM' format='d MMMM yyyy h:mm a'", '2021-03-07T15:04:00Z'],
    ["parseDate '2015-06-10 12:00 CET' format='yyyy-MM-dd HH:mm z'", '2015-06-10T12:00:00+02:00'],
    ["parseDate '7/3/2021' format='dd/MM/yyyy'", ''],
    ["parseDate 'soon' format='unix'", ''],
    ["parseDate '12:00' format='HH:mm'", ''],
    ['parseDate march7', '2021-03-07T15:04:09Z'],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

describe('truncateDate', () => {
  test.each([
    ["truncateDate march7 'first second of minute'", '2021-03-07T15:04:00Z'],
    ["truncateDate march7 'first minute of hour'", '2021-03-07T15:00:00Z'],
    ["truncateDate march7 'first hour of day'", '2021-03-07T00:00:00Z'],
    ["truncateDate march7 'first day of month'", '2021-03-01T00:00:00Z'],
    ["truncateDate march7 'first day of next month'", '2021-04-01T00:00:00Z'],
    ["truncateDate march7 'last day of month'", '2021-03-31T00:00:00Z'],
    ["truncateDate march7 'first day of year'", '2021-01-01T00:00:00Z'],
    ["truncateDate march7 'first day of next year'", '2022-01-01T00:00:00Z'],
    ["truncateDate march7 'LAST_DAY_OF_YEAR'", '2021-12-31T00:00:00Z'],
    [
      "truncateDate (parseDate '2021-03-14T15:04:09-04:00[America/New_York]') 'first hour of day'",
      '2021-03-14T00:00:00-05:00',
    ],
    ["truncateDate 'x' 'first hour of day'", '[ERROR: truncateDate needs a date. Make one with now or parseDate]'],
    ['truncateDate march7', "[ERROR: truncateDate needs a date and a unit, such as 'first day of month']"],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

describe('dateFormat', () => {
  test.each([
    ['dateFormat march7', 'Mar 7, 2021'],
    ["dateFormat march7 'full'", 'Sunday, March 7, 2021'],
    ["dateFormat march7 'short' time='short'", '3/7/21, 3:04 PM'],
    ["dateFormat march7 'long' time='long'", 'March 7, 2021 at 3:04:09 PM UTC'],
    ["dateFormat march7 'full' time='medium'", 'Sunday, March 7, 2021, 3:04:09 PM'],
    ["dateFormat march7 'short' 'de'", '07.03.21'],
    ["dateFormat march7 'long' 'en_GB' time='long' tz='Europe/Paris'", '7 March 2021 at 16:04:09 CET'],
    ["dateFormat march7 'yyyy' format='MM'", '2021'],
    ["dateFormat march7 format='MMMM' locale='de_DE'", 'März'],
    ["dateFormat march7 'EEEE d MMMM' 'fr'", 'dimanche 7 mars'],
    ["dateFormat march7 'dd HH:mm XXX' tz='Australia/Sydney'", '08 02:04 +11:00'],
    ["dateFormat march7 'HH:mm z' tz='GMT-3:30'", '11:34 GMT-03:30'],
    ["dateFormat march7 'HH:mm z' tz='Nowhere'", '15:04 GMT'],
    ["dateFormat (parseDate '2021-07-01T10:00:00+02:00') 'HH:mm'", '08:00'],
    ["dateFormat missing 'unknown'", 'unknown'],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

test.each([
  ["now offset='1 weeks'", '"weeks" is not a unit of time'],
  ["now offset='soon'", "'soon' is not an offset"],
  ["now timezone='Mars/Olympus'", "'Mars/Olympus' is not a time zone"],
  ["now format='yyyy-MM-ddTHH'", 'T is not a pattern letter'],
  ["now format='XXXX'", 'XXXX has the wrong number of letters'],
  ['parseDate missing', 'parseDate was given no value'],
  ["truncateDate march7 'noon'", '"noon" is not a way to truncate a date'],
  ["dateFormat '2021'", 'dateFormat needs a date'],
  ["dateFormat march7 'MMMM' 'French'", '"French" is not a locale'],
])('{{%s}} fails, saying why', async (call, message) => {
  await expect(render(`{{${call}}}`)).rejects.toThrow(message)
})

test("a pattern shows the server's zone, and the default format UTC", async () => {
  vi.stubEnv('TZ', 'Asia/Tokyo')
  const source =
    "{{now}} {{now format='HH z'}} {{truncateDate (now) 'first hour of day'}} {{dateFormat march7 'HH VV'}}"
  expect(await render(source)).toBe('2024-01-31T10:20:30Z 19 JST 2024-01-31T00:00:00+09:00 00 Asia/Tokyo')
})

test('one call can be given another zone and format each time', async () => {
  const clocks = [
    { zone: 'Asia/Tokyo', layout: 'HH z' },
    { zone: 'Europe/Paris', layout: 'HH z' },
    { zone: 'UTC', layout: 'd' },
  ]
  expect(await render('{{#each clocks}}{{now timezone=zone format=layout}};{{/each}}', { clocks })).toBe(
    '19 JST;11 CET;31;',
  )
})

test('English dates in UTC do not start Intl', async () => {
  const format = vi.spyOn(Intl, 'DateTimeFormat')
  await render("{{now}} {{now format='EEE d MMM XXX' offset='1 days'}} {{now timezone='GMT' format='z'}}")
  expect(format).not.toHaveBeenCalled()
})

test('making a new pattern in every round of a long loop runs into the limit on work', async () => {
  const source = "{{#each (range 1 50000)}}{{parseDate 'x' format=(stringFormat 'yyyy z %d' this)}}{{/each}}"
  await expect(render(source)).rejects.toThrow('steps')
})
