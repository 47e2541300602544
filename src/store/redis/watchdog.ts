import { PATIENCE } from './timing.ts'

const TICK = 250
/** Large commands get more time: 4 MB a second. */
const BYTES_PER_TICK = 1024 * 1024

/**
 * Notices a Redis that is frozen or cut off, whose connection stays open. It counts ticks and reads no clock, so that
 * a pause of this process is not taken for silence.
 */
export class Watchdog {
  readonly #timer: NodeJS.Timeout
  #commands = 0
  #bytes = 0
  #silentTicks = 0
  #heard = 0

  /** @param bytesHeard Rises whenever Redis sends anything. */
  constructor(bytesHeard: () => number, onSilence: () => void) {
    this.#timer = setInterval(() => {
      const heard = bytesHeard()
      this.#silentTicks = this.#commands === 0 || heard !== this.#heard ? 0 : this.#silentTicks + 1
      this.#heard = heard
      if (this.#ticksLeft <= 0) onSilence()
    }, TICK)
  }

  /** The milliseconds for which it is sure not to give up. */
  get timeLeft(): number {
    return (this.#ticksLeft - 1) * TICK
  }

  /** Watches over a command of about this size. */
  async watch<T>(bytes: number, send: () => Promise<T>): Promise<T> {
    this.#commands++
    this.#bytes += bytes
    try {
      return await send()
    } finally {
      this.#commands--
      this.#bytes -= bytes
      this.#silentTicks = 0
    }
  }

  stop(): void {
    clearInterval(this.#timer)
  }

  get #ticksLeft(): number {
    return PATIENCE / TICK + Math.floor(this.#bytes / BYTES_PER_TICK) - this.#silentTicks
  }
}
