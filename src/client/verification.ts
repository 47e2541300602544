import { type RequestCountRange, toCountRange } from '../dsl/counts.ts'
import { type PatternInput, toRequestPattern } from '../dsl/inputs.ts'
import { NOT_MATCHED } from '../engine/pipeline/miss.ts'
import type { Admin, RequestCount } from '../model/admin.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import { describeCount, explainCount, explainMisses, requests } from './explanations.ts'

/** How patient a verification is. */
export interface VerifyOptions {
  /**
   * Milliseconds to wait for requests that are still to come. The wait ends as soon as enough have arrived.
   * A count that zero requests satisfy, such as `exactly(0)`, is watched for the whole time.
   */
  within?: number
}

/** The outcome of a check. The explanation costs more admin calls, so it is made only on demand. */
export interface Verdict {
  passed: boolean
  expected: string
  actual: string
  explain(): Promise<string>
}

export const JOURNAL_IS_OFF = 'The request journal is off (--no-request-journal), so the server remembers no requests.'

export async function checkCount(
  admin: Admin,
  count: number | RequestCountRange | undefined,
  input: PatternInput,
  { within = 0 }: VerifyOptions = {},
): Promise<Verdict & { journalIsOff: boolean }> {
  if (!(Number.isFinite(within) && within >= 0)) throw new RangeError(`\`within\` must be milliseconds, not ${within}`)
  const range = toCountRange(count)
  const pattern = toRequestPattern(input)
  const found = await countWithin(admin, range, pattern, within)
  const journalIsOff = found.requestJournalDisabled
  const passed = !journalIsOff && found.count >= range.min && found.count <= range.max
  return {
    passed,
    journalIsOff,
    expected: describeCount(range),
    actual: journalIsOff ? 'unknown' : requests(found.count),
    // A check that passed needs explaining only under `.not`.
    explain: async () =>
      journalIsOff ? JOURNAL_IS_OFF : explainCount(admin, { range, pattern, within, found, negated: passed }),
  }
}

export async function checkAllMatched(admin: Admin): Promise<Verdict> {
  const { requests: events, requestJournalDisabled } = await admin.listServeEvents({ unmatched: true })
  // A request that a static file or a filter answered has no stub either, but only a real miss has this note.
  const notes = events.toReversed().flatMap(({ subEvents }) => subEvents.filter(({ type }) => type === NOT_MATCHED))
  const reports = notes.map(({ data }) => String(data.report))
  return {
    passed: !requestJournalDisabled && reports.length === 0,
    expected: '0 unmatched',
    actual: requestJournalDisabled ? 'unknown' : `${reports.length} unmatched`,
    explain: async () => (requestJournalDisabled ? JOURNAL_IS_OFF : explainMisses(reports)),
  }
}

function countWithin(
  admin: Admin,
  { min, max }: RequestCountRange,
  pattern: RequestPattern,
  within: number,
): Promise<RequestCount> {
  // The count that settles the matter: enough requests, or, where none are needed, one too many.
  const decisive = min > 0 ? min : max + 1
  if (within === 0 || !Number.isFinite(decisive)) return admin.countRequests(pattern)
  return admin.waitForRequests({ pattern, count: decisive, timeoutMillis: Math.ceil(within) })
}
