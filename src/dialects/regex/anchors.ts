import { ALL_CHARS, type CharSet, chars, complement } from './char-set.ts'
import { UNICODE_WORD } from './named-classes.ts'
import type { RegexNode } from './tree.ts'

export const TEXT_START = '^'
export const TEXT_END = '$'

const LINE_END = '[\\n\\r\\x85\\u2028\\u2029]'
const OUTSIDE_CRLF = '(?!(?<=\\r)\\n)'
const WITHIN_LINE = complement(chars('\n\r\x85\u2028\u2029'))
const WITHIN_UNIX_LINE = complement(chars('\n'))

// Up to Java 18, `\b` takes any letter or digit for part of a word, with its accents, although `\w` does not.
const ACCENTED = '[\\p{L}\\p{Nd}]\\p{Mn}{0,30}'
const AFTER_WORD = `(?<=_|${ACCENTED})`
const BEFORE_WORD = `(?=[\\p{L}\\p{Nd}_]|\\p{Mn}(?<=${ACCENTED}))`

/** What `.` takes under the given flags. */
export function dotSet(flags: string): CharSet {
  if (flags.includes('s')) return ALL_CHARS
  return flags.includes('d') ? WITHIN_UNIX_LINE : WITHIN_LINE
}

/** The anchor for `^`, `$` or the letter of an escape such as `\b`, if it is one. */
export function anchorFor(sign: string, flags: string): RegexNode | undefined {
  const source = anchorSource(sign, flags)
  return source === undefined ? undefined : { kind: 'anchor', source }
}

function anchorSource(sign: string, flags: string): string | undefined {
  const unixLines = flags.includes('d')
  switch (sign) {
    case '^':
      if (!flags.includes('m')) return TEXT_START
      return unixLines ? '(?<=^|\\n)(?!$)' : `(?<=^|${LINE_END})${OUTSIDE_CRLF}(?!$)`
    case '$':
      if (!flags.includes('m')) return anchorSource('Z', flags)
      return unixLines ? '(?=\\n|$)' : `(?=${LINE_END}|$)${OUTSIDE_CRLF}`
    case 'A':
      return TEXT_START
    case 'Z':
      return unixLines ? '(?=\\n?$)' : `(?=(?:\\r\\n|${LINE_END})?$)${OUTSIDE_CRLF}`
    case 'z':
      return TEXT_END
    case 'b':
      return `(?=${wordBoundary(flags)})`
    case 'B':
      return `(?!${wordBoundary(flags)})`
    default:
      return undefined
  }
}

function wordBoundary(flags: string): string {
  const [after, before] = flags.includes('U')
    ? [`(?<=[${UNICODE_WORD}])`, `(?=[${UNICODE_WORD}])`]
    : [AFTER_WORD, BEFORE_WORD]
  return `${after}(?!${before})|(?!${after})${before}`
}
