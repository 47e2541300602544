import { api } from './api.ts'
import type { JournalNews, Overview, RequestRow, StubRow } from './views.ts'

const PAUSE_MILLIS = 500
/** The pause is at least this many times as long as the last look took, which spares a server under load. */
const PAUSE_FACTOR = 4
const LONGEST_PAUSE_MILLIS = 5000
const THOROUGH_MILLIS = 15_000

/** The server, as last seen. */
export interface Live {
  overview?: Overview
  /** Newest first. */
  requests: RequestRow[]
  stubs: StubRow[]
  /** Why the last look failed, if it did. */
  outage?: string
}

export const NOTHING_SEEN: Live = { requests: [], stubs: [] }

/** Keeps a copy of the server's lists up to date, by asking for what has changed while the page is visible. */
export class Feed {
  #live = NOTHING_SEEN
  #turn = Promise.resolve()
  #timer: number | undefined
  #thoroughAt = 0

  constructor(private readonly onChange: (live: Live) => void) {
    document.addEventListener('visibilitychange', () => document.hidden || this.refresh())
  }

  /** Looks at once. It never fails. */
  readonly refresh = (): Promise<void> => {
    this.#turn = this.#turn.then(() => this.#look())
    return this.#turn
  }

  async #look(): Promise<void> {
    const startedAt = performance.now()
    const isThorough = startedAt - this.#thoroughAt > THOROUGH_MILLIS
    if (isThorough) this.#thoroughAt = startedAt
    this.#live = await advance(this.#live, isThorough).catch((error: Error) => ({
      ...this.#live,
      outage: error.message,
    }))
    this.onChange(this.#live)
    const pause = Math.min(Math.max(PAUSE_MILLIS, PAUSE_FACTOR * (performance.now() - startedAt)), LONGEST_PAUSE_MILLIS)
    clearTimeout(this.#timer)
    this.#timer = window.setTimeout(() => document.hidden || this.refresh(), pause)
  }
}

async function advance(before: Live, isThorough: boolean): Promise<Live> {
  const overview = await api.overview(before.requests[0], isThorough)
  const { space } = overview
  if (!space) return { ...NOTHING_SEEN, overview }
  return {
    overview,
    requests: space.journal ? withNews(before.requests, space.journal) : [],
    stubs: space.stubsRevision === before.overview?.space?.stubsRevision ? before.stubs : await api.stubs(),
  }
}

/** The same list if nothing has changed, so that nothing is worked out from it again. */
function withNews(rows: RequestRow[], { kept, added }: JournalNews): RequestRow[] {
  let remaining = rows
  if (kept) {
    // Rows and ranges are both in order, so they are walked together.
    let at = kept.length - 1
    remaining = rows.filter(({ sequence }) => {
      while (sequence < (kept[at]?.[0] ?? 0)) at--
      return sequence <= (kept[at]?.[1] ?? 0)
    })
  }
  return added.length === 0 && remaining.length === rows.length ? rows : added.toReversed().concat(remaining)
}
