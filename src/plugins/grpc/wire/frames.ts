import type { Http2Stream } from 'node:http2'
import { setImmediate } from 'node:timers/promises'
import { promisify } from 'node:util'
import { deflate, gunzip, gzip, inflate } from 'node:zlib'
import { codeOf } from '../../../model/errors.ts'
import { StatusError } from '../status.ts'

const PREFIX_BYTES = 5
// One chunk can hold thousands of small messages, and other calls must not wait for them all.
const MESSAGES_PER_TURN = 64

const ENCODINGS = new Map([
  ['gzip', { pack: promisify(gzip), unpack: promisify(gunzip) }],
  ['deflate', { pack: promisify(deflate), unpack: promisify(inflate) }],
])

export const ACCEPTED_ENCODINGS = ['identity', ...ENCODINGS.keys()].join(',')

/** A message after its prefix: whether it is compressed, and how long it is. */
export function frame(message: Uint8Array, isCompressed = false): Buffer {
  const framed = Buffer.allocUnsafe(PREFIX_BYTES + message.length)
  framed.writeUInt8(isCompressed ? 1 : 0)
  framed.writeUInt32BE(message.length, 1)
  framed.set(message, PREFIX_BYTES)
  return framed
}

/** Frames messages in this encoding. Undefined if that is none, or none that we know. */
export function compressorFor(encoding = ''): ((message: Uint8Array) => Promise<Buffer>) | undefined {
  const pack = ENCODINGS.get(encoding)?.pack
  return pack && (async (message) => frame(await pack(message), true))
}

/** Takes the messages off a stream, no faster than they are asked for. */
export class FrameReader {
  #chunks: Buffer[] = []
  #size = 0
  #count = 0
  #hasEnded = false
  #wake: (() => void) | undefined

  constructor(
    private readonly stream: Http2Stream,
    private readonly encoding: string | undefined,
    private readonly maxBytes: number,
  ) {
    stream.on('data', this.#onData).on('end', this.#onEnd).on('close', this.#onEnd)
  }

  /** The next message, or undefined after the last. Rejects with a `StatusError`. */
  async next(): Promise<Buffer | undefined> {
    if (++this.#count % MESSAGES_PER_TURN === 0) await setImmediate()
    while (this.#size < PREFIX_BYTES && !this.#hasEnded) await this.#more()
    if (this.#size === 0) return undefined
    const prefix = this.#take(PREFIX_BYTES)
    const [flag, length] = [prefix.readUInt8(), prefix.readUInt32BE(1)]
    if (flag > 1) throw new StatusError('INTERNAL', `A message starts with the byte ${flag}, not with 0 or 1.`)
    if (length > this.maxBytes) throw this.#tooLarge(`A message of ${length} bytes`)
    while (this.#size < length && !this.#hasEnded) await this.#more()
    const message = this.#take(length)
    return flag === 0 ? message : this.#unpack(message)
  }

  /** Drops what has come and what is still to come. */
  discard(): void {
    this.stream.off('data', this.#onData).resume()
    this.#chunks = []
    this.#size = 0
    this.#onEnd()
  }

  readonly #onData = (chunk: Buffer): void => {
    this.#chunks.push(chunk)
    this.#size += chunk.length
    if (this.#wake) this.#notify()
    else this.stream.pause()
  }

  readonly #onEnd = (): void => {
    this.#hasEnded = true
    this.#notify()
  }

  #notify(): void {
    this.#wake?.()
    this.#wake = undefined
  }

  #more(): Promise<void> {
    this.stream.resume()
    return new Promise((resolve) => {
      this.#wake = resolve
    })
  }

  #take(length: number): Buffer {
    if (this.#size < length) throw new StatusError('INTERNAL', 'The stream ended in the middle of a message.')
    const all = this.#chunks.length === 1 ? (this.#chunks[0] as Buffer) : Buffer.concat(this.#chunks, this.#size)
    this.#size -= length
    this.#chunks = this.#size > 0 ? [all.subarray(length)] : []
    return all.subarray(0, length)
  }

  async #unpack(message: Buffer): Promise<Buffer> {
    const { encoding = 'identity' } = this
    if (encoding === 'identity')
      throw new StatusError('INTERNAL', 'A message is compressed, but grpc-encoding does not say how.')
    const unpack = ENCODINGS.get(encoding)?.unpack
    if (!unpack) throw new StatusError('UNIMPLEMENTED', `The encoding ${encoding} is not one of ${ACCEPTED_ENCODINGS}.`)
    return unpack(message, { maxOutputLength: Math.min(Math.max(this.maxBytes, 1), 2 ** 32) }).catch(
      (error: unknown) => {
        if (codeOf(error) === 'ERR_BUFFER_TOO_LARGE') throw this.#tooLarge('A decompressed message')
        throw new StatusError('INTERNAL', `A compressed message is not valid ${encoding}.`)
      },
    )
  }

  #tooLarge(what: string): StatusError {
    return new StatusError(
      'RESOURCE_EXHAUSTED',
      `${what} is over the limit of ${this.maxBytes} bytes. To allow more, raise --max-request-body-size.`,
    )
  }
}
