import { type ClientHttp2Session, connect } from 'node:http2'
import type { Outbound } from '../../../proxy/outbound.ts'

const IDLE_MILLIS = 60_000

/** One HTTP/2 connection to each target, shared by all calls, and made anew when it has gone. */
export class Sessions {
  readonly #byTarget = new Map<string, Promise<ClientHttp2Session>>()
  readonly #open = new Set<ClientHttp2Session>()

  constructor(
    private readonly outbound: Outbound,
    stopping: AbortSignal,
  ) {
    stopping.addEventListener('abort', () => {
      for (const session of this.#open) session.destroy()
    })
  }

  /** Rejects with an `UpstreamError`. */
  to(target: URL, verifyCertificate: boolean): Promise<ClientHttp2Session> {
    // A connection that was made on trust is never reused where a check is asked for.
    const key = `${target.origin} ${verifyCertificate}`
    const pooled = this.#byTarget.get(key)
    if (pooled) return pooled
    const forget = (): void => {
      if (this.#byTarget.get(key) === made) this.#byTarget.delete(key)
    }
    const made = this.#connect(target, verifyCertificate, forget)
    made.catch(forget)
    this.#byTarget.set(key, made)
    return made
  }

  async #connect(target: URL, verifyCertificate: boolean, forget: () => void): Promise<ClientHttp2Session> {
    const socket = await this.outbound.connect(target, ['h2'], verifyCertificate)
    const session = connect(target.origin, { createConnection: () => socket })
    this.#open.add(session)
    // Each call learns of an error through its own stream. Closing lets those that are under way finish.
    session.setTimeout(IDLE_MILLIS, () => {
      forget()
      session.close()
    })
    return session
      .on('error', forget)
      .on('goaway', forget)
      .on('close', () => {
        forget()
        this.#open.delete(session)
      })
  }
}
