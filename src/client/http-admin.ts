import { setTimeout as sleep } from 'node:timers/promises'
import { tryParseJson } from '../dialects/json/parse.ts'
import { printJson } from '../dialects/json/print.ts'
import type { JsonObject } from '../dialects/json/value.ts'
import type { Admin, JournalQuery, RequestCount, Scenario } from '../model/admin.ts'
import { AdminError } from '../model/errors.ts'
import type { Settings, Stub, StubImport, StubMapping } from '../model/mapping.ts'
import type { RecordingStatus, RecordResult, RecordSpec } from '../model/recording.ts'
import type { RequestPattern, ValuePattern } from '../model/request-pattern.ts'
import type { LoggedRequest, NearMiss, ServeEvent } from '../model/serve-event.ts'
import type { AdminCall, AdminConnection } from './admin-connection.ts'
import { filePath, idSegment, query, segment } from './admin-paths.ts'
import { refusalOf } from './refusal.ts'

type Wait = Parameters<Admin['waitForRequests']>[0]

const POLL_INTERVAL = 25
const DEFAULT_WAIT = 5000

/** `Admin` over HTTP, for a Stubwire or a WireMock. */
export class HttpAdmin implements Admin {
  readonly #connection: AdminConnection

  constructor(connection: AdminConnection) {
    this.#connection = connection
  }

  addStub(mapping: StubMapping): Promise<Stub> {
    return this.#ask('POST', '/mappings', mapping)
  }

  async editStub(id: string, mapping: StubMapping): Promise<Stub> {
    return this.#ask('PUT', `/mappings/${idSegment(id)}`, mapping)
  }

  async getStub(id: string): Promise<Stub> {
    return this.#ask('GET', `/mappings/${idSegment(id)}`)
  }

  listStubs(page: { limit?: number; offset?: number } = {}): ReturnType<Admin['listStubs']> {
    return this.#ask('GET', `/mappings${query(page)}`)
  }

  async removeStub(id: string): Promise<void> {
    return this.#tell('DELETE', `/mappings/${idSegment(id)}`)
  }

  removeEqualStub(mapping: StubMapping): Promise<void> {
    return this.#tell('POST', '/mappings/remove', mapping)
  }

  removeAllStubs(): Promise<void> {
    return this.#tell('DELETE', '/mappings')
  }

  importStubs({ mappings, importOptions }: StubImport): Promise<void> {
    // WireMock needs both options if it gets one.
    const defaults = { duplicatePolicy: 'OVERWRITE', deleteAllNotInImport: false }
    return this.#tell('POST', '/mappings/import', { mappings, importOptions: { ...defaults, ...importOptions } })
  }

  saveStubs(): Promise<void> {
    return this.#tell('POST', '/mappings/save')
  }

  findStubsByMetadata(pattern: ValuePattern): Promise<Stub[]> {
    return this.#askFor('mappings', 'POST', '/mappings/find-by-metadata', pattern)
  }

  removeStubsByMetadata(pattern: ValuePattern): Promise<void> {
    return this.#tell('POST', '/mappings/remove-by-metadata', pattern)
  }

  findUnusedStubs(): Promise<Stub[]> {
    return this.#askFor('mappings', 'GET', '/mappings/unmatched')
  }

  removeUnusedStubs(): Promise<void> {
    return this.#tell('DELETE', '/mappings/unmatched')
  }

  reset(): Promise<void> {
    return this.#tell('POST', '/reset')
  }

  listScenarios(): Promise<Scenario[]> {
    return this.#askFor('scenarios', 'GET', '/scenarios')
  }

  async setScenarioState(name: string, state?: string): Promise<void> {
    return this.#tell('PUT', `/scenarios/${segment(name)}/state`, state === undefined ? undefined : { state })
  }

  resetScenarios(): Promise<void> {
    return this.#tell('POST', '/scenarios/reset')
  }

  async listServeEvents({ since, unmatched, ...rest }: JournalQuery = {}): ReturnType<Admin['listServeEvents']> {
    const date = since === undefined ? undefined : new Date(since).toISOString()
    return this.#ask('GET', `/requests${query({ ...rest, since: date, unmatched: unmatched || undefined })}`)
  }

  async getServeEvent(id: string): Promise<ServeEvent> {
    return this.#ask('GET', `/requests/${idSegment(id)}`)
  }

  async removeServeEvent(id: string): Promise<void> {
    return this.#tell('DELETE', `/requests/${idSegment(id)}`)
  }

  removeServeEvents(pattern: RequestPattern): Promise<ServeEvent[]> {
    return this.#askFor('serveEvents', 'POST', '/requests/remove', pattern)
  }

  removeServeEventsByMetadata(pattern: ValuePattern): Promise<ServeEvent[]> {
    return this.#askFor('serveEvents', 'POST', '/requests/remove-by-metadata', pattern)
  }

