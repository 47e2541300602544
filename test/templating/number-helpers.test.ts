import { describe, expect, test } from 'vitest'
import { Templating } from '../../src/templating/templating.ts'

const services = { now: () => Date.parse('2024-01-31T10:20:30.400Z') }

async function render(source, model = {}) {
  const template = await new Templating().compile(
    `{{val (parseDate '2021-03-07T15:04:09.045Z') assign='march7'}}${source}`,
  )
  return template.render(model, services)
}

describe('math', () => {
  test.each([
    ["math 7 '-' 12", '-5'],
    ["math 7 'x' 2", '14'],
    ["math 0.1 '+' 0.2", '0.3'],
    ["math 2.5 '*' 2", '5.0'],
    ["math -7 '/' 2", '-4'],
    ["math '10.00' '/' 3", '3.33'],
    ["math 10 '/' 4.0", '3'],
    ["math -7 '%' 3", '-1'],
    ["math 5 '%' 2.5", '0.0'],
    ["math 25 '%' 2.5", '0'],
    ["math '1e3' '+' 1", '1001'],
    ["math '1e3' '*' 1", '1000.0'],
    ["math '.5' '+' '5.'", '5.5'],
    ["math 5000000.5 '*' 2", '1.0000001E7'],
    ["math '9007199254740993' '+' 2", '9007199254740995'],
    ["math ' 5' '+' 1", '1'],
    ["math '1e400' '*' 1", 'Infinity'],
    ["math '9223372036854775807' '+' 1", '9223372036854775808'],
    ["math 1 '^' 2", '[ERROR: ^ is not an operator. Use one of: + - * x / %]'],
    ["math 1 '+'", "[ERROR: math needs two operands with an operator between them, as in 3 '+' 2]"],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

describe('numberFormat', () => {
  test.each([
    ['numberFormat 1234567.8915', '1,234,567.891'],
    ["numberFormat 2.5 'integer'", '2'],
    ["numberFormat 0.256 'Percent' minimumFractionDigits=1", '25.6%'],
    ["numberFormat 0.256 'percent' 'tr_TR'", '%26'],
    ["numberFormat -3 'currency'", '-$3.00'],
    ["numberFormat 5 'currency' 'en'", '¤5.00'],
    ["numberFormat 1234.5 'currency' 'fr_FR'", '1\u202f234,50\u00a0€'],
    ["numberFormat 1234.5 'currency' 'ja_JP'", '￥1,234'],
    ["numberFormat 1234.5 'currency' 'id_ID'", 'Rp1.234,50'],
    ["numberFormat -1234.5 'currency' 'de_CH'", 'CHF-1’234.50'],
    ["numberFormat 1234.5 '¤¤ #,##0.00' 'de_AT'", 'EUR 1.234,50'],
    ["numberFormat 1234.5 'default' 'ar_EG'", '١٬٢٣٤٫٥'],
    ["numberFormat 0.5 '#.##'", '0.5'],
    ["numberFormat 0.5 '#.00'", '.50'],
    ["numberFormat 5 '#.'", '5.'],
    ["numberFormat 0.5 ''", '.5'],
    ["numberFormat -1234 '#,##0;(#)'", '(1,234)'],
    ['numberFormat 0.0123 "\'#\'0‰"', '#12‰'],
    ["numberFormat -0.001 '0.0'", '-0.0'],
    ["numberFormat 12345 '##0.##E0'", '12.345E3'],
    ["numberFormat 0.00012345 '00.0E00'", '12.3E-05'],
    ["numberFormat 2.675 '0.00' roundingMode='half_up'", '2.67'],
    ["numberFormat 0.125 '0.00'", '0.12'],
    ["numberFormat 0.135 '0.00'", '0.14'],
    ["numberFormat 0.1 '0.0' roundingMode='up'", '0.1'],
    ["numberFormat -2.5 '0' roundingMode='half_down'", '-2'],
    ["numberFormat -2.5 '0' roundingMode='ceiling'", '-2'],
    ["numberFormat -2.5 '0' roundingMode='FLOOR'", '-3'],
    ["numberFormat 0.0001 '0.00' roundingMode='up'", '0.01'],
    ['numberFormat 98765 maximumIntegerDigits=2', '65'],
    ['numberFormat 7 minimumIntegerDigits=4 groupingUsed=false', '0007'],
    ['numberFormat 5.12345 minimumFractionDigits=4 maximumFractionDigits=2', '5.1235'],
    ["numberFormat (math '9007199254740993' '+' 0)", '9,007,199,254,740,993'],
    ["numberFormat (math '1e400' '*' -1) '$0'", '-$∞'],
    ["numberFormat '5' '0.00'", '0.00'],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

describe('stringFormat', () => {
  test.each([
    ["stringFormat '%-5s|%5.2S|%s' 'a' 'bcd' (array 1 2)", 'a    |   BC|[1, 2]'],
    ["stringFormat '%2$s %1$s %<s %s' 'a' 'b'", 'b a a a'],
    ["stringFormat '%b %b %b %s %d 5%%%n' false 'x' missing missing missing", 'false true false null null 5%\n'],
    ["stringFormat '%05d %,d %(d %+d % d' -42 1234567 -1 1 1", '-0042 1,234,567 (1) +1  1'],
    ["stringFormat '%x %#06X %o' -1 255 8", 'ffffffff 0X00FF 10'],
    ["stringFormat '%x' (math '-5000000000' '+' 0)", 'fffffffed5fa0e00'],
    ["stringFormat '%.2f %.0f %#.0f %(,012.1f' 2.675 0.5 1.0 -1234.56", '2.68 1 1. (0001,234.6)'],
    ["stringFormat '%e %.1E' 12345.678 0.000999", '1.234568e+04 1.0E-03'],
    ["stringFormat '%g %.3g %g' 12.5 999.9 0.00001", '12.5000 1.00e+03 1.00000e-05'],
    ["stringFormat '%a %.2a' 3.0 0.1", '0x1.8p1 0x1.9ap-4'],
    ["stringFormat '%c %h %h %h %h' 65 'abc' 7 1.5 true", 'A 17862 7 3ff80000 4cf'],
    [
      "stringFormat '%tF %<tT.%<tL %<tr %<Tb %<tp %<tC %<ts' march7",
      '2021-03-07 15:04:09.045 03:04:09 PM MAR pm 20 1615129449',
    ],
    ["stringFormat '%tF' (math '1625400000000' '+' 0)", '2021-07-04'],
    ["stringFormat '' 'instead'", 'instead'],
  ])('{{%s}} is %j', async (call, expected) => {
    expect(await render(`{{${call}}}`)).toBe(expected)
  })
})

test.each([
  ["math 1 '/' 0", 'Division by zero'],
  ["math 1 '%' 0.0", 'Division by zero'],
  ["math missing '+' 1", 'missing or null'],
  ["math '1e999999999' '+' 1", 'at most 1000 digits'],
  ["numberFormat 1 '0#'", 'its digits must be in the order of #,##0.0#'],
  ["numberFormat 1 '0E'", 'E must be followed by at least one 0'],
  ["numberFormat 1 '0%%'", 'more than one %'],
  ["numberFormat 1 roundingMode='nearest'", '"nearest" is not a rounding mode'],
  ["numberFormat 1.5 '0' roundingMode='unnecessary'", 'needs rounding'],
  ['numberFormat 1 minimumIntegerDigits=999999999', 'padded to 1000 digits'],
  ["numberFormat 1 minimumIntegerDigits='many'", 'minimumIntegerDigits must be an integer'],
  ["stringFormat '%d' '5'", '"%d" needs an integer, but was given text'],
  ["stringFormat '%f' 5", '"%f" needs a decimal, but was given an integer'],
  ["stringFormat '%s %s' 5", '"%s" has no argument'],
  ["stringFormat '100%'", 'For a percent sign, write %%'],
  ["stringFormat '%-s' 5", 'needs a width'],
  ["stringFormat '%999999999s' 5", 'width or precision over 100000'],
])('{{%s}} fails, saying why', async (call, message) => {
  await expect(render(`{{${call}}}`)).rejects.toThrow(message)
})

test.each([
  ["math huge '+' 1", '9'.repeat(1_000_000), 'at most 1000 digits'],
  ['numberFormat 1 huge', '0'.repeat(1001), 'may have 1000 characters'],
  ['stringFormat huge 1', '%1$s'.repeat(1001), 'at most 1000 specifiers'],
])('{{%s}} refuses a huge value', async (call, huge, message) => {
  await expect(render(`{{${call}}}`, { huge })).rejects.toThrow(message)
})

test('one call can be given another locale each time', async () => {
  const locales = Array.from({ length: 5000 }, (_, index) => (index % 2 ? 'de_DE' : 'en_GB'))
  expect(await render("{{#each locales}}{{numberFormat 0.5 '0.0' this}} {{/each}}", { locales })).toBe(
    '0.5 0,5 '.repeat(2500),
  )
})

test('making a new format in every round of a long loop runs into the limit on work', async () => {
  const source = '{{#each (range 1 50000)}}{{numberFormat 1 (stringFormat "\'%d\'0" this)}}{{/each}}'
  await expect(render(source)).rejects.toThrow('steps')
})
