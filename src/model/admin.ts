import type { JsonObject } from '../dialects/json/value.ts'
import type { Settings, Stub, StubImport, StubMapping } from './mapping.ts'
import type { RecordingStatus, RecordResult, RecordSpec } from './recording.ts'
import type { RequestPattern, ValuePattern } from './request-pattern.ts'
import type { LoggedRequest, NearMiss, ServeEvent } from './serve-event.ts'

/** A scenario, its current state, and the stubs that belong to it. */
export interface Scenario {
  id: string
  name: string
  state: string
  possibleStates: string[]
  mappings: Stub[]
}

/** Which entries of the journal to list. */
export interface JournalQuery {
  limit?: number
  /** Only entries after this moment, in epoch milliseconds. */
  since?: number
  unmatched?: boolean
  /** Only entries served by the stub with this id. */
  matchingStub?: string
}

/** How many requests in the journal match a pattern. */
export interface RequestCount {
  /** -1 when the journal is off. */
  count: number
  requestJournalDisabled: boolean
  /** How many entries the journal's budget has pushed out since the last reset; left out when none. */
  droppedEntries?: number
}

/**
 * All that can be done to a server, in process or over HTTP. Arguments and results are plain data in the admin API's
 * shapes. Every argument is checked; a refusal is an `AdminError`, with status 404 for an id that is not there.
 */
export interface Admin {
  addStub(mapping: StubMapping): Promise<Stub>
  /** Replaces a stub, which keeps its place among stubs of the same priority. */
  editStub(id: string, mapping: StubMapping): Promise<Stub>
  getStub(id: string): Promise<Stub>
  /** By priority, then newest first. */
  listStubs(page?: { limit?: number; offset?: number }): Promise<{ mappings: Stub[]; meta: { total: number } }>
  removeStub(id: string): Promise<void>
  /** Removes the stub with the mapping's id, or else one with an equal request pattern. */
  removeEqualStub(mapping: StubMapping): Promise<void>
  /** Removes every stub, and deletes the files that they were loaded from. */
  removeAllStubs(): Promise<void>
  importStubs(stubs: StubImport): Promise<void>
  /** Marks every stub persistent and writes it to `mappings/`. */
  saveStubs(): Promise<void>
  findStubsByMetadata(pattern: ValuePattern): Promise<Stub[]>
  removeStubsByMetadata(pattern: ValuePattern): Promise<void>
  /** The stubs that no entry of the journal names. */
  findUnusedStubs(): Promise<Stub[]>
  removeUnusedStubs(): Promise<void>
  /** Goes back to the stubs of the root folder, and clears the journal and the scenarios. Settings stay. */
  reset(): Promise<void>

  listScenarios(): Promise<Scenario[]>
  /** Without a state, the scenario starts again. */
  setScenarioState(name: string, state?: string): Promise<void>
  resetScenarios(): Promise<void>

  /** Newest first. */
  listServeEvents(
    query?: JournalQuery,
  ): Promise<{ requests: ServeEvent[]; meta: { total: number }; requestJournalDisabled: boolean }>
  getServeEvent(id: string): Promise<ServeEvent>
  removeServeEvent(id: string): Promise<void>
  removeServeEvents(pattern: RequestPattern): Promise<ServeEvent[]>
  removeServeEventsByMetadata(pattern: ValuePattern): Promise<ServeEvent[]>
  resetJournal(): Promise<void>
  countRequests(pattern: RequestPattern): Promise<RequestCount>
  /** Answers once at least `count` requests match (default 1), or the time is up. */
  waitForRequests(wait: { pattern: RequestPattern; count?: number; timeoutMillis?: number }): Promise<RequestCount>
  /** Oldest first. */
  findRequests(pattern: RequestPattern): Promise<{ requests: LoggedRequest[]; requestJournalDisabled: boolean }>
  /** Newest first. */
  findUnmatchedRequests(): Promise<{ requests: LoggedRequest[]; requestJournalDisabled: boolean }>

  /** For each unmatched request, the closest stubs. */
  findNearMissesForUnmatched(): Promise<NearMiss[]>
  /** The stubs closest to a request. */
  findNearMissesForRequest(request: Partial<LoggedRequest>): Promise<NearMiss[]>
  /** The requests closest to a pattern. */
  findNearMissesForPattern(pattern: RequestPattern): Promise<NearMiss[]>

  getSettings(): Promise<Settings>
  /** Replaces the settings as a whole. */
  updateSettings(settings: Settings): Promise<void>
  /** Replaces the named blocks of `settings.extended` and keeps the others. */
  patchExtendedSettings(extended: JsonObject): Promise<void>

  /** The paths under `__files`, sorted. */
  listFiles(): Promise<string[]>
  readFile(path: string): Promise<Buffer>
  writeFile(path: string, content: Buffer): Promise<void>
  removeFile(path: string): Promise<void>

  startRecording(spec: RecordSpec): Promise<void>
  stopRecording(): Promise<RecordResult>
  getRecordingStatus(): Promise<RecordingStatus>
  /** Turns the proxied exchanges of the journal into stubs. */
  takeSnapshot(spec?: RecordSpec): Promise<RecordResult>
}
