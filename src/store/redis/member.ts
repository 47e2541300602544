import { messageOf } from '../../model/errors.ts'
import { Bell } from './bell.ts'
import { SYNC } from './lua/membership.ts'
import type { Mirror } from './mirror.ts'
import type { Session } from './session.ts'
import { HEARTBEAT, LEASE } from './timing.ts'
import { unavailable } from './unavailable.ts'

/** A place in one of the queues that nodes take turns by. */
export interface Ticket {
  id: string
  /** Resolves when it is worth asking again whether the turn has come. */
  called(): Promise<void>
}

interface Waiter {
  isDone(): boolean
  resolve(): void
  reject(error: Error): void
}

/**
 * A node that has joined. It applies each change and acknowledges it, which renews its lease. A writer waits for
 * every node that has a lease, and a node without one catches up before it serves: so no node serves what is outdated.
 * News only makes this quick; the heartbeat finds out the same.
 */
export class Member {
  #applied: number
  /** Every node with a lease has applied this version. */
  #settled = 0
  #leaseEnd = 0
  #ticketCount = 0
  readonly #bell = new Bell()
  readonly #tickets = new Map<string, Bell>()
  readonly #waiters = new Set<Waiter>()

  /** @param version The version from which on the mirror needs the changes. */
  constructor(
    readonly session: Session,
    private readonly mirror: Mirror,
    version: number,
  ) {
    this.#applied = version
    session.onNews = (kind, subject) => this.#hear(kind, subject)
    void session.ended.then(() => {
      for (const bell of [this.#bell, ...this.#tickets.values()]) bell.ring()
      this.#tellWaiters()
    })
  }

  get hasLease(): boolean {
    return this.session.cause === undefined && performance.now() < this.#leaseEnd
  }

  /** Keeps the mirror up to date until the session ends. */
  async follow(): Promise<void> {
    try {
      for (;;) {
        // Counted from before the question, so that the lease ends here no later than it does in Redis.
        const askedAt = performance.now()
        const [settled, changes] = await this.session.run<[number, Buffer[]]>(SYNC, [this.#applied])
        for (const change of changes) {
          await this.mirror.replay(change.toString(), this.session)
          this.#applied++
        }
        this.#leaseEnd = askedAt + LEASE
        this.#settle(settled)
        if (changes.length === 0) await this.#bell.wait(HEARTBEAT)
      }
    } catch (error) {
      this.session.end(messageOf(error))
    }
  }

  leased(): Promise<void> {
    this.#bell.ring()
    return this.#until(() => this.hasLease)
  }

  /** Resolves once this node has applied a version. */
  reached(version: number): Promise<void> {
    if (version > this.#applied) this.#bell.ring()
    return this.#until(() => this.#applied >= version)
  }

  /** Resolves once no node can serve without it. */
  async settled(version: number): Promise<void> {
    await this.reached(version)
    await this.#until(() => this.#settled >= version)
  }

  async withTicket<T>(work: (ticket: Ticket) => Promise<T>): Promise<T> {
    const [id, bell] = [`${this.session.id}/${++this.#ticketCount}`, new Bell()]
    this.#tickets.set(id, bell)
    try {
      return await work({ id, called: () => bell.wait(HEARTBEAT) })
    } finally {
      this.#tickets.delete(id)
    }
  }

  #hear(kind: string, subject: string): void {
    if (kind === 'turn') this.#tickets.get(subject)?.ring()
    else if (kind === 'settled') this.#settle(Number(subject))
    else if (Number(subject) > this.#applied) this.#bell.ring()
  }

  #settle(version: number): void {
    this.#settled = Math.max(this.#settled, version)
    this.#tellWaiters()
  }

  #until(isDone: () => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      const waiter = { isDone, resolve, reject }
      this.#waiters.add(waiter)
      this.#tell(waiter)
    })
  }

  #tellWaiters(): void {
    for (const waiter of this.#waiters) this.#tell(waiter)
  }

  #tell(waiter: Waiter): void {
    if (waiter.isDone()) waiter.resolve()
    else if (this.session.cause !== undefined) waiter.reject(unavailable(this.session.cause))
    else return
    this.#waiters.delete(waiter)
  }
}
