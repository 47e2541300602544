import type { RequestCountRange } from '../dsl/counts.ts'
import { clip } from '../matching/comparison.ts'
import { describeComparison } from '../matching/explain-miss.ts'
import type { Admin, RequestCount } from '../model/admin.ts'
import { AdminError } from '../model/errors.ts'
import { type RequestPattern, URL_KEYS } from '../model/request-pattern.ts'
import type { LoggedRequest } from '../model/serve-event.ts'
import { compareNearMiss } from './compare.ts'

const MOST_LISTED = 10
const MOST_EXPLAINED = 3
const LONGEST_URL = 300

interface Counted {
  range: RequestCountRange
  pattern: RequestPattern
  within: number
  negated: boolean
  found: RequestCount
}

export function describeCount({ min, max }: RequestCountRange): string {
  if (min === max) return `exactly ${requests(min)}`
  if (max === Number.POSITIVE_INFINITY) return `at least ${requests(min)}`
  return min === 0 ? `at most ${requests(max)}` : `${min} to ${requests(max)}`
}

/** The expected and the actual count, then the requests that came close or, if there were enough, those that match. */
export async function explainCount(admin: Admin, counted: Counted): Promise<string> {
  const { range, pattern, within, found, negated } = counted
  const patience = within > 0 ? ` within ${within} ms` : ''
  const evidence = found.count < range.min ? closestRequests(admin, pattern) : matchingRequests(admin, pattern)
  return paragraphs([
    `${negated ? 'Did not expect' : 'Expected'} ${describeCount(range)} matching ${describePattern(pattern)}${patience}, but received ${found.count}.`,
    found.droppedEntries &&
      `The journal is full and has dropped its oldest ${requests(found.droppedEntries)}, so the count may be too low.`,
    await evidence.catch(explainRefusal),
  ])
}

/** What the server said of each request that found no stub, at the time. */
export function explainMisses(reports: string[]): string {
  return paragraphs([
    `${requests(reports.length)} found no stub.`,
    ...reports.slice(0, MOST_EXPLAINED).map((report) => report.trim()),
    reports.length > MOST_EXPLAINED ? `Only the first ${MOST_EXPLAINED} are shown.` : undefined,
  ])
}

/** A search may be given up where the count was not, and the count is what the reader needs most. */
function explainRefusal(error: unknown): string {
  if (error instanceof AdminError && error.status === 422) return `No requests can be shown. ${error.message}`
  throw error
}

async function closestRequests(admin: Admin, pattern: RequestPattern): Promise<string> {
  const closest = await admin.findNearMissesForPattern(pattern)
  if (closest.length === 0) return 'The server has received no requests.'
  const misses = closest.filter(({ matchResult }) => matchResult.distance > 0)
  const tables = misses.map(async (miss, rank) => {
    const table = describeComparison(await compareNearMiss(pattern, miss))
    return `${rank === 0 ? 'Closest request' : 'Next closest'}: ${describeRequest(miss.request)}\n\n${table}`
  })
  return paragraphs(await Promise.all(tables))
}

async function matchingRequests(admin: Admin, pattern: RequestPattern): Promise<string | undefined> {
  const found = await admin.findRequests(pattern)
  return found.requests.length > 0 ? `The requests that match:\n${list(found.requests)}` : undefined
}

function describePattern(pattern: RequestPattern): string {
  const { method = 'ANY' } = pattern
  const url = URL_KEYS.map((key) => pattern[key]).find((value) => value !== undefined)
  return `${typeof method === 'string' ? method : JSON.stringify(method)} ${url ?? '(any URL)'}`
}

function describeRequest({ method, url }: LoggedRequest): string {
  return clip(`${method} ${url}`, LONGEST_URL).replace(/\p{Cc}/gu, encodeURIComponent)
}

function list(logged: LoggedRequest[]): string {
  const lines = logged.slice(0, MOST_LISTED).map((request) => `  ${describeRequest(request)}`)
  if (logged.length > MOST_LISTED) lines.push(`  and ${logged.length - MOST_LISTED} more`)
  return lines.join('\n')
}

export function requests(count: number): string {
  return count === 1 ? '1 request' : `${count} requests`
}

function paragraphs(texts: (string | 0 | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n')
}
