import { setTimeout as sleep } from 'node:timers/promises'
import type { CompiledPattern } from '../../matching/compile-request-pattern.ts'
import type { Admin, RequestCount } from '../../model/admin.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import { createServeEventMaker, toLoggedRequest, toServeEvent } from '../../model/logged.ts'
import { object } from '../../model/read/object.ts'
import { readRequestPattern, requestPattern } from '../../model/read/read-request-pattern.ts'
import { integer } from '../../model/read/scalars.ts'
import type { MockRequest } from '../../model/request.ts'
import type { RequestPattern } from '../../model/request-pattern.ts'
import type { ServeEvent } from '../../model/serve-event.ts'
import type { Space } from '../space.ts'
import { rethrowWithin } from '../stub-compiler.ts'
import { JournalSearch } from './journal-search.ts'
import { metadataTest } from './metadata-search.ts'
import { filterWithPauses, mapWithPauses } from './pauses.ts'
import { NotFoundError, readId } from './refusals.ts'

type JournalAdmin = Pick<
  Admin,
  Extract<keyof Admin, `${string}ServeEvent${string}` | `${string}Requests` | 'resetJournal'>
>
type Wait = Parameters<Admin['waitForRequests']>[0]

const MALFORMED_STUB_ID = 15
const DEFAULT_WAIT_MILLIS = 5000
const POLL_MILLIS = 10

const wait = object<Wait>(
  { pattern: requestPattern, count: integer, timeoutMillis: integer },
  { required: ['pattern'] },
)

export function journalAdmin(space: Space): JournalAdmin {
  const { journal } = space.state
  const requestJournalDisabled = !space.engine.config.journal
  const withId = async (id: string): Promise<JournalEntry[]> => {
    const wanted = readId(id)
    return (await journal.entries()).filter(({ request }) => request.id === wanted)
  }
  const matching = async (pattern: RequestPattern): Promise<JournalEntry[]> => {
    const compiled = await space.engine.compiler.compilePattern(readRequestPattern(pattern))
    return filterWithPauses(await journal.entries(), entryTest(space, compiled))
  }
  const remove = async (entries: JournalEntry[]): Promise<ServeEvent[]> => {
    await journal.remove(entries)
    return mapWithPauses(entries.reverse(), createServeEventMaker())
  }

  return {
    async listServeEvents({ limit, since, unmatched, matchingStub } = {}) {
      const stubId = matchingStub === undefined ? undefined : readId(matchingStub, MALFORMED_STUB_ID)
      const all = (await journal.entries()).filter(
        ({ stub }) => !(unmatched && stub) && (!stubId || stub?.id === stubId),
      )
      const recent = since === undefined ? all : all.filter(({ receivedAt }) => receivedAt > since)
      const requests = await mapWithPauses(recent.toReversed().slice(0, limit), createServeEventMaker())
      return { requests, meta: { total: all.length }, requestJournalDisabled }
    },
    async getServeEvent(id) {
      const [entry] = await withId(id)
      if (!entry) throw new NotFoundError(`There is no request with the id ${id} in the journal`)
      return toServeEvent(entry)
    },
    removeServeEvent: async (id) => journal.remove(await withId(id)),
    removeServeEvents: async (pattern) => remove(await matching(pattern)),
    async removeServeEventsByMetadata(pattern) {
      const hasMetadata = await metadataTest(space, pattern)
      return remove(await filterWithPauses(await journal.entries(), ({ stub }) => hasMetadata(stub)))
    },
    resetJournal: () => journal.clear(),

    countRequests: async (pattern) => asCount(space, (await matching(pattern)).length),
    waitForRequests: async (given) => waitForRequests(space, wait.parse(given)),
    findRequests: async (pattern) => ({
      requests: await mapWithPauses(await matching(pattern), toLoggedRequest),
      requestJournalDisabled,
    }),
    findUnmatchedRequests: async () => ({
      requests: await mapWithPauses(await unmatchedEntries(space), toLoggedRequest),
      requestJournalDisabled,
    }),
  }
}

/** Newest first. */
export async function unmatchedEntries({ state }: Space): Promise<JournalEntry[]> {
  return (await state.journal.entries()).filter(({ stub }) => !stub).reverse()
}

/** For the entries of one call. It throws an AdminError where it would have to guess. */
function entryTest({ services }: Space, pattern: CompiledPattern): (entry: JournalEntry) => boolean {
  const search = new JournalSearch()
  const matches = (request: MockRequest): boolean => pattern.matches(request, services)
  return ({ request }) => search.examine(request, matches)
}

// Polling serves every store alike, and each round looks only at the entries that are new.
async function waitForRequests(
  space: Space,
  { pattern, count = 1, timeoutMillis = DEFAULT_WAIT_MILLIS }: Wait,
): Promise<RequestCount> {
  const { compiler, config, stopping } = space.engine
  const compiled = await compiler.compilePattern(pattern).catch(rethrowWithin('/pattern'))
  const isMatch = entryTest(space, compiled)
  const deadline = performance.now() + timeoutMillis
  let found = 0
  let lastSeen = 0
  for (;;) {
    const entries = await space.state.journal.entries(lastSeen)
    found += (await filterWithPauses(entries, isMatch)).length
    lastSeen = entries.at(-1)?.sequence ?? lastSeen
    if (found >= count || !config.journal || stopping.aborted || performance.now() >= deadline)
      return asCount(space, found)
    await sleep(POLL_MILLIS, undefined, { signal: stopping }).catch(() => {})
  }
}

async function asCount({ engine, state }: Space, count: number): Promise<RequestCount> {
  if (!engine.config.journal) return { count: -1, requestJournalDisabled: true }
  const droppedEntries = await state.journal.dropped()
  return { count, requestJournalDisabled: false, ...(droppedEntries > 0 && { droppedEntries }) }
}
