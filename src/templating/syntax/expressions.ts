import { doubleValue } from '../../dialects/json/number.ts'
import type { Cursor } from './cursor.ts'
import { parsePath } from './path.ts'
import type { Arguments, Call, Expression, Literal, Path } from './tree.ts'

const LETTER = String.raw`\w$@:\-\u00c0-\uffff`
const WORD_END = `(?![${LETTER}./])`

const PATH = new RegExp(String.raw`(?![\d/-])(?:\[[^\]]*\])?(?:[./]\[[^\]]*\]|[${LETTER}./])*`, 'y')
const KEY = new RegExp(String.raw`([${LETTER}.]+)\s*=\s*`, 'y')
const NUMBER = new RegExp(String.raw`-?(?:\d*\.)?\d+${WORD_END}`, 'y')
const KEYWORD = new RegExp(`(?:true|false|null)${WORD_END}`, 'y')
const STRING = /'(?:\\'|[^'])*'|"(?:\\"|[^"])*"/y
const BLOCK_PARAMETERS = /as\s+\|([^|]+)\|/y
const ARGUMENT_START = new RegExp(String.raw`(?!as\s+\|)(?=[${LETTER}.'"([])`, 'y')

const KEYWORDS = new Map([
  ['true', true],
  ['false', false],
  ['null', null],
])

/** A name and its arguments. `at` is where errors in it are reported. */
export function readCall(cursor: Cursor, at: number): Call {
  cursor.skipSpace()
  return { kind: 'call', at, path: readPath(cursor), ...readArguments(cursor) }
}

export function readArguments(cursor: Cursor): Arguments {
  const args: Expression[] = []
  const named: [string, Expression][] = []
  for (cursor.skipSpace(); cursor.match(ARGUMENT_START); cursor.skipSpace()) {
    const key = cursor.match(KEY)?.[1]
    if (key !== undefined) named.push([key, readExpression(cursor)])
    else if (named.length === 0) args.push(readExpression(cursor))
    else cursor.expected('`name=value`, since plain arguments come first')
  }
  return { args, named }
}

/** The names in `as |a b|`, if that comes next. */
export function readBlockParameters(cursor: Cursor): string[] {
  return cursor.match(BLOCK_PARAMETERS)?.[1]?.trim().split(/\s+/) ?? []
}

export function readExpression(cursor: Cursor): Expression {
  const at = cursor.at
  if (!cursor.take('(')) return readLiteral(cursor) ?? readPath(cursor)
  const call = cursor.nested(() => readCall(cursor, at))
  return cursor.take(')') ? call : cursor.expected('`)`')
}

export function readPath(cursor: Cursor): Path {
  const text = cursor.match(PATH)?.[0] || cursor.expected('a name')
  if (cursor.source[cursor.at] === '[') cursor.fail('write a key in brackets after a dot, as in `request.path.[0]`')
  return parsePath(text)
}

function readLiteral(cursor: Cursor): Literal | undefined {
  const quote = cursor.source[cursor.at]
  if (quote === "'" || quote === '"') {
    const quoted = cursor.match(STRING)?.[0] ?? cursor.fail('this string has no closing quote')
    // A backslash escapes only the quote, which lets a regex be written as it is.
    return { kind: 'literal', value: quoted.replaceAll(`\\${quote}`, quote).slice(1, -1) }
  }
  const number = cursor.match(NUMBER)?.[0]
  if (number !== undefined) {
    // Handlebars.java reads whatever does not fit a 32-bit integer as a double.
    const value = Number(number)
    return { kind: 'literal', value: !number.includes('.') && (value | 0) === value ? value | 0 : doubleValue(value) }
  }
  const keyword = cursor.match(KEYWORD)?.[0]
  return keyword === undefined ? undefined : { kind: 'literal', value: KEYWORDS.get(keyword) }
}
