import { type Adjustment, compileOffset, compileShift, compileTruncation } from './adjust.ts'
import { compileDateReader, standardDateReader } from './date-reader.ts'
import { atEpochMillis, epochSecondsOf, inZone, isZoned, type LocalDateTime } from './date-time.ts'
import { SERVER_ZONE } from './zone.ts'

export type DateTimeOperator = 'before' | 'after' | 'equalToDateTime'

/** Options shared by `before`, `after` and `equalToDateTime`. */
export interface DateTimeOptions {
  /** How the request spells the date: a Java pattern, `unix` or `epoch`. */
  actualFormat?: string
  truncateExpected?: string
  truncateActual?: string
  applyTruncationLast?: boolean
  expectedOffset?: number
  expectedOffsetUnit?: string
}

const SIGN_OF_DIFFERENCE: Record<DateTimeOperator, number> = { before: -1, equalToDateTime: 0, after: 1 }

/**
 * Compares the date in a text with `expected`: a date, `now`, or an offset such as `now +3 days`.
 * Text that is no date, on either side, does not match. Throws for a bad unit, truncation or format.
 */
export function compileDateTimeMatch(
  operator: DateTimeOperator,
  expected: string,
  options: DateTimeOptions = {},
): (actual: string, nowMillis: number) => boolean {
  const expectedAt = compileExpected(expected, options)
  const read = options.actualFormat === undefined ? standardDateReader() : compileDateReader(options.actualFormat)
  const truncate = truncationOrNone(options.truncateActual)
  return (text, nowMillis) => {
    const actual = read(text)
    const wanted = actual && expectedAt(nowMillis)
    if (!actual || !wanted) return false
    return Math.sign(difference(isZoned(actual) ? truncate(actual) : actual, wanted)) === SIGN_OF_DIFFERENCE[operator]
  }
}

/** Offsets and truncation are always checked, but they move only `now`. */
function compileExpected(
  expected: string,
  { expectedOffset, expectedOffsetUnit, truncateExpected, applyTruncationLast }: DateTimeOptions,
): (nowMillis: number) => LocalDateTime | undefined {
  const truncate = truncationOrNone(truncateExpected)
  const offsetInOptions =
    expectedOffset === undefined || expectedOffsetUnit === undefined
      ? undefined
      : compileShift(expectedOffset, expectedOffsetUnit)
  const offsetInText = compileOffset(expected)
  if (!offsetInText) {
    const literal = standardDateReader()(expected)
    return () => literal
  }
  const shift = offsetInOptions ?? offsetInText
  const [first, second] = applyTruncationLast ? [shift, truncate] : [truncate, shift]
  return (nowMillis) => second(first(atEpochMillis(nowMillis, SERVER_ZONE)))
}

function truncationOrNone(name: string | undefined): Adjustment {
  return name === undefined ? (dateTime) => dateTime : compileTruncation(name)
}

/** An expected time without a zone is compared with the actual's own clock. An actual without one is the server's. */
function difference(actual: LocalDateTime, expected: LocalDateTime): number {
  const seconds = isZoned(expected)
    ? epochSecondsOf(isZoned(actual) ? actual : inZone(actual, SERVER_ZONE)) - epochSecondsOf(expected)
    : actual.wallSeconds - expected.wallSeconds
  return seconds || actual.nano - expected.nano
}