  resetJournal(): Promise<void> {
    return this.#tell('DELETE', '/requests')
  }

  countRequests(pattern: RequestPattern): Promise<RequestCount> {
    return this.#ask('POST', '/requests/count', pattern)
  }

  async waitForRequests({ pattern, count = 1, timeoutMillis = DEFAULT_WAIT }: Wait): Promise<RequestCount> {
    const body = printJson({ pattern, count, timeoutMillis })
    try {
      return await this.#read({ method: 'POST', path: '/requests/wait', body, wait: timeoutMillis })
    } catch (error) {
      const lacksTheRoute = error instanceof AdminError && error.status === 404
      if (!lacksTheRoute) throw error
      return this.#poll({ pattern, count, timeoutMillis })
    }
  }

  findRequests(pattern: RequestPattern): ReturnType<Admin['findRequests']> {
    return this.#ask('POST', '/requests/find', pattern)
  }

  findUnmatchedRequests(): ReturnType<Admin['findUnmatchedRequests']> {
    return this.#ask('GET', '/requests/unmatched')
  }

  findNearMissesForUnmatched(): Promise<NearMiss[]> {
    return this.#askForNearMisses('GET', '/requests/unmatched/near-misses')
  }

  findNearMissesForRequest(request: Partial<LoggedRequest>): Promise<NearMiss[]> {
    return this.#askForNearMisses('POST', '/near-misses/request', request)
  }

  findNearMissesForPattern(pattern: RequestPattern): Promise<NearMiss[]> {
    return this.#askForNearMisses('POST', '/near-misses/request-pattern', pattern)
  }

  getSettings(): Promise<Settings> {
    return this.#askFor('settings', 'GET', '/settings')
  }

  updateSettings(settings: Settings): Promise<void> {
    return this.#tell('POST', '/settings', settings)
  }

  patchExtendedSettings(extended: JsonObject): Promise<void> {
    return this.#tell('PATCH', '/settings/extended', { extended })
  }

  listFiles(): Promise<string[]> {
    return this.#ask('GET', '/files')
  }

  async readFile(path: string): Promise<Buffer> {
    return this.#send({ method: 'GET', path: filePath(path) })
  }

  async writeFile(path: string, content: Buffer): Promise<void> {
    await this.#send({ method: 'PUT', path: filePath(path), body: content })
  }

  async removeFile(path: string): Promise<void> {
    return this.#tell('DELETE', filePath(path))
  }

  startRecording(spec: RecordSpec): Promise<void> {
    return this.#tell('POST', '/recordings/start', spec)
  }

  stopRecording(): Promise<RecordResult> {
    return this.#ask('POST', '/recordings/stop')
  }

  getRecordingStatus(): Promise<RecordingStatus> {
    return this.#askFor('status', 'GET', '/recordings/status')
  }

  takeSnapshot(spec: RecordSpec = {}): Promise<RecordResult> {
    return this.#ask('POST', '/recordings/snapshot', spec)
  }

  async #poll({ pattern, count, timeoutMillis }: Required<Wait>): Promise<RequestCount> {
    const deadline = performance.now() + timeoutMillis
    for (;;) {
      const found = await this.countRequests(pattern)
      if (found.count >= count || found.requestJournalDisabled || performance.now() >= deadline) return found
      await sleep(POLL_INTERVAL)
    }
  }

  async #tell(method: string, path: string, body?: object): Promise<void> {
    await this.#send({ method, path, body: body && printJson(body) })
  }

  async #ask<Answer>(method: string, path: string, body?: object): Promise<Answer> {
    return this.#read({ method, path, body: body && printJson(body) })
  }

  async #askFor<Answer>(member: string, method: string, path: string, body?: object): Promise<Answer> {
    return (await this.#ask<Record<string, Answer>>(method, path, body))[member] as Answer
  }

  async #askForNearMisses(method: string, path: string, body?: object): Promise<NearMiss[]> {
    const nearMisses = await this.#askFor<NearMiss[]>('nearMisses', method, path, body)
    // WireMock writes `0.0`, whose spelling the lossless parser would keep.
    for (const { matchResult } of nearMisses) matchResult.distance = Number(matchResult.distance)
    return nearMisses
  }

  async #read<Answer>(call: AdminCall): Promise<Answer> {
    const answer = tryParseJson((await this.#send(call)).toString(), 'strict')
    if (typeof answer === 'object' && answer !== null) return answer as Answer
    throw new Error(`${this.#connection.describe(call)} did not answer with JSON. Is that a Stubwire or a WireMock?`)
  }

  async #send(call: AdminCall): Promise<Buffer> {
    const reply = await this.#connection.send(call)
    if (reply.status >= 300) throw refusalOf(this.#connection.describe(call), reply)
    return reply.body
  }
}
