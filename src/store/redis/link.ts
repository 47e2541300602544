import { messageOf, SetupError } from '../../model/errors.ts'
import type { Log } from '../../model/services.ts'
import type { Address } from './address.ts'
import { Bell } from './bell.ts'
import { FORMAT, type Layout } from './layout.ts'
import { FOUND, JOIN, LEAVE } from './lua/membership.ts'
import { Member } from './member.ts'
import { Mirror } from './mirror.ts'
import { Outbox } from './outbox.ts'
import { RedisNamespaces } from './redis-namespaces.ts'
import { Session } from './session.ts'
import { loadSnapshot, snapshotOf } from './snapshot.ts'
import { RETRY_PAUSE } from './timing.ts'
import { unavailable } from './unavailable.ts'

const STOPPED = 'the server has stopped'

/**
 * A node's tie to Redis, through one session after another. When one ends, callers wait for the first attempt at the
 * next, so a dropped connection goes unnoticed. Only if that fails is there an outage, during which nobody waits.
 */
export class Link {
  readonly mirror = new Mirror()
  readonly namespaces = new RedisNamespaces(this)
  readonly outbox: Outbox
  readonly #retry = new Bell()
  #session: Session | undefined
  #member: Member | undefined
  /** The id under which Redis may still expect acknowledgements from this node. */
  #joinedAs = ''
  #following: Promise<void> | undefined
  #outage: string | undefined
  /** Resolves once the end of the member's session has led to another member, or to an outage. */
  #succession: Promise<void> = Promise.resolve()
  #isClosed = false

  constructor(
    private readonly address: Address,
    readonly layout: Layout,
    private readonly log: Log,
  ) {
    this.outbox = new Outbox(log)
  }

  /** Whether it is no use to wait for Redis just now. */
  get isAway(): boolean {
    return this.#outage !== undefined || !this.#member
  }

  get outage(): string | undefined {
    return this.#outage ?? (this.#member?.hasLease ? undefined : `This node is catching up with ${this.address.label}`)
  }

  /** Throws a `SetupError` if Redis cannot be used now. */
  async open(): Promise<void> {
    const cause = await this.#attempt()
    if (cause !== undefined) throw new SetupError(cause)
  }

  /** Undefined if the mirror may be served from: it is current, or there is an outage. It never fails. */
  caughtUp(): Promise<void> | undefined {
    const member = this.isAway ? undefined : this.#member
    if (!member || member.hasLease) return undefined
    const succession = this.#succession
    return member.leased().catch(() => succession)
  }

  /** The member, with its mirror current. Rejects with a 503 `AdminError` during an outage. */
  async member(): Promise<Member> {
    await this.caughtUp()
    if (this.isAway) throw unavailable(this.outage as string)
    return this.#member as Member
  }

  async close(): Promise<void> {
    await this.outbox.flush()
    this.#isClosed = true
    // The others would otherwise wait for the lease to run out.
    if (!this.isAway) await this.#member?.session.run(LEAVE).catch(() => {})
    this.#declareOutage(STOPPED)
    this.#session?.end(STOPPED)
    this.#retry.ring()
  }

  /** Tries once to become a member, and gives the cause if it cannot. */
  async #attempt(): Promise<string | undefined> {
    await this.#following
    if (this.#isClosed) return STOPPED
    const session = new Session(this.address, this.layout)
    this.#session = session
    try {
      const member = await this.#join(session)
      if (session.cause !== undefined) return session.cause
      this.#member = member
      this.#outage = undefined
      this.#succession = session.ended.then((cause) => this.#succeed(session, cause))
      return undefined
    } catch (error) {
      session.end(messageOf(error))
      return session.cause
    }
  }

  async #join(session: Session): Promise<Member> {
    await session.connect()
    await this.#checkData(session)
    const version = await session.run<number>(JOIN, [this.#joinedAs])
    this.#joinedAs = session.id
    await this.namespaces.report(session)
    await loadSnapshot(this.mirror, session)
    const member = new Member(session, this.mirror, version)
    this.#following = member.follow()
    await member.leased()
    await this.outbox.resume(session)
    await this.namespaces.report(session)
    return member
  }

  async #checkData(session: Session): Promise<void> {
    const { meta, prefix } = this.layout
    const format = await session.ask((redis) => redis.hget(meta, 'format'))
    if (format === null) {
      const isFounder = await session.run<number>(FOUND, snapshotOf(this.mirror, this.layout))
      if (isFounder && this.#member)
        this.log.warn(`${this.address.label} had lost its data; this node has put its copy back.`)
    } else if (format !== String(FORMAT)) {
      throw new Error(
        `the data under the prefix ${prefix} has format ${format}, and this release of Stubwire reads up to format ${FORMAT}. ` +
          'Upgrade Stubwire, or choose another --store-prefix.',
      )
    }
  }

  async #succeed(ended: Session, cause: string): Promise<void> {
    const failure = ended.wasSilent ? cause : await this.#attempt()
    if (failure === undefined) return
    this.#declareOutage(failure)
    if (this.#isClosed) return
    this.log.warn(`${failure}. Until it is back, only stubs without a scenario are served.`)
    void this.#recover()
  }

  async #recover(): Promise<void> {
    for (;;) {
      await this.#retry.wait(RETRY_PAUSE)
      const failure = await this.#attempt()
      if (this.#isClosed) return
      if (failure === undefined) return this.log.info(`${this.address.label} is back, and this node has caught up.`)
      this.#declareOutage(failure)
    }
  }

  #declareOutage(cause: string): void {
    this.#outage = cause
    this.outbox.suspend()
  }
}
