import type { OutgoingHttpHeaders, ServerHttp2Stream } from 'node:http2'
import { messageOf } from '../../../model/errors.ts'
import type { Fault } from '../../../model/mapping.ts'
import type { MockRequest } from '../../../model/request.ts'
import { MAX_DELAY } from '../../../model/response.ts'
import { GARBAGE } from '../../../transport/reply/channel.ts'
import type { CallStatus } from '../status.ts'
import { ACCEPTED_ENCODINGS, compressorFor, FrameReader, frame } from './frames.ts'
import type { Metadata } from './metadata.ts'
import { CONTENT_TYPE, statusFields, timeoutOf } from './protocol.ts'

const HEAD = { ':status': 200, 'content-type': CONTENT_TYPE, 'grpc-accept-encoding': ACCEPTED_ENCODINGS }
const WITH_TRAILERS = { sendDate: false, waitForTrailers: true }
const TRAILERS_ONLY = { sendDate: false, endStream: true }
const DEADLINE: CallStatus = { code: 'DEADLINE_EXCEEDED', message: 'Deadline exceeded' }

/** The server's side of one call. Once it is over, by whatever cause, no wait lasts and nothing more is sent. */
export class Call {
  readonly #stream: ServerHttp2Stream
  readonly #reader: FrameReader
  readonly #encoding: string | undefined
  readonly #timers: NodeJS.Timeout[] = []
  #trailers: Metadata | undefined
  #interrupt: (() => void) | undefined
  #hasFinished = false

  constructor(stream: ServerHttp2Stream, head: MockRequest, maxMessageBytes: number) {
    this.#stream = stream
    this.#encoding = head.headers.get('grpc-encoding')
    this.#reader = new FrameReader(stream, this.#encoding, maxMessageBytes)
    stream.on('close', () => this.#stop())
    const timeout = timeoutOf(head)
    if (timeout !== undefined) this.failAfter(timeout, DEADLINE)
  }

  get isOver(): boolean {
    return this.#hasFinished || this.#stream.closed || this.#stream.destroyed
  }

  /** The next message; undefined once the client has sent its last, or the call is over. */
  async receive(): Promise<Buffer | undefined> {
    const message = await this.#reader.next()
    return this.isOver ? undefined : message
  }

  /** Ends the call after this time, unless the timer is cleared. */
  failAfter(milliseconds: number, status: CallStatus): NodeJS.Timeout {
    const timer = setTimeout(() => this.finish(status), Math.min(Math.ceil(milliseconds), MAX_DELAY))
    this.#timers.push(timer)
    return timer
  }

  async sleep(milliseconds: number): Promise<void> {
    if (this.isOver || milliseconds <= 0) return
    let timer: NodeJS.Timeout | undefined
    await this.#wait((done) => {
      timer = setTimeout(done, Math.min(Math.ceil(milliseconds), MAX_DELAY))
    })
    clearTimeout(timer)
  }

  /** Sends the metadata, which can be done only once and before any message. */
  begin(metadata?: Metadata): void {
    if (this.isOver || this.#stream.headersSent) return
    const encoding = compressorFor(this.#encoding) && { 'grpc-encoding': this.#encoding }
    this.#stream.respond({ ...HEAD, ...encoding, ...metadata }, WITH_TRAILERS)
  }

  /** Compresses as the client does, and resolves when there is room for more. */
  async send(message: Uint8Array): Promise<void> {
    const compress = compressorFor(this.#encoding)
    const framed = compress ? await compress(message) : frame(message)
    this.begin()
    if (!this.isOver && !this.#stream.write(framed)) await this.#wait((done) => this.#stream.once('drain', done))
  }

  addTrailers(trailers: Metadata): void {
    this.#trailers = { ...this.#trailers, ...trailers }
  }

  finish(status: CallStatus): void {
    if (this.isOver) return
    this.#stop()
    const stream = this.#stream
    // Clients retry only a call that failed before any metadata came, so an error alone goes in one piece.
    if (stream.headersSent)
      stream.once('wantTrailers', () => this.#close(status, (fields) => stream.sendTrailers(fields))).end()
    else this.#close(status, (fields) => stream.respond({ ...HEAD, ...fields }, TRAILERS_ONLY))
  }

  /** Ends the call without a status. Other calls on the connection go on. */
  async breakOff(fault: Fault): Promise<void> {
    const stream = this.#stream
    const garbage = Buffer.from(GARBAGE)
    if (fault === 'MALFORMED_RESPONSE_CHUNK' || fault === 'RANDOM_DATA_THEN_CLOSE') {
      this.begin()
      if (!this.isOver) stream.write(fault === 'MALFORMED_RESPONSE_CHUNK' ? frame(garbage).subarray(0, -1) : garbage)
    }
    // A reset would overtake what is still waiting to be written.
    if (!this.isOver && stream.headersSent)
      await this.#wait((done) => stream.write(Buffer.alloc(0), () => setImmediate(done)))
    if (this.isOver) return
    this.#stop()
    stream.destroy(fault === 'EMPTY_RESPONSE' ? undefined : new Error(fault))
  }

  #close(status: CallStatus, send: (fields: OutgoingHttpHeaders) => void): void {
    const stream = this.#stream
    if (stream.closed || stream.destroyed) return
    try {
      send({ ...this.#trailers, ...statusFields(status) })
    } catch (error) {
      send(statusFields({ code: 'UNKNOWN', message: `The trailers cannot be sent: ${messageOf(error)}` }))
    }
    // Tells a client that is still sending to stop. Node writes the trailers two turns from now.
    if (!stream.readableEnded) setImmediate(() => setImmediate(() => stream.close()))
  }

  #wait(start: (done: () => void) => void): Promise<void> {
    return new Promise((resolve) => {
      this.#interrupt = resolve
      start(resolve)
    })
  }

  #stop(): void {
    if (this.#hasFinished) return
    this.#hasFinished = true
    for (const timer of this.#timers) clearTimeout(timer)
    this.#reader.discard()
    this.#interrupt?.()
  }
}
