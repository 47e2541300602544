import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { RequestRow, SpaceOverview, StubRow } from '../server/views.ts'
import type { Place } from './place.ts'

/** What every view has to work with. */
export interface Session {
  place: Place
  space: SpaceOverview
  /** Newest first. */
  requests: RequestRow[]
  stubs: StubRow[]
  /** Brings the lists up to date now. */
  refresh(): Promise<void>
  /** Does what the user asked for, and brings the lists up to date. A failure, or the text that it gives, is shown. */
  perform(work: () => Promise<unknown>): Promise<void>
}

export const SessionContext = createContext<Session | undefined>(undefined)

export function useSession(): Session {
  return useContext(SessionContext) as Session
}
