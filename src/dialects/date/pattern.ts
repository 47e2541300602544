import { DialectError } from '../dialect-error.ts'
import type { Field } from './fields.ts'

/** One piece of a date pattern. Java's two pattern languages both come down to these. */
export type Element =
  | { kind: 'literal'; text: string }
  | NumberElement
  | NameElement
  | DayPeriodElement
  | OffsetElement
  /** `GMT+2`, or `GMT+02:00` if long. */
  | { kind: 'gmt-offset'; long: boolean }
  | { kind: 'zone-id' }
  | ZoneNameElement
  | { kind: 'optional'; elements: Element[] }
  | { kind: 'padded'; width: number; element: Element }

export interface NumberElement {
  kind: 'number'
  field: Field
  minWidth: number
  maxWidth: number
  /** `signed` may be negative; `signed-if-wide` also has a plus if it has more digits than the pattern has letters. */
  form: 'unsigned' | 'signed' | 'signed-if-wide' | 'two-digit-year' | 'fraction'
}

export interface NameElement {
  kind: 'name'
  field: 'era' | 'quarter' | 'month' | 'weekday' | 'halfDay'
  style: 'short' | 'long' | 'narrow'
  /** Some languages inflect a name that is part of a date. */
  standalone: boolean
}

/** Such as `in the evening`. */
export interface DayPeriodElement {
  kind: 'day-period'
  narrow: boolean
}

export interface OffsetElement {
  kind: 'offset'
  separator: '' | ':'
  /** Of hours, minutes and seconds, how many always show, and how many show unless they are zero. */
  minParts: number
  maxParts: number
  /** What stands for UTC, if not zeros. */
  zero?: string
}

export interface ZoneNameElement {
  kind: 'zone-name'
  style: 'short' | 'long' | 'shortGeneric' | 'longGeneric'
}

/** Literal text, or a run of one pattern letter. */
export type Token = { text: string } | { letter: string; count: number }

/** What a run of one letter means; undefined if it cannot have that length. */
export type Letter = (count: number) => Element | undefined

const MAX_PATTERN_LENGTH = 1000
const TOKEN = /([A-Za-z])\1*|'((?:[^']|'')*)('?)|./gs

/** Splits a pattern. Each of the `symbols` counts as a letter, and never forms a run. */
export function tokenize(pattern: string, symbols = ''): Token[] {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new DialectError(`A date pattern may have ${MAX_PATTERN_LENGTH} characters; this one has ${pattern.length}`)
  }
  return Array.from(pattern.matchAll(TOKEN), ([text, letter, quoted, closingQuote]): Token => {
    if (letter) return { letter, count: text.length }
    if (quoted === undefined) return symbols.includes(text) ? { letter: text, count: 1 } : { text }
    if (!closingQuote) throw patternError(pattern, 'a quote is not closed')
    return { text: quoted === '' ? "'" : quoted.replaceAll("''", "'") }
  })
}

export function patternError(pattern: string, problem: string): DialectError {
  return new DialectError(`The date pattern "${pattern}" is not valid: ${problem}`)
}

/** What a run of one letter means in the language that has these `letters`. */
export function elementAmong(letters: Record<string, Letter>, pattern: string, letter: string, count: number): Element {
  const meaning = letters[letter]
  if (!meaning) throw patternError(pattern, `${letter} is not a pattern letter. To use it as text, write '${letter}'`)
  const element = meaning(count)
  if (!element) throw patternError(pattern, `${letter.repeat(count)} has the wrong number of letters`)
  return element
}
