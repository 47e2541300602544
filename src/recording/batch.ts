import { createHash, randomUUID } from 'node:crypto'
import { STARTED, type Stub } from '../model/mapping.ts'
import type { RecordSpec } from '../model/recording.ts'
import { pathWords } from './names.ts'
import { type ExtractedBody, extractBody } from './recorded-response.ts'
import { pathOf, patternKey } from './repeats.ts'

export const DUPLICATE_POLICIES = ['overwrite', 'ignore', 'create_new', 'create_scenarios'] as const

/** What becomes of a recorded stub whose request pattern equals that of an earlier stub. */
export type DuplicatePolicy = (typeof DUPLICATE_POLICIES)[number]

/** What one more recorded stub asks to be saved. */
export interface Addition {
  /** The stub, which may have taken the id of one that it replaces. */
  stub: Stub
  file?: ExtractedBody
  /** An earlier stub of the batch that has changed with it. */
  revised?: Stub
}

/** The stubs of one recording, as they come. It applies the duplicate policy, and holds no extracted body. */
export class Batch {
  readonly #id = randomUUID().slice(0, 8)
  readonly #existingIds: ReadonlyMap<string, string>
  readonly #latest = new Map<string, { stub: Stub; count: number }>()

  /** @param existing The stubs from before the recording, in the order in which they are tried. */
  constructor(
    private readonly policy: DuplicatePolicy,
    private readonly criteria: RecordSpec['extractBodyCriteria'],
    existing: readonly Stub[] = [],
  ) {
    // A proxy stub is how the exchange came about, not an earlier record of it.
    const answering = existing.filter(({ response }) => response.proxyBaseUrl === undefined)
    this.#existingIds = new Map(answering.reverse().map(({ request, id }) => [patternKey(request), id]))
  }

  /** Undefined for a stub that is dropped. */
  add(recorded: Stub): Addition | undefined {
    const key = patternKey(recorded.request)
    const latest = this.#latest.get(key)
    const twinId = latest?.stub.id ?? this.#existingIds.get(key)
    if (twinId !== undefined && this.policy === 'ignore') return undefined

    const id = this.policy === 'overwrite' ? (twinId ?? recorded.id) : recorded.id
    const count = (latest?.count ?? 0) + 1
    const placed = { ...recorded, id, uuid: id }
    const { stub, revised } =
      latest && this.policy === 'create_scenarios' ? this.#asStep(count, latest.stub, placed, key) : { stub: placed }
    const extracted = extractBody(stub, this.criteria)
    this.#latest.set(key, { stub: extracted.stub, count })
    return { ...extracted, revised }
  }

  /** Forgets a stub that could not be saved, so that the next one with its pattern starts afresh. */
  forget({ request }: Stub): void {
    this.#latest.delete(patternKey(request))
  }

  #asStep(step: number, previous: Stub, stub: Stub, key: string): Addition {
    const { request } = stub
    const method = typeof request.method === 'string' ? request.method : 'ANY'
    const hash = createHash('sha256').update(key).digest('hex').slice(0, 8)
    const scenarioName = `scenario-${method}-${pathWords(pathOf(request))}-${this.#id}-${hash}`
    const state = `step-${step}-${scenarioName}`
    const { requiredScenarioState = STARTED } = previous
    return {
      stub: { ...stub, scenarioName, requiredScenarioState: state },
      revised: { ...previous, scenarioName, requiredScenarioState, newScenarioState: state },
    }
  }
}
