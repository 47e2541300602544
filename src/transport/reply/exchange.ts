import { messageOf } from '../../model/errors.ts'
import type { MockRequest } from '../../model/request.ts'
import { type Awaitable, isStreamed, MAX_DELAY, type Reply, type StreamedBody } from '../../model/response.ts'
import type { Connection, Pending } from '../connection.ts'
import { refusal } from '../refusal.ts'
import type { Channel } from './channel.ts'
import { dribble } from './dribble.ts'
import { asZipped, zipPieces } from './gzip.ts'
import type { Outgoing } from './outgoing.ts'
import type { Responder } from './responder.ts'

/** One request, from when it has been read until its reply has been sent or its client has gone. */
export class Exchange implements Pending {
  readonly #request: MockRequest
  readonly #channel: Channel
  readonly #connection: Connection
  readonly #responder: Responder
  readonly #promised: Awaitable<Reply>
  #reply: Reply | undefined
  #timer: NodeJS.Timeout | undefined
  #over = false

  /** Asks the handler at once. Nothing is sent before `answer()`, which must follow without yielding. */
  constructor(request: MockRequest, channel: Channel, connection: Connection, responder: Responder) {
    this.#request = request
    this.#channel = channel
    this.#connection = connection
    this.#responder = responder
    this.#promised = ask(responder, request)
  }

  get stalled(): boolean {
    return this.#channel.backedUp
  }

  get lingering(): boolean {
    return this.#timer !== undefined
  }

  /** Sends the reply, once there is one. Most leave at once, and then nothing needs to be tracked. */
  answer(): void {
    const reply = this.#promised
    if ('response' in reply) this.#accept(reply)
    else reply.catch(failure).then((reply) => this.#accept(reply))

    if (this.#over) return
    if (this.#channel.closed) {
      this.#finish()
      return
    }
    this.#channel.onClose(() => this.#finish())
    this.#connection.hold(this)
  }

  abandon(): void {
    this.#channel.cut()
    this.#finish()
  }

  #accept(reply: Reply): void {
    const { body } = reply.response
    // A source may fail while nobody reads it. Reading it later still meets the failure.
    if (isStreamed(body)) body.stream.on('error', () => {})
    this.#reply = reply
    if (this.#over) settle(reply)
    else if (reply.delay) this.#after(reply.delay, () => this.#send(reply))
    else this.#send(reply)
  }

  #send(reply: Reply): void {
    const { response } = reply
    if (this.#channel.closed) {
      this.#finish()
      return
    }
    if (response.fault) {
      this.#channel.inject(response.fault)
      return
    }

    const outgoing = this.#responder.prepare(this.#request, response)
    const zip = this.#responder.shouldZip(this.#request, response, outgoing)
    const { body } = outgoing
    if (!body) this.#sendWhole(outgoing, undefined)
    else if (isStreamed(body) || reply.dribble) this.#sendPieces(outgoing, body, reply, zip).catch(() => this.abandon())
    else if (zip) this.#sendZipped(outgoing, body)
    else this.#sendWhole(outgoing, body)
  }

  #sendWhole(outgoing: Outgoing, body: Buffer | undefined): void {
    if (this.#channel.closed || this.#channel.send(outgoing, body)) this.#finish()
  }

  #sendZipped(outgoing: Outgoing, body: Buffer): void {
    const send = (zipped: Buffer): void => {
      outgoing.zipped ??= asZipped(outgoing, zipped)
      this.#sendWhole(outgoing.zipped, zipped)
    }
    const zipped = this.#responder.zipper.zip(body)
    if ('then' in zipped) zipped.then(send, () => this.abandon())
    else send(zipped)
  }

  async #sendPieces(outgoing: Outgoing, body: Buffer | StreamedBody, reply: Reply, zip: boolean): Promise<void> {
    let pieces: Iterable<Buffer> | AsyncIterable<Buffer> = isStreamed(body) ? checkLength(body) : [body]
    if (reply.dribble)
      pieces = dribble(pieces, body.length, reply.dribble, (time) => new Promise((wake) => this.#after(time, wake)))
    if (zip) pieces = zipPieces(pieces)
    const head = zip ? asZipped(outgoing) : outgoing

    // A stream's head goes out at once, but a dribble holds it back until the first chunk.
    let begun = !reply.dribble
    if (begun) this.#channel.begin(head)
    for await (const piece of pieces) {
      // Node 24 takes writes for a client that has gone, so this loop could keep 'close' from ever being heard.
      if (this.#over || this.#channel.closed) return
      if (!begun) this.#channel.begin(head)
      begun = true
      await this.#channel.write(piece)
    }
    if (begun) this.#channel.end()
    else this.#sendWhole(head, Buffer.alloc(0))
  }

  /** If the exchange ends first, `next` never runs. */
  #after(milliseconds: number, next: () => void): void {
    const wake = (): void => {
      this.#timer = undefined
      next()
    }
    if (!this.#over) this.#timer = setTimeout(wake, Math.min(Math.max(Math.ceil(milliseconds), 0), MAX_DELAY))
  }

  #finish(): void {
    if (this.#over) return
    this.#over = true
    clearTimeout(this.#timer)
    if (this.#reply) settle(this.#reply)
    this.#connection.release(this)
  }
}

function ask({ handler }: Responder, request: MockRequest): Awaitable<Reply> {
  try {
    return handler(request)
  } catch (error) {
    return failure(error)
  }
}

function failure(error: unknown): Reply {
  return { response: refusal(500, `The request could not be handled: ${messageOf(error)}`) }
}

function settle({ response: { body }, onDone }: Reply): void {
  if (isStreamed(body)) body.stream.destroy()
  onDone?.()
}

/** Fails if a stream is not as long as it said, as when a file changes while it is read. */
async function* checkLength({ stream, length }: StreamedBody): AsyncIterable<Buffer> {
  let seen = 0
  for await (const piece of stream) {
    seen += Buffer.byteLength(piece)
    if (length !== undefined && seen > length) break
    yield piece
  }
  if (length !== undefined && seen !== length) throw new Error(`The body is not ${length} bytes long.`)
}
