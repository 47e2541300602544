import type { Awaitable } from '../../model/response.ts'
import type { NamespaceRecord } from '../store.ts'
import { encodeAnnouncement } from './codec.ts'
import type { Link } from './link.ts'
import { LIST_NAMESPACES, REMOVE_NAMESPACE, USE_NAMESPACE } from './lua/changes.ts'
import type { Session } from './session.ts'

/** Redis hears of a use of a namespace at most this often from each node, in milliseconds. */
const USE_PRECISION = 100

/** The list of namespaces, with their limit and their last uses, as all nodes share it. */
export class RedisNamespaces {
  /** Uses during an outage, which Redis has yet to hear of. */
  readonly #unreported = new Map<string, { now: number; limit: number }>()

  constructor(private readonly link: Link) {}

  use(name: string, now: number, limit: number): Awaitable<boolean> {
    const usedAt = this.link.mirror.spaces.get(name)?.usedAt
    const isNoted = usedAt !== undefined && Math.abs(now - usedAt) < USE_PRECISION && !this.link.caughtUp()
    return isNoted || this.#use(name, now, limit)
  }

  async list(): Promise<NamespaceRecord[]> {
    const { session } = await this.link.member()
    return (await session.run<Buffer[][]>(LIST_NAMESPACES)).map((row) => {
      const [name = '', createdAt, lastUsedAt] = row.map(String)
      return { name, createdAt: Number(createdAt), lastUsedAt: Number(lastUsedAt) }
    })
  }

  async remove(name: string, unusedSince?: number): Promise<void> {
    const member = await this.link.member()
    const args = [name, encodeAnnouncement({ kind: 'removed', space: name }), unusedSince ?? '']
    await member.settled(await member.session.run<number>(REMOVE_NAMESPACE, args))
  }

  /** Tells Redis of the namespaces that were used, or made, while it was away. */
  async report(session: Session): Promise<void> {
    for (const [name, { now, limit }] of this.#unreported) {
      await note(session, name, now, limit)
      this.#unreported.delete(name)
    }
  }

  async #use(name: string, now: number, limit: number): Promise<boolean> {
    for (;;) {
      await this.link.caughtUp()
      if (this.link.isAway) return this.#useAlone(name, now, limit)
      // A failure ends the session, which leads to another or to an outage.
      const isAdmitted = await this.#useShared(name, now, limit).catch(() => undefined)
      if (isAdmitted !== undefined) return isAdmitted
    }
  }

  /** Undefined if another node has removed the namespace again already. */
  async #useShared(name: string, now: number, limit: number): Promise<boolean | undefined> {
    const { spaces } = this.link.mirror
    const member = await this.link.member()
    const known = spaces.get(name)
    // The requests that follow this one need not wait too.
    if (known?.usedAt !== undefined) known.usedAt = now
    const version = await note(member.session, name, now, limit)
    if (version === null) return false
    await member.reached(version)
    const copy = spaces.get(name)
    if (!copy) return undefined
    copy.usedAt = now
    return true
  }

  #useAlone(name: string, now: number, limit: number): boolean {
    const { mirror } = this.link
    const others = mirror.spaces.size - 1
    if (!mirror.spaces.has(name) && others >= limit) return false
    mirror.of(name).createdAt ??= now
    this.#unreported.set(name, { now, limit })
    return true
  }
}

function note(session: Session, name: string, now: number, limit: number): Promise<number | null> {
  return session.run(USE_NAMESPACE, [name, encodeAnnouncement({ kind: 'made', space: name, at: now }), now, limit])
}
