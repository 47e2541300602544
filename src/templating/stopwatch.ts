/** The processor's clock is slower to read than the wall's, so a render that is done by then never reads it. */
const MILLIS_BETWEEN_READINGS = 50

/** Measures how long a render has worked. Time in which a busy machine ran something else does not count. */
export class Stopwatch {
  #lastReading: { wall: number; processor: number | undefined }
  #worked = 0

  constructor(private readonly now: () => number) {
    this.#lastReading = { wall: now(), processor: undefined }
  }

  millisWorked(): number {
    const wall = this.now()
    const last = this.#lastReading
    if (wall - last.wall < MILLIS_BETWEEN_READINGS) return this.#worked
    const { user, system } = process.cpuUsage()
    const processor = (user + system) / 1000
    // The processor's time includes other threads, so it can be the longer of the two.
    this.#worked += Math.min(wall - last.wall, processor - (last.processor ?? processor))
    this.#lastReading = { wall, processor }
    return this.#worked
  }
}
