import type { Awaitable } from '../../model/response.ts'
import type { Log } from '../../model/services.ts'
import type { JournalBudget, NamespaceRecord, Replica, SpaceState, Store } from '../store.ts'
import { parseAddress } from './address.ts'
import { Layout } from './layout.ts'
import { Link } from './link.ts'
import type { SpaceCopy } from './mirror.ts'
import { RedisSpace } from './redis-space.ts'

export interface RedisStoreOptions {
  url: string
  /** What every key begins with. */
  prefix: string
  budget: JournalBudget
  log: Log
}

/** The state of a server that is one node among several, or that is to outlive its process. */
export class RedisStore implements Store {
  readonly shared = true
  readonly #link: Link
  readonly #budget: JournalBudget
  readonly #spaces = new WeakMap<SpaceCopy, RedisSpace>()

  constructor({ url, prefix, budget, log }: RedisStoreOptions) {
    const address = parseAddress(url)
    this.#link = new Link(address, new Layout(prefix, address.options.db ?? 0), log)
    this.#budget = budget
  }

  open(replica: Replica): Promise<void> {
    this.#link.mirror.replica = replica
    return this.#link.open()
  }

  space(name: string): SpaceState {
    const copy = this.#link.mirror.of(name)
    const space = this.#spaces.get(copy) ?? new RedisSpace(this.#link, copy, this.#budget)
    this.#spaces.set(copy, space)
    return space
  }

  useNamespace(name: string, now: number, limit: number): Awaitable<boolean> {
    return this.#link.namespaces.use(name, now, limit)
  }

  listNamespaces(): Promise<NamespaceRecord[]> {
    return this.#link.namespaces.list()
  }

  removeNamespace(name: string, unusedSince?: number): Promise<void> {
    return this.#link.namespaces.remove(name, unusedSince)
  }

  caughtUp(): Promise<void> | undefined {
    return this.#link.caughtUp()
  }

  outage(): string | undefined {
    return this.#link.outage
  }

  close(): Promise<void> {
    return this.#link.close()
  }
}
