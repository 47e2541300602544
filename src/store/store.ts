import type { JsonObject } from '../dialects/json/value.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import type { Stub, StubOrigin } from '../model/mapping.ts'
import type { Awaitable } from '../model/response.ts'
import type { BodyFileStore } from './body-files.ts'

/** The name of the space that is not a namespace. */
export const ROOT = ''

/**
 * Where a server's state lives: in its own memory, or in Redis, shared with other nodes. Stubs and documents are read
 * on every request, so each node keeps a replica of them; the rest is read from the store when it is needed.
 */
export interface Store {
  /** Whether other nodes, or earlier runs, use the same state. */
  readonly shared: boolean
  /** Brings `replica` up to date, and keeps it so. */
  open(replica: Replica): Promise<void>
  /** The state of the root or of one namespace. */
  space(name: string): SpaceState
  /** Notes a use of a namespace, making it if it is new. False if there are `limit` others already. */
  useNamespace(name: string, now: number, limit: number): Awaitable<boolean>
  listNamespaces(): Promise<NamespaceRecord[]>
  /** Drops a namespace and all of its state, on every node; with `unusedSince`, only if it has had no later use. */
  removeNamespace(name: string, unusedSince?: number): Promise<void>
  /** Gives a promise if the replica may be behind, as after a pause of this process. Await it before reading. */
  caughtUp(): Promise<void> | undefined
  /** Why the store cannot be used just now, if it cannot. Calls that need it then fail with a 503 `AdminError`. */
  outage(): string | undefined
  close(): Promise<void>
}

/** A node's own copy of the stubs and documents. */
export interface Replica {
  apply(space: string, update: Update): Promise<void>
  drop(space: string): void
}

/** One atomic change to a space. Removals come first. */
export interface Change {
  remove?: string[]
  /** Stubs to add, or to replace by id. */
  put?: StoredStub[]
  /** Small named documents to replace, such as the settings. */
  documents?: Record<string, JsonObject>
}

/** What a replica takes in: a change, or the difference from a store that it has been cut off from. */
export interface Update extends Change {
  removeDocuments?: string[]
}

export interface StoredStub {
  mapping: Stub
  /** Higher is newer. An edit keeps it. */
  age: number
  origin?: StubOrigin | undefined
}

export interface NamespaceRecord {
  name: string
  /** In epoch milliseconds. */
  createdAt: number
  lastUsedAt: number
}

export interface SpaceState {
  /** Runs `work` while no other such work runs on this space, on any node, with the replica up to date. Not re-entrant. */
  exclusively<T>(work: () => Promise<T>): Promise<T>
  /** Resolves once every node's replica has the change. This node's gets the very objects that are passed here. */
  commit(change: Change): Promise<void>
  readonly scenarios: ScenarioStates
  readonly journal: Journal
  /** The exchanges of a recording in progress: a journal with no budget. */
  readonly recording: Journal
  /** Body files that were uploaded and do not go to disk. */
  readonly files: BodyFileStore
}

export type StateOf = (scenarioName: string) => string

export interface ScenarioStates {
  /**
   * Picks a stub by the scenarios' states and moves its scenario on, as one atomic act.
   * `pick` runs again if a state that it read has changed meanwhile.
   */
  step<T extends ScenarioMember>(pick: (stateOf: StateOf) => T | undefined): Awaitable<T | undefined>
  /** The states as this node last saw them. */
  readonly lastSeen: StateOf
  /** The states as they are now. */
  current(): Promise<StateOf>
  set(name: string, state: string): Promise<void>
  /** Sends the named scenarios, or all of them, back to their start. */
  reset(names?: readonly string[]): Promise<void>
}

/** A stub as its scenario sees it. */
export interface ScenarioMember {
  /** Undefined for a stub that is in no scenario. */
  readonly scenario: { name: string; requiredState: string | undefined; newState: string | undefined } | undefined
}

/** The scenario that serving this stub moves, and the state that it moves to. */
export function moveOf(stub: ScenarioMember | undefined): [name: string, state: string] | undefined {
  const scenario = stub?.scenario
  return scenario?.newState === undefined ? undefined : [scenario.name, scenario.newState]
}

/** How much a journal holds before it drops its oldest entries. */
export interface JournalBudget {
  maxEntries: number
  maxBytes: number
  /** Told when a journal first drops an entry after a reset. */
  onFull(space: string): void
}

export interface Journal {
  /** Gives the entry its `sequence`. Once this has resolved, every node sees the entry. It never fails. */
  add(entry: JournalEntry): Awaitable<void>
  /** Completes an entry that this node added. It never fails. */
  update(entry: JournalEntry, changes: Partial<JournalEntry>): Awaitable<void>
  /** Oldest first; with `after`, only those of a higher `sequence`. */
  entries(after?: number): Promise<JournalEntry[]>
  remove(entries: readonly JournalEntry[]): Promise<void>
  clear(): Promise<void>
  /** How many entries the budget has pushed out since the last `clear`. */
  dropped(): Promise<number>
}

// Measured: what the objects of an entry take beside its text and bodies.
const ENTRY_OVERHEAD = 600

/** What an entry counts for against a journal's budget. */
export function weightOf({ request, responseBytes }: JournalEntry): number {
  let bytes = ENTRY_OVERHEAD + request.url.length + request.body.length + responseBytes
  for (const text of request.headers.raw) bytes += text.length
  return bytes
}
