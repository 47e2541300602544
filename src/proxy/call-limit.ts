interface Lane {
  open: number
  waiting: Set<() => void>
}

/** Lets only so many calls to one target be open at once. Node's agent cannot: it does not count a socket being dialled. */
export class CallLimit {
  readonly #lanes = new Map<string, Lane>()

  constructor(private readonly most: number) {}

  /** Runs `begin` now, or when its turn comes. Gives the function that ends the call, or its waiting; call it once. */
  enter(target: string, begin: () => void): () => void {
    const lane = this.#lanes.get(target) ?? { open: 0, waiting: new Set() }
    this.#lanes.set(target, lane)
    const admit = (): void => {
      lane.waiting.delete(admit)
      lane.open++
      // A call that has just ended gives its socket back to the pool first.
      queueMicrotask(begin)
    }
    if (lane.open < this.most) admit()
    else lane.waiting.add(admit)
    return () => {
      if (lane.waiting.delete(admit)) return
      lane.open--
      lane.waiting.values().next().value?.()
      if (lane.open === 0) this.#lanes.delete(target)
    }
  }
}
