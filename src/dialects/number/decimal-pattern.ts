import { DialectError } from '../dialect-error.ts'
import type { RoundingMode } from './big-decimal.ts'
import type { NumberSymbols } from './number-locale.ts'

/** What stands before and after the digits. */
export type Affixes = readonly [prefix: string, suffix: string]

/** Everything that a `DecimalFormat` knows, with the locale's symbols filled in. */
export interface NumberLayout {
  readonly symbols: NumberSymbols
  readonly positive: Affixes
  readonly negative: Affixes
  readonly multiplier: number
  readonly minIntegerDigits: number
  readonly maxIntegerDigits: number
  readonly minFractionDigits: number
  readonly maxFractionDigits: number
  /** 0 for no grouping. */
  readonly groupSize: number
  readonly alwaysShowsPoint: boolean
  /** 0 unless the notation is scientific. */
  readonly exponentDigits: number
  readonly roundingMode: RoundingMode
}

interface Subpattern {
  readonly affixes: [string, string]
  /** The characters that stand for the number itself, such as `#,##0.00`. */
  digits: string
  exponentDigits: number
  multiplier: number
  isMoney: boolean
}

const MAX_PATTERN_LENGTH = 1000
const TOKEN = /'((?:[^']|'')*)('?)|[#0,.]+(?:E0*)?|¤¤|./gs
const DIGITS = /^([#,]*)([0,]*)(?:(\.)(0*)(#*))?$/

export const PLAIN_LAYOUT: Omit<NumberLayout, 'symbols' | 'positive' | 'negative'> = {
  multiplier: 1,
  minIntegerDigits: 1,
  maxIntegerDigits: Number.POSITIVE_INFINITY,
  minFractionDigits: 0,
  maxFractionDigits: 3,
  groupSize: 3,
  alwaysShowsPoint: false,
  exponentDigits: 0,
  roundingMode: 'half_even',
}

/** Reads a pattern of Java's `DecimalFormat`, such as `¤#,##0.00;(¤#,##0.00)`. Throws if it is not valid. */
export function readDecimalPattern(pattern: string, localeSymbols: NumberSymbols): NumberLayout {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw new DialectError(`A number pattern may have ${MAX_PATTERN_LENGTH} characters; this one has ${pattern.length}`)
  }
  const [positive, negative] = readSubpatterns(pattern, localeSymbols)
  const [prefix, suffix] = positive.affixes
  const hasOwnNegative = negative && (negative.digits || negative.affixes[0]) && !sameAffixes(positive, negative)
  const symbols = positive.isMoney || negative?.isMoney ? localeSymbols.forMoney() : localeSymbols
  return {
    ...PLAIN_LAYOUT,
    ...(pattern === '' ? { minIntegerDigits: 0, maxFractionDigits: 340 } : readDigits(pattern, positive)),
    symbols,
    positive: positive.affixes,
    negative: hasOwnNegative ? negative.affixes : [symbols.minus + prefix, suffix],
    multiplier: positive.multiplier,
  }
}

function readSubpatterns(pattern: string, symbols: NumberSymbols): [Subpattern, Subpattern?] {
  const start = (): Subpattern => ({ affixes: ['', ''], digits: '', exponentDigits: 0, multiplier: 1, isMoney: false })
  const subpatterns: [Subpattern, Subpattern?] = [start()]
  let current = subpatterns[0]
  for (const [token, quoted, closingQuote] of pattern.matchAll(TOKEN)) {
    if (token === ';') {
      if (subpatterns[1] || !current.digits) throw invalid(pattern, 'a ; must stand between two patterns')
      current = start()
      subpatterns[1] = current
    } else if (/^[#0,.]/.test(token)) {
      const [digits = '', exponent] = token.split('E')
      if (exponent === '' && !subpatterns[1]) throw invalid(pattern, 'E must be followed by at least one 0')
      current.digits += digits
      current.exponentDigits = exponent?.length ?? current.exponentDigits
    } else {
      if (quoted !== undefined && !closingQuote) throw invalid(pattern, 'a quote is not closed')
      const text =
        quoted === undefined ? symbolFor(token, current, symbols, pattern) : quoted.replaceAll("''", "'") || "'"
      current.affixes[current.digits ? 1 : 0] += text
    }
  }
  return subpatterns
}

/** The text for a character of an affix. Notes what it means for the number, if anything. */
function symbolFor(token: string, subpattern: Subpattern, symbols: NumberSymbols, pattern: string): string {
  if (token === '%' || token === '‰') {
    if (subpattern.multiplier !== 1) throw invalid(pattern, 'it has more than one % or ‰')
    subpattern.multiplier = token === '%' ? 100 : 1000
    return token === '%' ? symbols.percent : token
  }
  if (token.startsWith('¤')) {
    subpattern.isMoney = true
    return token === '¤' ? symbols.currencySymbol : symbols.currencyCode
  }
  return token === '-' ? symbols.minus : token
}

function readDigits(pattern: string, { digits, exponentDigits }: Subpattern): Partial<NumberLayout> {
  const match = DIGITS.exec(digits)
  if (!match || /,(?:\.|$)/.test(digits)) throw invalid(pattern, 'its digits must be in the order of #,##0.0#')
  const [, optional = '', required = '', point, zeros = '', hashes = ''] = match
  const whole = optional + required
  const wholeDigits = whole.replaceAll(',', '').length
  if (exponentDigits > 0 && wholeDigits + zeros.length + hashes.length === 0) {
    throw invalid(pattern, 'E must come after a digit')
  }
  // With a point but no 0 at all, Java makes one digit compulsory: `#.##` is `0.##`, and `.##` is `.0#`.
  const addsZero = point !== undefined && !digits.includes('0')
  return {
    minIntegerDigits: addsZero ? Math.min(wholeDigits, 1) : required.replaceAll(',', '').length,
    maxIntegerDigits: exponentDigits > 0 ? wholeDigits : Number.POSITIVE_INFINITY,
    minFractionDigits: addsZero && wholeDigits === 0 ? Math.min(hashes.length, 1) : zeros.length,
    maxFractionDigits: zeros.length + hashes.length,
    groupSize: whole.includes(',') ? whole.length - whole.lastIndexOf(',') - 1 : 0,
    alwaysShowsPoint: point !== undefined && (wholeDigits === 0 || zeros + hashes === ''),
    exponentDigits,
  }
}

function sameAffixes({ affixes: a }: Subpattern, { affixes: b }: Subpattern): boolean {
  return a[0] === b[0] && a[1] === b[1]
}

function invalid(pattern: string, problem: string): DialectError {
  return new DialectError(`The number pattern "${pattern}" is not valid: ${problem}`)
}
