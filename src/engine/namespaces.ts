import { AdminError, messageOf } from '../model/errors.ts'
import type { NamespaceRecord } from '../store/store.ts'
import type { Engine } from './engine.ts'
import { Space } from './space.ts'

const VALID_NAME = /^(?!\.+$)[\w.~-]{1,128}$/
const LONGEST_SWEEP_INTERVAL = 60_000

export interface NamespaceSummary extends NamespaceRecord {
  /** How many stubs of its own it has. */
  stubs: number
}

/** The private servers within a server. Each comes to exist on first use, and goes when removed or left idle. */
export class Namespaces {
  readonly #spaces = new Map<string, Space>()
  #sweeper: NodeJS.Timeout | undefined

  constructor(private readonly engine: Engine) {}

  /** The namespace of that name, made if it is new. */
  async use(name: string): Promise<Space> {
    const { store, now, maxNamespaces } = this.engine.config
    checkName(name)
    if (await store.useNamespace(name, now(), maxNamespaces)) return this.replica(name)
    const detail = `there are ${maxNamespaces} already; delete those that are done with, or raise --max-namespaces`
    throw new AdminError(429, [{ code: 429, title: `The namespace ${name} cannot be made`, detail }])
  }

  async list(): Promise<NamespaceSummary[]> {
    const records = await this.engine.config.store.listNamespaces()
    return records
      .map((record) => ({ ...record, stubs: this.#spaces.get(record.name)?.stubs.size ?? 0 }))
      .sort((a, b) => (a.name < b.name ? -1 : 1))
  }

  async remove(name: string): Promise<void> {
    checkName(name)
    await this.engine.config.store.removeNamespace(name)
  }

  /** This node's copy of a namespace that the store knows. */
  replica(name: string): Space {
    const space = this.#spaces.get(name) ?? new Space(this.engine, name, this.engine.root)
    this.#spaces.set(name, space)
    this.#sweeper ??= this.#startSweeping()
    return space
  }

  /** Forgets this node's copy. */
  drop(name: string): void {
    this.#spaces.delete(name)
  }

  stop(): void {
    clearInterval(this.#sweeper)
  }

  #startSweeping(): NodeJS.Timeout | undefined {
    const { namespaceIdleTimeout, log } = this.engine.config
    if (namespaceIdleTimeout === 0 || this.engine.stopping.aborted) return undefined
    const sweep = (): Promise<void> =>
      this.#removeIdle().catch((error) => log.debug(`Idle namespaces were not removed: ${messageOf(error)}`))
    return setInterval(sweep, Math.min(namespaceIdleTimeout / 2, LONGEST_SWEEP_INTERVAL)).unref()
  }

  async #removeIdle(): Promise<void> {
    const { store, now, namespaceIdleTimeout, log } = this.engine.config
    for (const { name, lastUsedAt } of await store.listNamespaces()) {
      if (now() - lastUsedAt < namespaceIdleTimeout) continue
      // It may be used again, here or on another node, before its turn in this loop has come.
      await store.removeNamespace(name, lastUsedAt)
      if (!this.#spaces.has(name)) log.debug(`The namespace ${name} was idle and has been removed.`)
    }
  }
}

function checkName(name: string): void {
  if (VALID_NAME.test(name)) return
  const detail = `${JSON.stringify(name.slice(0, 200))} must be 1 to 128 letters, digits, dots, dashes, underscores or tildes`
  throw new AdminError(400, [{ code: 10, title: 'Invalid namespace name', detail }])
}
