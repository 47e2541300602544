import { describe, expect, test } from 'vitest'
import { render } from './support.ts'

// Each expected text is what WireMock 3.13.2 answers.
describe('numbers in JSON', () => {
  const body = '{"a":[-0.0,1e2,1.0E-5,1.5E-7]}'

  test.each([
    ["{{jsonPath request.body '$'}}", '{\n  "a" : [ -0.0, 100.0, 1.0E-5, 1.5E-7 ]\n}'],
    ['{{toJson (parseJson request.body)}}', '{\n  "a" : [ 0.0, 100, 0.000010, 0.00000015 ]\n}'],
    ["{{jsonPath (parseJson request.body) '$.a[*]'}}", '[0.0,1E+2,0.000010,1.5E-7]'],
    ['{{toJson (array 0.0001 -0.0 3000000000)}}', '[ 1.0E-4, -0.0, 3.0E9 ]'],
    ["{{formatJson request.body format='compact'}}", '{"a":[0.0,1E+2,0.000010,1.5E-7]}'],
    ["{{jsonMerge request.body '{}'}}", '{"a":[0.0,100,0.000010,0.00000015]}'],
  ])('are doubles or BigDecimals as in WireMock: %s', async (source, expected) => {
    expect(await render(source, { body })).toBe(expected)
  })
})

test.each([
  ["{{urlEncode 'é/a €' encoding='UTF-16'}}", '%FE%FF%00%E9%00%2Fa+%FE%FF%20%AC'],
  ["{{urlEncode 'é' encoding='UTF-16LE'}}", '%E9%00'],
  ["{{urlEncode 'é' encoding='UTF-32'}}", '%00%00%00%E9'],
  ["{{urlEncode 'é😀€' encoding='ISO-8859-1'}}", '%E9%3F%3F'],
  ['<{{#each (array 1 2)}}{{@../index}}{{/each}}>', '<>'],
  ['{{#each (array 1 2) as |n|}}{{@../index}}{{/each}}', '01'],
  ["{{#contains nope 'a'}}x{{/contains}}", 'false'],
  [`{{jsonArrayAdd '{"b":[{"a":5}]}' '1' jsonPath='$.b[*].a'}}`, '{"b":[{"a":5}]}'],
  [`{{jsonPath '{"a":1,"b":1}' '$.*.keys()'}}`, '[null,null]'],
  ["{{val 'V' assign='v'}}{{#each (array 1 2) as |v|}}{{#with 'q'}}{{v}}{{/with}}{{/each}}", '12'],
  [`{{#with 1 as |m|}}{{#with (parseJson '{"m":2}')}}{{m}}{{/with}}{{/with}}`, '1'],
  [`{{#with (parseJson '{"a":"A"}')}}{{#with 0}}{{else}}{{this}}{{../a}}{{/with}}{{/with}}`, '0A'],
])('%s gives %s', async (source, expected) => {
  expect(await render(source)).toBe(expected)
})

describe('within a block that has parameters', () => {
  const orders = [
    { name: 'o1', lines: [{ sku: 'a', name: 'l1' }, { sku: 'b' }] },
    { name: 'o2', lines: [{ sku: 'c' }] },
  ]

  test.each([
    ['a further block gets the outer fields first', '{{#each o.lines}}{{sku}}{{name}},{{/each}}', 'ao1,bo1,co2,'],
    ['and the outer `@index`', '{{#each o.lines}}{{@index}}{{/each}}', '001'],
    ['and the outer `this`', "{{#with o.lines.[0]}}{{lookup this 'name'}}{{/with}}", 'o1o2'],
    ['but `this.name` is its own', '{{#each o.lines}}{{this.name}},{{/each}}', 'l1,,,'],
    ['one with parameters gets its own', '{{#each o.lines as |l|}}{{@index}}{{name}},{{/each}}', '0l1,1o1,0o2,'],
    ['whose `../` is the outer block', '{{#each o.lines as |l|}}{{../name}},{{/each}}', 'o1,o1,o2,'],
    ['a partial starts afresh', '{{#*inline "t"}}{{#each lines}}{{@index}}{{/each}}{{/inline}}{{> t}}', '010'],
  ])('%s', async (_, source, expected) => {
    expect(await render(`{{#each parameters.orders as |o|}}${source}{{/each}}`, { parameters: { orders } })).toBe(
      expected,
    )
  })
})
