import { clip } from '../../matching/comparison.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import type { Journal } from '../../store/store.ts'
import { failureOf, operationOf, protocolOf } from './protocols.ts'
import { nameOf } from './stub-rows.ts'
import type { JournalCursor, JournalNews, RequestRow, SequenceRange } from './views.ts'

/** As many as a journal holds by default. */
const MAX_ROWS = 50_000
const MAX_URL_LENGTH = 500

/**
 * What has happened in a journal since the page saw the entry at `cursor`. If that entry is gone (a reset, a restart),
 * the page starts afresh. Only a thorough look, which reads every entry, notices that older ones have gone.
 */
export async function journalNews(journal: Journal, cursor: JournalCursor, isThorough: boolean): Promise<JournalNews> {
  const isWhole = isThorough || cursor.sequence === 0
  const entries = (await journal.entries(isWhole ? 0 : cursor.sequence - 1)).slice(-MAX_ROWS)
  const at = entries.findLastIndex(({ sequence, request }) => sequence === cursor.sequence && request.id === cursor.id)
  if (at < 0 && !isWhole) return journalNews(journal, cursor, true)
  return {
    kept: isWhole ? rangesOf(entries.slice(0, at + 1)) : undefined,
    added: entries.slice(at + 1).map(requestRow),
  }
}

export function requestRow({ sequence, request, receivedAt, response, stub }: JournalEntry): RequestRow {
  const protocol = protocolOf(request)
  return {
    sequence,
    id: request.id,
    receivedAt,
    method: request.method,
    url: clip(request.url, MAX_URL_LENGTH),
    protocol,
    operation: protocol === 'GraphQL' ? operationOf(request) : undefined,
    status: response.status,
    failure: failureOf(response),
    stubId: stub?.id,
    stubName: nameOf(stub),
  }
}

function rangesOf(entries: JournalEntry[]): SequenceRange[] {
  const ranges: SequenceRange[] = []
  for (const { sequence } of entries) {
    const last = ranges.at(-1)
    if (last?.[1] === sequence - 1) last[1] = sequence
    else ranges.push([sequence, sequence])
  }
  return ranges
}
