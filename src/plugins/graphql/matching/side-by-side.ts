import type { PreparedMatcher } from '../../../model/custom-matcher.ts'

export type Description = ReturnType<NonNullable<PreparedMatcher['describe']>>

/** The explanation of a miss shows about thirty lines, and the difference must be among them. */
const MAX_COMMON_LINES = 12
const LINES_BEFORE_DIFFERENCE = 6

/** Two texts laid out so that their common ends face each other, without most of a long common start. */
export function sideBySide(expected: readonly string[], actual: readonly string[]): Description {
  const shorter = Math.min(expected.length, actual.length)
  let start = 0
  while (start < shorter && expected[start] === actual[start]) start++
  let end = 0
  while (start + end < shorter && expected.at(-1 - end) === actual.at(-1 - end)) end++

  const height = Math.max(expected.length, actual.length)
  const skipped = start > MAX_COMMON_LINES && start < height ? start - LINES_BEFORE_DIFFERENCE : 0
  const layOut = (lines: readonly string[]): string =>
    [
      ...(skipped > 0 ? [`# ${skipped} equal lines`] : []),
      ...lines.slice(skipped, lines.length - end),
      ...Array.from({ length: height - lines.length }, () => ''),
      ...lines.slice(lines.length - end),
    ].join('\n')
  return { expected: layOut(expected), actual: layOut(actual) }
}
