import { Turns } from '../turns.ts'

/** What became of each change of a batch, by its key. */
export type Outcomes<Result> = ReadonlyMap<string, Promise<Result>>

/** Runs tasks one at a time. Changes that wait together are applied together, so that one write can serve many. */
export class ChangeQueue<Change, Result> {
  readonly #turns = new Turns()
  #waiting: { changes: Map<string, Change>; applied: Promise<Outcomes<Result>> } | undefined

  constructor(private readonly apply: (changes: ReadonlyMap<string, Change>) => Outcomes<Result>) {}

  /** Runs a task after all that was asked for before it. */
  run<T>(task: () => Promise<T>): Promise<T> {
    this.#waiting = undefined
    return this.#turns.take(task)
  }

  /** Applies a change in its turn. Two changes with the same key never share a batch. */
  async change(key: string, change: Change): Promise<Result> {
    if (!this.#waiting || this.#waiting.changes.has(key)) {
      const changes = new Map<string, Change>()
      const applied = this.run(() => this.#applyBatch(changes))
      this.#waiting = { changes, applied }
    }
    this.#waiting.changes.set(key, change)
    return (await this.#waiting.applied).get(key) as Promise<Result>
  }

  async #applyBatch(changes: ReadonlyMap<string, Change>): Promise<Outcomes<Result>> {
    if (this.#waiting?.changes === changes) this.#waiting = undefined
    const outcomes = this.apply(changes)
    await Promise.allSettled(outcomes.values())
    return outcomes
  }
}

/** Lets only so many tasks run at once, so that thousands of writes do not use up the file descriptors. */
export function limitedTo(width: number): <T>(task: () => Promise<T>) => Promise<T> {
  const lanes = Array.from({ length: width }, () => new Turns())
  let count = 0
  return (task) => (lanes[count++ % width] as Turns).take(task)
}
