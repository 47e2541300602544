import { type CharSet, CODE_POINT_COUNT, charRange, NO_CHARS, union } from './char-set.ts'
import { lazyConstant } from './lazy-constant.ts'

const SURROGATES_START = 0xd800
const SURROGATES_END = 0xe000

/**
 * The members of a named class in RegExp's syntax, such as `\p{L}\p{Nd}`, by the runtime's own Unicode data. Reading
 * one takes tens of milliseconds.
 */
export const unicodeClass = lazyConstant((members: string): CharSet => charsMatching(`[${members}]`, 'u'))

/** The code points below `end` that a RegExp for one character matches. */
export function charsMatching(source: string, flags: string, end = CODE_POINT_COUNT): CharSet {
  const runs = new RegExp(`(?:${source})+`, `${flags}g`)
  // Side by side, surrogates would pair up. They share all their properties, so one stands for the rest.
  const surrogates = '\ud800'.search(runs) === 0 ? charRange(SURROGATES_START, SURROGATES_END - 1) : NO_CHARS
  return union(scan(runs, 0, SURROGATES_START), surrogates, scan(runs, SURROGATES_END, end))
}

function scan(runs: RegExp, start: number, end: number): CharSet {
  const text = everyCodePoint(start, end)
  return [...text.matchAll(runs)].flatMap((run) =>
    [run.index, run.index + run[0].length].map((index) => text.codePointAt(index) ?? end),
  )
}

function everyCodePoint(start: number, end: number): string {
  const units = new Uint16Array(2 * (end - start))
  let length = 0
  for (let code = start; code < end; code++) {
    if (code > 0xffff) units[length++] = 0xd7c0 + (code >> 10)
    units[length++] = code > 0xffff ? 0xdc00 + (code & 0x3ff) : code
  }
  return Buffer.from(units.buffer, 0, 2 * length).toString('utf16le')
}

/** How many UTF-16 units a code point takes. */
export function widthOf(code: number): number {
  return code > 0xffff ? 2 : 1
}

/** Whether an index lies between the halves of a surrogate pair. */
export function isWithinPair(text: string, index: number): boolean {
  return index > 0 && widthOf(text.codePointAt(index - 1) ?? 0) === 2
}
