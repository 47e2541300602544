import { StubIndex } from '../matching/stub-index.ts'
import type { MockRequest } from '../model/request.ts'
import type { InnerServices } from '../model/services.ts'
import { byPrecedence, type CompiledStub } from './compiled-stub.ts'

/** One space's own stubs: by id, by scenario, and indexed for matching. */
export class StubSet {
  readonly #byId = new Map<string, CompiledStub>()
  readonly #byScenario = new Map<string, Set<CompiledStub>>()
  readonly #index = new StubIndex<CompiledStub>()
  #newestAge = 0

  get size(): number {
    return this.#byId.size
  }

  get newestAge(): number {
    return this.#newestAge
  }

  get(id: string): CompiledStub | undefined {
    return this.#byId.get(id)
  }

  /** In no particular order. */
  values(): IterableIterator<CompiledStub> {
    return this.#byId.values()
  }

  /** By priority, then newest first. */
  list(): CompiledStub[] {
    return [...this.#byId.values()].sort(byPrecedence)
  }

  scenarioNames(): string[] {
    return [...this.#byScenario.keys()]
  }

  inScenario(name: string): ReadonlySet<CompiledStub> | undefined {
    return this.#byScenario.get(name)
  }

  find(
    request: MockRequest,
    services: InnerServices,
    accept: (stub: CompiledStub) => boolean,
  ): CompiledStub | undefined {
    return this.#index.find(request, services, accept)
  }

  /** Adds the stub, in place of any with its id. */
  put(stub: CompiledStub): void {
    const { id, scenarioName } = stub.mapping
    this.remove(id)
    this.#byId.set(id, stub)
    this.#index.add(stub)
    this.#newestAge = Math.max(this.#newestAge, stub.age)
    if (scenarioName === undefined) return
    this.#byScenario.set(scenarioName, (this.#byScenario.get(scenarioName) ?? new Set<CompiledStub>()).add(stub))
  }

  remove(id: string): void {
    const stub = this.#byId.get(id)
    if (!stub) return
    this.#byId.delete(id)
    this.#index.remove(stub)
    const { scenarioName } = stub.mapping
    if (scenarioName === undefined) return
    const members = this.#byScenario.get(scenarioName)
    members?.delete(stub)
    if (members?.size === 0) this.#byScenario.delete(scenarioName)
  }
}
