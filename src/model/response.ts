import type { Readable } from 'node:stream'
import type { HeaderList } from './headers.ts'
import type { ChunkedDribbleDelay, Fault } from './mapping.ts'
import type { MockRequest } from './request.ts'

export type Awaitable<T> = T | Promise<T>

/** Like `then`, but at once if there is nothing to wait for. For our own promises, where a turn of the queue counts. */
export function andThen<T, U>(value: Awaitable<T>, next: (value: T) => Awaitable<U>): Awaitable<U> {
  return value instanceof Promise ? value.then(next) : next(value)
}

/** A body that is passed on as it comes: a large file, or a proxied reply. Whoever does not read it destroys it. */
export interface StreamedBody {
  stream: Readable
  /** In bytes, if known. */
  length?: number
}

/** A rendered response. */
export interface MockResponse<Body extends Buffer | StreamedBody = Buffer | StreamedBody> {
  status: number
  statusMessage?: string
  headers: HeaderList
  body: Body
  /** @internal Where the body came from, when not from the mapping itself. */
  source?: 'file' | 'proxy'
  /** Break the connection instead of answering. */
  fault?: Fault
  /** @internal Set on a copy in the journal that holds only the start of the body. */
  isCut?: boolean
}

/** A response that its stub gives again and again, so that the work of sending it need be done only once. */
export class FixedResponse implements MockResponse<Buffer> {
  readonly status: number
  readonly statusMessage: string | undefined
  readonly headers: HeaderList
  readonly body: Buffer
  readonly fault: Fault | undefined
  // Private, so that a changed copy does not take it along.
  #prepared: unknown

  constructor({ status, statusMessage, headers, body, fault }: MockResponse<Buffer>) {
    this.status = status
    this.statusMessage = statusMessage
    this.headers = headers
    this.body = body
    this.fault = fault
    Object.freeze(this)
  }

  /** What the transport has made of it, which `prepare` gives the first time. */
  prepared<T>(prepare: (response: MockResponse) => T): T {
    this.#prepared ??= prepare(this)
    return this.#prepared as T
  }
}

/** The longest that anything can be delayed: Node takes a longer timer to mean one millisecond. */
export const MAX_DELAY = 2 ** 31 - 1

/** A response, and how a transport is to send it. */
export interface Reply {
  response: MockResponse
  /** Milliseconds to wait before anything is sent. */
  delay?: number
  dribble?: ChunkedDribbleDelay
  /** The transport calls this exactly once, when the reply has been sent or the client has gone. */
  onDone?: () => void
}

/** What a transport calls for each request. It does not throw. */
export type RequestHandler = (request: MockRequest) => Awaitable<Reply>

export function isStreamed(body: Buffer | StreamedBody): body is StreamedBody {
  return !ArrayBuffer.isView(body)
}
