import { DialectError } from '../dialect-error.ts'

/** One `%…` of a format string. */
export interface Specifier {
  readonly source: string
  /** Counted from 1, or `previous` for `%<s`; undefined for the next argument. */
  readonly index: number | 'previous' | undefined
  readonly flags: string
  readonly width: number | undefined
  readonly precision: number | undefined
  /** In lower case; `t` for a date. */
  readonly conversion: string
  readonly upperCase: boolean
  /** The letter after `t`. */
  readonly dateField: string
}

/** For each conversion, the flags that it takes, and `.` if it takes a precision. */
const ALLOWED: Record<string, string> = {
  b: '-.',
  h: '-.',
  s: '-.',
  c: '-',
  d: '-+ 0,(',
  o: '-#+ 0(',
  x: '-#+ 0(',
  e: '-#+ 0(.',
  f: '-#+ 0,(.',
  g: '-+ 0,(.',
  a: '-#+ 0.',
  t: '-',
  '%': '-',
  n: '',
}

const MAX_SPECIFIERS = 1000
const MAX_WIDTH = 100_000
const PIECE = /[^%]+|%(?:(\d+)\$)?([-#+ 0,(<]*)([1-9]\d*)?(?:\.(\d+))?([tT].|.|$)/gs

/** Splits a format of Java's `String.format` into literal texts and specifiers. Throws if one is not valid. */
export function readFormat(format: string): (string | Specifier)[] {
  let count = 0
  return Array.from(format.matchAll(PIECE), ([source, index, flags = '', width, precision, letters]) => {
    if (letters === undefined) return source
    if (++count > MAX_SPECIFIERS) throw new DialectError(`A format may have at most ${MAX_SPECIFIERS} specifiers`)
    const letter = letters.charAt(0)
    const specifier: Specifier = {
      source,
      index: flags.includes('<') ? 'previous' : optionalNumber(index),
      flags: flags.replace('<', ''),
      width: optionalNumber(width),
      precision: optionalNumber(precision),
      conversion: /[BHSCXEGAT]/.test(letter) ? letter.toLowerCase() : letter,
      upperCase: letter !== letter.toLowerCase(),
      dateField: letters.slice(1),
    }
    const problem = problemWith(specifier)
    if (problem) throw specifierError(specifier, problem)
    return specifier
  })
}

export function specifierError({ source }: Specifier, problem: string): DialectError {
  return new DialectError(`The format specifier "${source.slice(0, 40)}" ${problem}`)
}

function problemWith({ conversion, index, flags, width, precision }: Specifier): string | undefined {
  const allowed = ALLOWED[conversion]
  if (allowed === undefined) return 'is not one that Java knows. For a percent sign, write %%'
  if (index === 0) return 'must count arguments from 1'
  if (Math.max(width ?? 0, precision ?? 0) > MAX_WIDTH) return `has a width or precision over ${MAX_WIDTH}`
  const stray = [...flags].find((flag, position) => !allowed.includes(flag) || flags.indexOf(flag) < position)
  if (stray) return `cannot have the flag "${stray}" there`
  if (precision !== undefined && !allowed.includes('.')) return 'cannot have a precision'
  if (width !== undefined && conversion === 'n') return 'cannot have a width'
  if (width === undefined && /[-0]/.test(flags)) return 'needs a width'
  const conflict = ['+ ', '-0'].find((pair) => [...pair].every((flag) => flags.includes(flag)))
  return conflict && `cannot have both the flags "${conflict[0]}" and "${conflict[1]}"`
}

function optionalNumber(digits: string | undefined): number | undefined {
  return digits === undefined ? undefined : Number(digits)
}
