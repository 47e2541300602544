import { randomUUID } from 'node:crypto'
import type { Change, JournalBudget, SpaceState } from '../store.ts'
import { Turns } from '../turns.ts'
import { encodeAnnouncement, encodeDocuments, encodeStub } from './codec.ts'
import type { Link } from './link.ts'
import { COMMIT } from './lua/changes.ts'
import { LOCK, UNLOCK } from './lua/queues.ts'
import { each } from './lua/script.ts'
import type { Member, Ticket } from './member.ts'
import type { SpaceCopy } from './mirror.ts'
import { RedisFiles } from './redis-files.ts'
import { RedisJournal } from './redis-journal.ts'
import { RedisScenarios } from './redis-scenarios.ts'
import { unavailable } from './unavailable.ts'

/** The state of the root or of one namespace, in Redis. */
export class RedisSpace implements SpaceState {
  readonly scenarios: RedisScenarios
  readonly journal: RedisJournal
  readonly recording: RedisJournal
  readonly files: RedisFiles
  readonly #turns = new Turns()
  /** While this node has the lock. A commit shows the ticket, so that one from a node that has lost it is refused. */
  #lock: { member: Member; ticket: Ticket } | undefined

  constructor(
    private readonly link: Link,
    private readonly copy: SpaceCopy,
    budget: JournalBudget,
  ) {
    this.scenarios = new RedisScenarios(link, copy)
    this.journal = new RedisJournal(link, copy, 'journal', budget)
    this.recording = new RedisJournal(link, copy, 'recording')
    this.files = new RedisFiles(link, copy)
  }

  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return this.#turns.take(async () => {
      const member = await this.link.member()
      return member.withTicket(async (ticket) => {
        await this.#acquire(member, ticket)
        this.#lock = { member, ticket }
        try {
          return await work()
        } finally {
          this.#lock = undefined
          // If this fails, the session is over, and its tickets with it.
          member.session.run(UNLOCK, [this.copy.name, ticket.id]).catch(() => {})
        }
      })
    })
  }

  async commit(change: Change): Promise<void> {
    const lock = this.#lock
    const member = lock?.member ?? (await this.link.member())
    if (this.copy.isDropped) return
    const { remove = [], put = [] } = change
    const [space, id, documents] = [this.copy.name, randomUUID(), encodeDocuments(change)]
    const head = encodeAnnouncement({ kind: 'commit', space, id, remove, documents: documents.map(([name]) => name) })
    const stubs = each(put.map((stub) => [stub.mapping.id, encodeStub(stub)]))
    const args = [space, lock?.ticket.id ?? '', head, ...each(remove), ...each(documents), ...stubs]
    this.link.mirror.ownChanges.set(id, change)
    try {
      const version = await member.session.run<number | null>(COMMIT, args)
      if (version === null)
        throw unavailable('this call lost its turn to write, as its node stalled or its namespace was removed')
      await member.settled(version)
    } finally {
      this.link.mirror.ownChanges.delete(id)
    }
  }

  async #acquire(member: Member, ticket: Ticket): Promise<void> {
    for (;;) {
      const version = await member.session.run<number | null>(LOCK, [this.copy.name, ticket.id])
      if (version !== null) return member.reached(version)
      await ticket.called()
    }
  }
}
