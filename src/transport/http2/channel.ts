import { constants, type OutgoingHttpHeaders, type ServerHttp2Stream } from 'node:http2'
import { codeOf } from '../../model/errors.ts'
import { HeaderList } from '../../model/headers.ts'
import type { Fault } from '../../model/mapping.ts'
import type { Connection } from '../connection.ts'
import { type Refusal, refusal } from '../refusal.ts'
import { type Channel, GARBAGE } from '../reply/channel.ts'
import type { Outgoing } from '../reply/outgoing.ts'

const HTTP1_ONLY = new Set(['connection', 'http2-settings', 'keep-alive', 'proxy-connection', 'te', 'upgrade'])
// WireMock sends a date only if the stub has one.
const RESPONSE_OPTIONS = { sendDate: false, endStream: false }

export class Http2Channel implements Channel {
  readonly #stream: ServerHttp2Stream
  readonly #connection: Connection

  constructor(stream: ServerHttp2Stream, connection: Connection) {
    this.#stream = stream
    this.#connection = connection
  }

  get closed(): boolean {
    return this.#stream.closed || this.#stream.destroyed
  }

  get backedUp(): boolean {
    return this.#stream.writableLength > 0
  }

  onClose(listener: () => void): void {
    this.#stream.on('close', listener)
  }

  send(outgoing: Outgoing, body: Buffer | undefined): boolean {
    this.begin(outgoing)
    if (this.#stream.writable) this.#stream.end(body)
    return false
  }

  begin({ status, headers }: Outgoing): void {
    if (status < 200 || status > 599) {
      this.refuse(refusal(500, `The response's status is ${status}, but HTTP/2 needs one from 200 to 599.`))
    } else {
      // Node sends no body with a 205, so it must announce none.
      const list = new HeaderList(headers)
      this.#respond(status, status === 205 ? list.without('content-length') : list)
    }
  }

  refuse({ status, headers, body }: Refusal): void {
    if (this.closed || this.#stream.headersSent) return
    this.#respond(status, headers)
    if (this.#stream.writable) this.#stream.end(body)
    this.#stream.resume()
  }

  write(piece: Buffer): Promise<void> {
    return new Promise((resolve) => {
      if (this.#stream.writable) this.#stream.write(piece, () => resolve())
    })
  }

  end(): void {
    this.#stream.end()
  }

  cut(): void {
    // close() would first end the body in the normal way.
    this.#stream.destroy(new Error('The reply was broken off.'))
  }

  // Node aborts the process if anything but the session writes to its socket, so the garbage travels in frames.
  inject(fault: Fault): void {
    const stream = this.#stream
    const connection = this.#connection
    // Destroying the socket would be a reset if the client is still sending.
    const close = (): void => afterFlush(() => connection.socket.end())
    const garble = (): void => {
      if (!stream.session || stream.session.destroyed) return
      stream.session.goaway(constants.NGHTTP2_PROTOCOL_ERROR, stream.id, Buffer.from(GARBAGE))
      close()
    }

    if (fault === 'CONNECTION_RESET_BY_PEER') connection.reset()
    else if (fault === 'EMPTY_RESPONSE') close()
    else if (fault === 'RANDOM_DATA_THEN_CLOSE') garble()
    else {
      this.#respond(200, new HeaderList())
      if (stream.writable) stream.write(GARBAGE)
      afterFlush(garble)
    }
  }

  #respond(status: number, headers: HeaderList): void {
    try {
      this.#stream.respond(toFields(status, headers, false), RESPONSE_OPTIONS)
    } catch (error) {
      if (codeOf(error) !== 'ERR_HTTP2_HEADER_SINGLE_VALUE') throw error
      this.#stream.respond(toFields(status, headers, true), RESPONSE_OPTIONS)
    }
  }
}

/** @param joinRepeats For responses that repeat a header of which Node allows only one, such as `ETag`. */
function toFields(status: number, headers: HeaderList, joinRepeats: boolean): OutgoingHttpHeaders {
  const fields: Record<string, string[]> = Object.create(null)
  for (const [name, value] of headers) {
    const key = name.toLowerCase()
    if (HTTP1_ONLY.has(key)) continue
    const values = [...(fields[key] ?? []), value.trim()]
    fields[key] = joinRepeats && key !== 'set-cookie' ? [values.join(', ')] : values
  }
  return Object.assign(fields, { ':status': status })
}

// A session writes its frames in the next turn of the event loop.
function afterFlush(act: () => void): void {
  setImmediate(() => setImmediate(act))
}
