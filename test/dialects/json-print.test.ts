import fc from 'fast-check'
import { expect, test } from 'vitest'
import { printSmartNumber } from '../../src/dialects/json/number.ts'
import { parseJson } from '../../src/dialects/json/parse.ts'
import {
  printAsJava,
  printIndentedJson,
  printJacksonJson,
  printJacksonPretty,
  printJson,
} from '../../src/dialects/json/print.ts'
import { numberFrom } from '../../src/dialects/json/value.ts'
import { holds } from '../support/property.ts'

test('prints ordinary data as JSON.stringify does', () => {
  holds(
    fc.property(fc.jsonValue(), (value) => {
      expect(printJson(value)).toBe(JSON.stringify(value))
      expect(printIndentedJson(value)).toBe(JSON.stringify(value, null, 2))
    }),
  )
})

test('leaves out undefined members and honours toJSON beside a number that keeps its spelling', () => {
  const value = { gone: undefined, list: [undefined, numberFrom('1.0')], at: new Date(0) }
  expect(printJson(value)).toBe('{"list":[null,1.0],"at":"1970-01-01T00:00:00.000Z"}')
})

test.each([printJson, printIndentedJson, printJacksonJson, printJacksonPretty])('%o refuses a cycle', (print) => {
  const cycle: unknown[] = []
  cycle.push(cycle)
  expect(() => print(cycle)).toThrow('contains itself')
})

test.each([
  ['[1.0,10.50,1e3,1.5E-7,1.50e1,-0,-0.0,1e+21]', '[1.0,10.50,1000,0.00000015,15.0,0,0.0,1000000000000000000000]'],
  ['1e999999999', '1e999999999'],
  ['"é\\/😀\\u001f \\\\u001f"', '"é/\\uD83D\\uDE00\\u001F \\\\u001f"'],
])('sends the jsonBody %s as %s', (text, sent) => {
  expect(printJacksonJson(parseJson(text))).toBe(sent)
})

test('keeps arrays on one line in the pretty layout', () => {
  expect(printJacksonPretty(parseJson('{"a":[1,[]],"b":[{"c":{}},{"d":"😀"}]}'))).toBe(
    '{\n  "a" : [ 1, [ ] ],\n  "b" : [ {\n    "c" : { }\n  }, {\n    "d" : "😀"\n  } ]\n}',
  )
})

test('prints what JSONPath found as Java does', () => {
  expect(printAsJava(parseJson('{"s":"a/b","n":null,"l":["a/€",{"x":1.50}]}'))).toBe(
    '{s=a/b, n=null, l=["a\\/\\u20AC",{"x":1.5}]}',
  )
})

test.each([
  ['1.50', '1.5'],
  ['2e0', '2.0'],
  ['-0', '0'],
  ['12345678.5', '1.23456785E7'],
  ['9007199254740993', '9007199254740993'],
  ['1.00000000000000000000', '1.00000000000000000000'],
  ['0.0000000000000000001', '1E-19'],
  ['1.234567890123456e+25', '1.234567890123456E+25'],
])('JSONPath reads %s as %s', (text, printed) => {
  expect(printSmartNumber(numberFrom(text))).toBe(printed)
})
