import { STARTED } from '../../model/mapping.ts'
import type { Awaitable } from '../../model/response.ts'
import { moveOf, type ScenarioMember, type ScenarioStates, type StateOf } from '../store.ts'
import type { Link } from './link.ts'
import { SET_STATE } from './lua/changes.ts'
import { STEP } from './lua/queues.ts'
import { each } from './lua/script.ts'
import type { Member, Ticket } from './member.ts'
import type { SpaceCopy } from './mirror.ts'
import { readHash } from './snapshot.ts'

type Picked = ScenarioMember | undefined
type Refusal = [hasTurn: number, states: Buffer[]]

interface Step {
  pick(stateOf: StateOf): Picked
  resolve(picked: Picked): void
  reject(error: unknown): void
}

/**
 * Scenario states that all nodes share. A node plays all of its waiting requests through on the states that it last
 * saw, and Redis takes the outcome only if those still hold.
 */
export class RedisScenarios implements ScenarioStates {
  #seen = new Map<string, string>()
  readonly #waiting: Step[] = []
  #isStepping = false

  constructor(
    private readonly link: Link,
    private readonly space: SpaceCopy,
  ) {}

  readonly lastSeen: StateOf = (name) => this.#seen.get(name) ?? STARTED

  step<T extends ScenarioMember>(pick: (stateOf: StateOf) => T | undefined): Awaitable<T | undefined> {
    const catchingUp = this.link.caughtUp()
    return catchingUp ? catchingUp.then(() => this.#step(pick)) : this.#step(pick)
  }

  async current(): Promise<StateOf> {
    this.#seen = await readHash((await this.link.member()).session, this.#key)
    return this.lastSeen
  }

  async set(name: string, state: string): Promise<void> {
    const { session } = await this.link.member()
    if (!this.space.isDropped) await session.run(SET_STATE, [this.space.name, name, state])
    this.#seen.set(name, state)
  }

  async reset(names?: readonly string[]): Promise<void> {
    const { session } = await this.link.member()
    if (names?.length === 0 || this.space.isDropped) return
    await session.ask((redis) => (names ? redis.call('hdel', [this.#key, ...names]) : redis.unlink(this.#key)))
    for (const name of names ?? [...this.#seen.keys()]) this.#seen.delete(name)
  }

  get #key(): string {
    return this.link.layout.space(this.space.name, 'scenarios')
  }

  #step<T extends ScenarioMember>(pick: (stateOf: StateOf) => T | undefined): Awaitable<T | undefined> {
    let hasRead = false
    const picked = pick((name) => {
      hasRead = true
      return this.lastSeen(name)
    })
    if (!hasRead && !moveOf(picked)) return picked
    return new Promise((resolve, reject) => {
      this.#waiting.push({ pick, resolve: resolve as Step['resolve'], reject })
      if (!this.#isStepping) void this.#stepAll()
    })
  }

  async #stepAll(): Promise<void> {
    this.#isStepping = true
    while (this.#waiting.length > 0) {
      const steps = this.#waiting.splice(0)
      try {
        const member = await this.link.member()
        await member.withTicket((ticket) => this.#take(steps, member, ticket))
      } catch (error) {
        for (const { reject } of steps) reject(error)
      }
    }
    this.#isStepping = false
  }

  async #take(steps: Step[], { session }: Member, ticket: Ticket): Promise<void> {
    for (;;) {
      const { read, moved, replies } = play(steps, this.lastSeen)
      const args = [this.space.name, ticket.id, STARTED, ...each([...read]), ...each([...moved])]
      const refusal = await session.run<Refusal | null>(STEP, args)
      if (!refusal) {
        for (const [name, state] of moved) this.#seen.set(name, state)
        for (const reply of replies) reply()
        return
      }
      const [hasTurn, states] = refusal
      for (const [at, name] of [...read.keys()].entries()) this.#seen.set(name, String(states[at]))
      if (!hasTurn) await ticket.called()
    }
  }
}

interface Outcome {
  /** The states that it rests on. */
  read: Map<string, string>
  moved: Map<string, string>
  replies: (() => void)[]
}

function play(steps: Step[], lastSeen: StateOf): Outcome {
  const { read, moved, replies }: Outcome = { read: new Map(), moved: new Map(), replies: [] }
  const stateOf: StateOf = (name) => moved.get(name) ?? (read.set(name, lastSeen(name)).get(name) as string)
  for (const { pick, resolve, reject } of steps) {
    try {
      const picked = pick(stateOf)
      const move = moveOf(picked)
      if (move) moved.set(...move)
      replies.push(() => resolve(picked))
    } catch (error) {
      replies.push(() => reject(error))
    }
  }
  return { read, moved, replies }
}
