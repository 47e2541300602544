import { randomBytes } from 'node:crypto'
import { Redis, type RedisOptions } from 'ioredis'
import { messageOf } from '../../model/errors.ts'
import type { Address } from './address.ts'
import type { Layout } from './layout.ts'
import { type Argument, type Script, TOO_LATE } from './lua/script.ts'
import { PATIENCE } from './timing.ts'
import { unavailable } from './unavailable.ts'
import { Watchdog } from './watchdog.ts'

// Reconnecting means catching up, and resending could do a thing twice, so the client is to do neither by itself.
const PLAIN_CONNECTION = {
  protocol: 2,
  lazyConnect: true,
  retryStrategy: null,
  enableOfflineQueue: false,
  enableReadyCheck: false,
  disableClientInfo: true,
  connectTimeout: 0,
  disconnectTimeout: 0,
} satisfies RedisOptions

/** One stay of a node at Redis: a connection for commands, and one for news. Its first failure of any kind ends it. */
export class Session {
  /** What other nodes know this one by, for as long as the session lasts. */
  readonly id = randomBytes(9).toString('base64url')
  /** Resolves with the cause. */
  readonly ended: Promise<string>
  cause: string | undefined
  /** Whether it ended because Redis was silent, so that trying again at once would only mean more waiting. */
  wasSilent = false
  onNews = (_kind: string, _subject: string): void => {}
  readonly #commands: Redis
  readonly #news: Redis
  readonly #watchdog: Watchdog
  readonly #sentScripts = new Set<Script>()
  /** Redis's clock less ours. It errs low, which only makes deadlines earlier. */
  #clockOffset = 0
  #resolveEnded = (_cause: string): void => {}

  constructor(
    private readonly address: Address,
    readonly layout: Layout,
  ) {
    this.ended = new Promise((resolve) => {
      this.#resolveEnded = resolve
    })
    this.#commands = this.#newConnection()
    this.#news = this.#newConnection().on('message', (_channel, message: string) =>
      this.onNews(...(message.split(' ') as [string, string])),
    )
    this.#watchdog = new Watchdog(
      () => this.#commands.stream?.bytesRead ?? 0,
      () => {
        this.wasSilent = true
        this.end(`it has not answered for ${PATIENCE} ms`)
      },
    )
  }

  async connect(): Promise<void> {
    const { channel } = this.layout
    await this.ask(() => Promise.all([this.#commands.connect(), this.#news.connect()]))
    await this.ask(() => this.#news.subscribe(channel, `${channel}:${this.id}`))
  }

  /** Sends a plain command. It fails only with a 503 `AdminError`, and the session is then over. */
  async ask<T>(command: (redis: Redis) => Promise<T>, bytes = 0): Promise<T> {
    try {
      if (this.cause === undefined) return await this.#watchdog.watch(bytes, () => command(this.#commands))
    } catch (error) {
      this.end(messageOf(error))
    }
    throw unavailable(this.cause as string)
  }

  /** Runs a script, whose texts come back as buffers. One that Redis is too slow to start does not take effect later. */
  run<T>(script: Script, args: readonly Argument[] = []): Promise<T> {
    const bytes = args.reduce<number>((sum, each) => sum + (typeof each === 'number' ? 0 : each.length), 0)
    return this.ask(async () => {
      for (;;) {
        try {
          return (await this.#evaluate(script, args)) as T
        } catch (error) {
          const [code, time] = messageOf(error).split(' ')
          if (code === TOO_LATE) this.#clockOffset = Number(time) - performance.now()
          else if (code === 'NOSCRIPT') this.#sentScripts.delete(script)
          else throw error
        }
      }
    }, bytes)
  }

  end(reason: string): void {
    if (this.cause !== undefined) return
    const { label, options } = this.address
    // Redis quotes the arguments of a command that it does not know.
    this.cause = `${label} cannot be used: ${options.password ? reason.replaceAll(options.password, '***') : reason}`
    this.#watchdog.stop()
    this.#commands.disconnect()
    this.#news.disconnect()
    this.#resolveEnded(this.cause)
  }

  #evaluate(script: Script, args: readonly Argument[]): Promise<unknown> {
    const deadline = Math.floor(performance.now() + this.#clockOffset + this.#watchdog.timeLeft)
    const [command, code] = this.#sentScripts.has(script) ? ['evalsha', script.digest] : ['eval', script.source]
    this.#sentScripts.add(script)
    return this.#commands.callBuffer(command, [
      code,
      0,
      this.layout.prefix,
      this.layout.channel,
      this.id,
      deadline,
      ...args,
    ])
  }

  #newConnection(): Redis {
    return (
      new Redis({ ...this.address.options, ...PLAIN_CONNECTION })
        // An error for several addresses at once has only a code.
        .on('error', (error: NodeJS.ErrnoException) => this.end(error.message || String(error.code)))
        .on('close', () => this.end('it closed the connection'))
    )
  }
}
