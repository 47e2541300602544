import { type CharSet, charRange, chars, contains, intersection, rangesOf, union } from './char-set.ts'
import { lazyConstant } from './lazy-constant.ts'
import { unicodeClass } from './unicode.ts'

/** `(?i)` alone folds ASCII letters only; with `(?u)` it folds all. */
export type CaseFolding = 'ascii' | 'unicode'

const UPPER = chars('A-Z')
const LOWER = chars('a-z')
const DOTTED_CAPITAL_I = 0x130

/** The letters that fold to each code point. */
const lettersByFold = lazyConstant((): ReadonlyMap<number, readonly number[]> => {
  const letters = new Map<number, number[]>()
  for (const code of casedLetters()) {
    const fold = foldCase(code, 'unicode')
    letters.set(fold, [...(letters.get(fold) ?? []), code])
  }
  return letters
})

/** The code point that stands for all the cases of a letter. */
export function foldCase(code: number, folding: CaseFolding): number {
  if (code < 0x80 || folding === 'ascii') return contains(UPPER, code) ? code + 0x20 : code
  if (code === DOTTED_CAPITAL_I) return 0x69
  const letter = String.fromCodePoint(code)
  const upper = oneToOne(letter, letter.toUpperCase())
  return oneToOne(upper, upper.toLowerCase()).codePointAt(0) ?? code
}

/** The set with the other cases of its letters. */
export function withOtherCases(set: CharSet, folding: CaseFolding): CharSet {
  if (folding === 'ascii') {
    const lowered = intersection(set, UPPER).map((bound) => bound + 0x20)
    const raised = intersection(set, LOWER).map((bound) => bound - 0x20)
    return union(set, lowered, raised)
  }
  const others = casedLetters(set).flatMap((code) => lettersByFold().get(foldCase(code, folding)) ?? [])
  return union(set, ...others.filter((code) => !contains(set, code)).map((code) => charRange(code)))
}

function casedLetters(within?: CharSet): number[] {
  const cased = unicodeClass('\\p{Changes_When_Casemapped}')
  return [...rangesOf(within ? intersection(cased, within) : cased)].flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, offset) => first + offset),
  )
}

/** Java's patterns map one letter to one letter, so `ß` never becomes `SS`. */
function oneToOne(letter: string, mapped: string): string {
  return mapped.length === letter.length ? mapped : letter
}
