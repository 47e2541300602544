import { tryParseJson } from '../dialects/json/parse.ts'
import { AdminError, type ErrorEntry } from '../model/errors.ts'
import type { AdminReply } from './admin-connection.ts'

const LONGEST_EXCERPT = 300

/** The server's own errors or, where it gave none, the call and its status. */
export function refusalOf(call: string, { status, body }: AdminReply): AdminError {
  const text = body.toString()
  const errors = (tryParseJson(text, 'strict') as { errors?: ErrorEntry[] } | null | undefined)?.errors
  if (Array.isArray(errors) && errors[0]?.title) return new AdminError(status, errors)

  const excerpt = text
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim()
    .slice(0, LONGEST_EXCERPT)
  const detail = status === 401 ? 'give connect() the right credentials as `auth`' : excerpt
  return new AdminError(status, [{ code: status, title: `${call} answered ${status}`, ...(detail && { detail }) }])
}
