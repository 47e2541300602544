/** Wakes one waiter. A ring while nobody waits is kept for the next wait, so none is lost. */
export class Bell {
  #hasRung = false
  #wake: (() => void) | undefined

  ring(): void {
    this.#hasRung = true
    this.#wake?.()
  }

  /** Resolves at a ring, or after `millis` without one. */
  async wait(millis: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    if (!this.#hasRung) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve
        timer = setTimeout(resolve, millis)
      })
    }
    clearTimeout(timer)
    this.#hasRung = false
  }
}
