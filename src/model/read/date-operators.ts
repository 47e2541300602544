import type { DateTimeOptions } from '../request-pattern.ts'
import type { Operator } from './matcher.ts'
import type { Fields } from './object.ts'
import { choice, flag, integer, strictText } from './scalars.ts'

const truncation = choice(
  [
    'first second of minute',
    'first minute of hour',
    'first hour of day',
    'first day of month',
    'first day of next month',
    'last day of month',
    'first day of year',
    'first day of next year',
    'last day of year',
  ],
  { anyCase: true },
)

const options: Fields<DateTimeOptions> = {
  actualFormat: strictText.about('How the request spells the date: a Java pattern, `unix` or `epoch`.'),
  truncateExpected: truncation.about('Rounds `now` before comparing.'),
  truncateActual: truncation.about("Rounds the request's date before comparing."),
  applyTruncationLast: flag.about('Rounds `now` after its offset is added, not before.'),
  expectedOffset: integer.about('How far from `now`, in `expectedOffsetUnit`.'),
  expectedOffsetUnit: choice(['seconds', 'minutes', 'hours', 'days', 'months', 'years'], { anyCase: true }).about(
    'The unit of `expectedOffset`.',
  ),
}

/** Folds the offset fields into the operand, as in `now +2 hours`. Beside anything but a bare `now` they do nothing. */
function normalise(pattern: DateTimeOptions & Record<string, unknown>, name: string): Record<string, unknown> {
  const { expectedOffset, expectedOffsetUnit, applyTruncationLast, ...normal } = pattern
  if (normal[name] === 'now') {
    const given = expectedOffset !== undefined && expectedOffsetUnit !== undefined
    normal[name] = given
      ? `now ${expectedOffset < 0 ? '' : '+'}${expectedOffset} ${expectedOffsetUnit}`
      : 'now +0 seconds'
  }
  return applyTruncationLast ? { ...normal, applyTruncationLast } : normal
}

function comparison(relation: string): Operator {
  const operand = strictText.about(
    `The value is a date ${relation} this one, such as \`2030-01-31\` or \`now +3 days\`.`,
  )
  return { operand, options, normalise }
}

export const DATE_OPERATORS = {
  before: comparison('before'),
  after: comparison('after'),
  equalToDateTime: comparison('equal to'),
}
