import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { locatePointer } from '../../src/dialects/json/locate.ts'
import { type JsonSyntax, JsonSyntaxError, parseJson, tryParseJson } from '../../src/dialects/json/parse.ts'
import { printIndentedJson, printJson } from '../../src/dialects/json/print.ts'
import { holds } from '../support/property.ts'
import { jsonValue, nested, soupOf } from './json-values.ts'

const SYNTAXES: JsonSyntax[] = ['strict', 'jackson', 'file', 'smart']
const soup = soupOf(...'[]{},:"\'\\ \n-.e01', '"a"', '1.0', 'true', '/*', '*/', '//', '\\u00', '"1":')

describe('parseJson', () => {
  test.each([
    '[1.0,10.50,-0,1e3,0.0000001,9007199254740993,0.1000000000000000055]',
    '{"b":1,"10":2,"2":3}',
    '{"__proto__":{"a":1.0},"constructor":2}',
    '{"ends in \\\\":1.0}',
  ])('loses nothing of %s', (text) => {
    for (const syntax of SYNTAXES) expect(printJson(parseJson(text, syntax))).toBe(text)
  })

  test('keeps the order of integer keys that are written as escapes', () => {
    expect(printJson(parseJson('{"\\u0032":0,"\\u0031":0}'))).toBe('{"2":0,"1":0}')
  })

  test('gives a repeated key its first place and its last value', () => {
    expect(printJson(parseJson('{"2":1,"a":2,"2":3}'))).toBe('{"2":3,"a":2}')
  })

  test.each([
    ['/* a */ [1, // b\n 2]', '[1,2]', ['jackson', 'file']],
    [`{'a':'it\\'s "x"'}`, `{"a":"it's \\"x\\""}`, ['jackson', 'file', 'smart']],
    ['{"a":1} }', '{"a":1}', ['jackson', 'file', 'smart']],
    ['1 2', '1', ['jackson', 'file']],
    ['{"a":[1,],}', '{"a":[1]}', ['file', 'smart']],
    ['{a: b c , d:[,01,,1.,x:y]}', '{"a":"b c","d":[1,1.0,"x:y"]}', ['smart']],
    ['["\\x41\\q\n"]', '["A\\n"]', ['smart']],
    ['12:30', '"12:30"', ['smart']],
    ['', '""', ['smart']],
  ])('reads %j as %s in %j only', (text, expected, syntaxes) => {
    expect(SYNTAXES.filter((syntax) => printJson(tryParseJson(text, syntax)) === expected)).toEqual(syntaxes)
  })

  test.each([
    ['', 'the text is empty (line 1, column 1)'],
    ['{\r\n  "a": 1,\r\n}', 'a comma cannot come just before `}`; remove it (line 2, column 9)'],
    ['{"a": 1\n "b": 2}', 'add the missing comma'],
    ['{name: 1}', 'expected a key in double quotes but found `name` (line 1, column 2)'],
    ['{"a" 1}', 'expected `:` after the key'],
    ['{"a": %ID%}', 'found `%ID%`; put text in double quotes'],
    ['{"a": [1, 2}', 'expected `,` or `]` but found `}`'],
    ['{\n "a": [1', 'this `[` is never closed; add the missing `]` (line 2, column 7)'],
    ['["a\nb"]', 'a string cannot hold a line break'],
    ['["a\tb"]', 'write it as \\t'],
    ['["\\d+"]', 'as in a regex, write \\\\'],
    ['["C:\\users"]', '\\u needs 4 hexadecimal digits'],
    ['["a', 'this string is never closed'],
    ['[007]', '`007` is not a JSON number'],
    ['[1 # why\n]', 'comments start with // or /*'],
    ['[1 /* why', 'this comment is never closed'],
    ['{“a”: 1}', 'use straight double quotes'],
    ['[\u00a01]', 'U+00A0; remove this invisible character'],
    ['[\u001b[2J]', 'the character U+001B'],
  ])('says what is wrong with %j', (text, message) => {
    expect(() => parseJson(text)).toThrow(message)
  })

  test('gives the line and column as fields', () => {
    expect(() => parseJson('[\n  nope]')).toThrow(expect.objectContaining({ line: 2, column: 3 }))
  })

  test.each(SYNTAXES)('reads 1000 levels and refuses more, in %s', (syntax) => {
    for (const innermost of ['1', '1.0']) {
      expect(printJson(parseJson(nested(1000, innermost), syntax))).toBe(nested(1000, innermost))
      expect(() => parseJson(nested(1000, `[${innermost}]`), syntax)).toThrow('limit of 1000 levels')
    }
    expect(() => parseJson('['.repeat(1e6), syntax)).toThrow('limit of 1000 levels')
  })

  test('reads back whatever was printed', () => {
    holds(
      fc.property(jsonValue, fc.constantFrom(...SYNTAXES), (value, syntax) => {
        expect(printJson(parseJson(printIndentedJson(value), syntax))).toBe(printJson(value))
      }),
    )
  })

  test('keeps the spelling of a fraction, and makes it a plain number only if that prints the same', () => {
    const fraction = fc.stringMatching(/^-?(0|[1-9][0-9]{0,9})\.0{0,8}[0-9]{1,18}$/)
    holds(
      fc.property(fraction, (text) => {
        const value = parseJson(text)
        expect([printJson(value), typeof value === 'number']).toEqual([text, String(Number(text)) === text])
      }),
      3000,
    )
  })

  test('in the strict syntax, accepts exactly what JSON.parse accepts', () => {
    holds(
      fc.property(soup, (text) => {
        const value = tryParseJson(text, 'strict')
        if (value === undefined) expect(() => JSON.parse(text)).toThrow()
        else expect(JSON.parse(printJson(value))).toEqual(JSON.parse(text))
      }),
      2000,
    )
  })

  test('fails only with a syntax error that points into the text', () => {
    holds(
      fc.property(soup, fc.constantFrom(...SYNTAXES), (text, syntax) => {
        try {
          return parseJson(text, syntax) !== undefined
        } catch (error) {
          return error instanceof JsonSyntaxError && error.column <= text.split('\n')[error.line - 1].length + 1
        }
      }),
      2000,
    )
  })
})

describe('locatePointer', () => {
  const text = `// stubs\n{\n  "other": { "list": 0 },\n  "list": [\n    1,\n    { 'a/b': 2, "x": 3,\n      "x": 4 },\n  ],\n}`

  test.each([
    ['', 2, 1],
    ['/list', 4, 3],
    ['/list/0', 5, 5],
    ['/list/1/a~1b', 6, 7],
    ['/list/1/x', 7, 7],
    ['/list/1/missing/deeper', 6, 5],
    ['/other/x', 3, 3],
  ])('finds %j, or the nearest place to it', (pointer, line, column) => {
    expect(locatePointer(text, pointer)).toEqual({ line, column })
  })

  test('gives the nearest place in a text that breaks off', () => {
    expect(locatePointer('{\n"a": {"b', '/a/b')).toEqual({ line: 2, column: 1 })
  })
})
