import type { RequestCountRange } from '../dsl/counts.ts'
import type { Admin, RequestCount } from '../model/admin.ts'
import { type RequestPattern, URL_KEYS } from '../model/request-pattern.ts'
import type { LoggedRequest } from '../model/serve-event.ts'

const MOST_LISTED = 10

interface Counted {
  range: RequestCountRange
  pattern: RequestPattern
  within: number
  found: RequestCount
}

export function describeCount({ min, max }: RequestCountRange): string {
  if (min === max) return `exactly ${requests(min)}`
  if (max === Number.POSITIVE_INFINITY) return `at least ${requests(min)}`
  return min === 0 ? `at most ${requests(max)}` : `${min} to ${requests(max)}`
}

/** The expected and the actual count, then the requests that came close or, if there were enough, those that match. */
export async function explainCount(admin: Admin, { range, pattern, within, found }: Counted): Promise<string> {
  const patience = within > 0 ? ` within ${within} ms` : ''
  return paragraphs([
    `Expected ${describeCount(range)} matching ${describePattern(pattern)}${patience}, but received ${found.count}.`,
    found.droppedEntries &&
      `The journal is full and has dropped its oldest ${requests(found.droppedEntries)}, so the count may be too low.`,
    found.count < range.min ? await closestRequests(admin, pattern) : await matchingRequests(admin, pattern),
  ])
}

export async function explainUnmatched(_admin: Admin, unmatched: LoggedRequest[]): Promise<string> {
  return `${requests(unmatched.length)} found no stub:\n${list(unmatched)}`
}

async function closestRequests(admin: Admin, pattern: RequestPattern): Promise<string | undefined> {
  const closest = await admin.findNearMissesForPattern(pattern)
  if (closest.length === 0) return 'The server has received no requests.'
  return `The closest requests:\n${list(closest.map(({ request }) => request))}`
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

function list(logged: LoggedRequest[]): string {
  const lines = logged.slice(0, MOST_LISTED).map(({ method, url }) => `  ${method} ${url}`)
  if (logged.length > MOST_LISTED) lines.push(`  and ${logged.length - MOST_LISTED} more`)
  return lines.join('\n')
}

function requests(count: number): string {
  return count === 1 ? '1 request' : `${count} requests`
}

function paragraphs(texts: (string | 0 | undefined)[]): string {
  return texts.filter(Boolean).join('\n\n')
}
