import { type CharSet, CODE_POINT_COUNT, charRange, complement, intersection, union } from './char-set.ts'
import { withOtherCases } from './letter-case.ts'
import { propertyClass, shorthandClass } from './named-classes.ts'
import type { Scanner } from './scanner.ts'

const CONTROL_ESCAPES: Readonly<Record<string, number>> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 }
const HEX_DIGIT = /[0-9a-fA-F]/
const LOW_SURROGATE_ESCAPE = /^\\ud[c-f][0-9a-f]{2}/i
const HYPHEN = 0x2d

/** Parses a class such as `[a-z&&[^aeiou]]`, after its `[`. */
export function parseClass(scanner: Scanner): CharSet {
  const start = scanner.index - 1
  const negated = scanner.source[scanner.index] === '^' && scanner.accept('^')
  const operands: CharSet[] = []
  let members: CharSet | undefined
  // A `]` that comes first is a member.
  for (let first = true; first || !scanner.accept(']'); first = false) {
    if (scanner.done) scanner.fail('This `[` is never closed; write `\\[` for the character itself', start)
    if (acceptAnd(scanner)) {
      if (members) operands.push(members)
      members = undefined
    } else {
      const member = scanner.accept('[') ? scanner.nested(() => parseClass(scanner)) : parseRange(scanner)
      members = members ? union(members, member) : member
    }
  }
  if (members) operands.push(members)
  if (operands.length === 0) scanner.fail('`&&` has nothing to intersect', start)
  const set = operands.reduce(intersection)
  return negated ? complement(set) : set
}

function acceptAnd(scanner: Scanner): boolean {
  if (!scanner.accept('&')) return false
  const start = scanner.index - 1
  if (scanner.accept('&')) return true
  scanner.rewind(start)
  return false
}

function parseRange(scanner: Scanner): CharSet {
  const start = scanner.index
  const first = parseMember(scanner)
  if (typeof first !== 'number') return first
  let set = charRange(first)
  if (scanner.accept('-')) {
    if (scanner.done || scanner.peek() === ']' || scanner.peek() === '[') set = union(set, charRange(HYPHEN))
    else {
      const last = parseMember(scanner)
      if (typeof last !== 'number') scanner.fail('A range must end in a single character', start)
      if (last < first) scanner.fail('This range ends before it starts', start)
      set = charRange(first, last)
    }
  }
  return scanner.folding ? withOtherCases(set, scanner.folding) : set
}

function parseMember(scanner: Scanner): number | CharSet {
  return scanner.accept('\\') ? parseCharEscape(scanner) : scanner.take()
}

/** Parses an escape that means a code point or a class, after its backslash. */
export function parseCharEscape(scanner: Scanner): number | CharSet {
  const start = scanner.index - 1
  if (scanner.index >= scanner.source.length) scanner.fail('Nothing follows this backslash', start)
  const code = scanner.take()
  const letter = String.fromCodePoint(code)
  if (!/[a-zA-Z0-9]/.test(letter)) return code
  switch (letter) {
    case '0':
      return parseOctal(scanner, start)
    case 'x':
      return parseHex(scanner, start)
    case 'u':
      return parseUtf16(scanner, start)
    case 'c':
      return scanner.take() ^ 0x40
    case 'p':
      return parseProperty(scanner, start)
    case 'P':
      return complement(parseProperty(scanner, start))
    case 'N':
      return scanner.fail('`\\N{name}` is not supported; write the character itself, or `\\x{…}`', start)
    default:
      return (
        CONTROL_ESCAPES[letter] ??
        shorthandClass(letter, scanner.flags) ??
        scanner.fail(`\`\\${letter}\` has no meaning here`, start)
      )
  }
}

function parseOctal(scanner: Scanner, start: number): number {
  const digits = scanner.takeWhile(/[0-7]/, scanner.peek() <= '3' ? 3 : 2)
  return digits ? Number.parseInt(digits, 8) : scanner.fail('`\\0` needs octal digits; NUL is `\\x00`', start)
}

function parseHex(scanner: Scanner, start: number): number {
  if (!scanner.accept('{')) return parseHexDigits(scanner, 2, start)
  const code = Number.parseInt(scanner.takeWhile(HEX_DIGIT), 16)
  if (code < CODE_POINT_COUNT && scanner.accept('}')) return code
  return scanner.fail('`\\x{…}` needs a hexadecimal code point up to 10FFFF', start)
}

function parseUtf16(scanner: Scanner, start: number): number {
  const unit = parseHexDigits(scanner, 4, start)
  const isHighSurrogate = unit >> 10 === 0xd800 >> 10
  if (!isHighSurrogate || !LOW_SURROGATE_ESCAPE.test(scanner.source.slice(scanner.index))) return unit
  scanner.index += 2
  return String.fromCharCode(unit, parseHexDigits(scanner, 4, start)).codePointAt(0) ?? unit
}

function parseHexDigits(scanner: Scanner, count: number, start: number): number {
  const digits = scanner.takeWhile(HEX_DIGIT, count)
  if (digits.length < count) scanner.fail(`This escape needs ${count} hexadecimal digits`, start)
  return Number.parseInt(digits, 16)
}

function parseProperty(scanner: Scanner, start: number): CharSet {
  const braced = scanner.accept('{')
  const name = scanner.takeWhile(/[^}]/, braced ? Infinity : 1)
  if (braced && !scanner.accept('}')) scanner.fail('This `\\p{` is never closed', start)
  return propertyClass(name, scanner.flags) ?? scanner.fail(`There is no character property \`${name}\``, start)
}
