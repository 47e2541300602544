import { randomUUID } from 'node:crypto'
import type { RequestCountRange } from '../dsl/counts.ts'
import {
  type MappingInput,
  type PatternInput,
  RESPONDER,
  toMapping,
  toRequestPattern,
  toResponseDefinition,
} from '../dsl/inputs.ts'
import { type SequenceOptions, toSequence } from '../dsl/sequence.ts'
import type { Admin } from '../model/admin.ts'
import type { Stub } from '../model/mapping.ts'
import type { LoggedRequest } from '../model/serve-event.ts'
import { type CallSite, callerOf, failAt } from './assertion.ts'
import type { Backend } from './backend.ts'
import { checkAllMatched, checkCount, JOURNAL_IS_OFF, type Verdict, type VerifyOptions } from './verification.ts'

/** A mock server, in this process or not: stub it, let your code call `url`, then verify what it received. */
export class MockApi {
  readonly #backend: Backend
  #stopped: Promise<void> | undefined

  /** @internal */
  constructor(backend: Backend) {
    this.#backend = backend
  }

  /** The base URL for the code under test, with no slash at its end. */
  get url(): string {
    return this.#backend.url
  }

  /** The whole admin API: scenarios, the journal, settings, files and recording. */
  get admin(): Admin {
    return this.#backend.admin
  }

  /** Adds a stub. Among stubs of the same priority, the newest that matches answers. */
  async stubFor(stub: MappingInput): Promise<Stub> {
    const { [RESPONDER]: respond, ...mapping } = toMapping(stub)
    if (!respond) return this.admin.addStub(mapping)
    if (!this.#backend.addResponder) {
      throw new TypeError(`A function cannot be sent to ${this.url}. Use a response template, or startServer().`)
    }
    return this.#backend.addResponder(mapping, async (request) => toResponseDefinition(await respond(request)))
  }

  /** Another name for `stubFor`. */
  givenThat(stub: MappingInput): Promise<Stub> {
    return this.stubFor(stub)
  }

  /** Adds stubs that answer one after another, each once. If one is refused, none stays. */
  async stubSequence(steps: readonly MappingInput[], { name, then }: SequenceOptions = {}): Promise<Stub[]> {
    const mappings = toSequence(steps, name ?? `sequence-${randomUUID()}`, then)
    if (name !== undefined && (await this.admin.listScenarios()).some((scenario) => scenario.name === name)) {
      throw new Error(`There is already a scenario named "${name}". Choose another name, or leave it out.`)
    }
    const added: Stub[] = []
    try {
      for (const mapping of mappings) added.push(await this.stubFor(mapping))
      return added
    } catch (error) {
      await Promise.allSettled(added.map((stub) => this.removeStub(stub)))
      throw error
    }
  }

  /** Removes a stub that `stubFor` returned, or the one with this id. */
  async removeStub(stub: Stub | string): Promise<void> {
    await this.admin.removeStub(typeof stub === 'string' ? stub : stub.id)
  }

  /** Rejects with an assertion error, which shows the closest requests, unless at least one request matches. */
  verify(pattern: PatternInput, options?: VerifyOptions): Promise<void>
  /** Rejects with an assertion error, which shows the closest requests, unless this many requests match. */
  verify(count: number | RequestCountRange, pattern: PatternInput, options?: VerifyOptions): Promise<void>
  async verify(...given: unknown[]): Promise<void> {
    const caller = callerOf(this.verify)
    const [count, pattern, options] = (isCount(given[0]) ? given : [undefined, ...given]) as [
      number | RequestCountRange | undefined,
      PatternInput,
      VerifyOptions?,
    ]
    if (isCount(options)) throw new TypeError('The count comes first: verify(count, pattern)')
    await enforce(await checkCount(this.admin, count, pattern, options), caller)
  }

  /** Rejects with an assertion error, which shows the closest stubs, if any request found no stub. */
  async verifyAllMatched(): Promise<void> {
    const caller = callerOf(this.verifyAllMatched)
    await enforce(await checkAllMatched(this.admin), caller)
  }

  /** The requests that match, oldest first. */
  async findAll(pattern: PatternInput): Promise<LoggedRequest[]> {
    return requestsOf(await this.admin.findRequests(toRequestPattern(pattern)))
  }

  /** The requests that found no stub, oldest first. */
  async findUnmatchedRequests(): Promise<LoggedRequest[]> {
    return requestsOf(await this.admin.findUnmatchedRequests()).toReversed()
  }

  /** Goes back to the stubs of the root folder, and clears the journal and the scenarios. It deletes no file. */
  resetAll(): Promise<void> {
    return this.admin.reset()
  }

  /** A private server within this one, with its own stubs, scenarios, journal and settings. Stopping it deletes it. */
  async namespace(name: string = randomUUID()): Promise<MockApi> {
    return new MockApi(await this.#backend.openNamespace(name))
  }

  /** Stops a server that was started here, or lets go of one that was connected to. It may be called again. */
  stop(): Promise<void> {
    this.#stopped ??= this.#backend.close()
    return this.#stopped
  }

  /** Lets `await using` call `stop`. */
  [Symbol.asyncDispose](): Promise<void> {
    return this.stop()
  }
}

function isCount(value: unknown): boolean {
  return typeof value === 'number' || (typeof value === 'object' && value !== null && 'min' in value)
}

async function enforce(verdict: Verdict, caller: CallSite): Promise<void> {
  if (!verdict.passed) await failAt(caller, { ...verdict, message: await verdict.explain() })
}

function requestsOf(found: { requests: LoggedRequest[]; requestJournalDisabled: boolean }): LoggedRequest[] {
  if (found.requestJournalDisabled) throw new Error(JOURNAL_IS_OFF)
  return found.requests
}
