import { STARTED } from '../model/mapping.ts'
import { MemoryBodyFiles } from './memory-body-files.ts'
import { MemoryJournal } from './memory-journal.ts'
import {
  type JournalBudget,
  moveOf,
  type NamespaceRecord,
  type Replica,
  type ScenarioMember,
  type ScenarioStates,
  type SpaceState,
  type StateOf,
  type Store,
} from './store.ts'
import { Turns } from './turns.ts'

/** The state of a server that stands alone. */
export class MemoryStore implements Store {
  readonly shared = false
  readonly #spaces = new Map<string, SpaceState>()
  readonly #namespaces = new Map<string, NamespaceRecord>()
  #replica: Replica | undefined

  constructor(private readonly budget: JournalBudget) {}

  async open(replica: Replica): Promise<void> {
    this.#replica = replica
  }

  space(name: string): SpaceState {
    const state = this.#spaces.get(name) ?? this.#newSpace(name)
    this.#spaces.set(name, state)
    return state
  }

  useNamespace(name: string, now: number, limit: number): boolean {
    const record = this.#namespaces.get(name)
    if (record) record.lastUsedAt = now
    else if (this.#namespaces.size >= limit) return false
    else this.#namespaces.set(name, { name, createdAt: now, lastUsedAt: now })
    return true
  }

  async listNamespaces(): Promise<NamespaceRecord[]> {
    return [...this.#namespaces.values()].map((record) => ({ ...record }))
  }

  async removeNamespace(name: string, unusedSince = Number.POSITIVE_INFINITY): Promise<void> {
    if ((this.#namespaces.get(name)?.lastUsedAt ?? unusedSince) > unusedSince) return
    this.#namespaces.delete(name)
    this.#spaces.delete(name)
    this.#replica?.drop(name)
  }

  caughtUp(): undefined {}

  outage(): undefined {}

  async close(): Promise<void> {}

  #newSpace(name: string): SpaceState {
    const turns = new Turns()
    const state: SpaceState = {
      exclusively: (work) => turns.take(work),
      commit: async (change) => {
        // A write that was still under way when its namespace was removed must not bring it back.
        if (this.#spaces.get(name) === state) await this.#replica?.apply(name, change)
      },
      scenarios: new MemoryScenarios(),
      journal: new MemoryJournal({ ...this.budget, onFull: () => this.budget.onFull(name) }),
      recording: new MemoryJournal(),
      files: new MemoryBodyFiles(),
    }
    return state
  }
}

/** A step is atomic here because nothing is awaited between reading a state and moving it. */
class MemoryScenarios implements ScenarioStates {
  readonly #states = new Map<string, string>()

  readonly lastSeen: StateOf = (name) => this.#states.get(name) ?? STARTED

  step<T extends ScenarioMember>(pick: (stateOf: StateOf) => T | undefined): T | undefined {
    const picked = pick(this.lastSeen)
    const move = moveOf(picked)
    if (move) this.#states.set(...move)
    return picked
  }

  async current(): Promise<StateOf> {
    return this.lastSeen
  }

  async set(name: string, state: string): Promise<void> {
    this.#states.set(name, state)
  }

  async reset(names: readonly string[] = [...this.#states.keys()]): Promise<void> {
    for (const name of names) this.#states.delete(name)
  }
}
