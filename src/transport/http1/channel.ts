import type { ServerResponse } from 'node:http'
import type { Fault } from '../../model/mapping.ts'
import type { Connection } from '../connection.ts'
import { type Channel, GARBAGE } from '../reply/channel.ts'
import type { Outgoing } from '../reply/outgoing.ts'

// Up to this size, it is quicker to join the body to the head than to write them as separate pieces.
const MAX_JOINED_LENGTH = 8 * 1024

/** Two fields of Node's that are not documented. The tests of replies and of keep-alive would show a change in them. */
interface Unsent {
  /** The head, as Latin-1 text, which goes out with the first write. */
  _header: string
  /** Whether the connection is to be closed after this response. */
  _last: boolean
}

export class Http1Channel implements Channel {
  readonly #response: ServerResponse
  readonly #connection: Connection

  constructor(response: ServerResponse, connection: Connection) {
    // WireMock sends a date only if the stub has one.
    response.sendDate = false
    this.#response = response
    this.#connection = connection
  }

  get closed(): boolean {
    return this.#connection.closed
  }

  get backedUp(): boolean {
    return this.#response.writableLength > 0
  }

  onClose(listener: () => void): void {
    this.#response.on('close', listener)
  }

  send(outgoing: Outgoing, body: Buffer | undefined): boolean {
    const response = this.#response
    // No final response follows an informational one, so the client must not be left waiting for it.
    if (outgoing.status < 200) response.shouldKeepAlive = false
    if (body && body.length <= MAX_JOINED_LENGTH) this.#sendJoined(outgoing, body)
    else response.writeHead(outgoing.status, outgoing.reason, outgoing.headers).end(body ?? '', 'latin1')
    // In Node 24, `writableFinished` waits for the next tick even when nothing is left to write.
    return !this.backedUp
  }

  begin({ status, reason, headers }: Outgoing): void {
    // flushHeaders() would send them as UTF-8.
    this.#response.writeHead(status, reason, headers).write('', 'latin1')
  }

  write(piece: Buffer): Promise<void> {
    return new Promise((resolve) => this.#response.write(piece, () => resolve()))
  }

  end(): void {
    this.#response.end()
  }

  cut(): void {
    this.#inTurn(() => this.#connection.destroy())
  }

  inject(fault: Fault): void {
    this.#inTurn(() => {
      if (fault === 'CONNECTION_RESET_BY_PEER') this.#connection.reset()
      else if (fault === 'EMPTY_RESPONSE') this.#connection.dismiss('')
      else if (fault === 'RANDOM_DATA_THEN_CLOSE') this.#connection.dismiss(GARBAGE)
      else {
        // WireMock uses no chunks on a connection that is to close anyway, so that client gets the garbage as a body.
        const framing = this.#response.shouldKeepAlive ? 'Transfer-Encoding: chunked' : 'Connection: close'
        this.#connection.dismiss(`HTTP/1.1 200 OK\r\n${framing}\r\n\r\n${GARBAGE}`)
      }
    })
  }

  /**
   * Sends head and body as one string, where Node would hand the socket up to five pieces. On a connection that stays
   * open, a response that is sent again reuses that string, and Node does not check and join its headers anew.
   */
  #sendJoined(outgoing: Outgoing, body: Buffer): void {
    const response = this.#response as ServerResponse & Unsent
    const isUsual = response.shouldKeepAlive && response.req.httpVersionMinor === 1
    if (isUsual && outgoing.message !== undefined) {
      response._header = outgoing.message
    } else {
      response.writeHead(outgoing.status, outgoing.reason, outgoing.headers)
      response._header += response.chunkedEncoding ? asOnlyChunk(body) : body.toString('latin1')
      response.chunkedEncoding = false
      if (isUsual && !response._last) outgoing.message = response._header
    }
    response.end()
  }

  /** Waits until the replies to earlier pipelined requests have been sent. */
  #inTurn(act: () => void): void {
    if (this.#response.socket) act()
    // Node flushes what the response has queued right after this event.
    else this.#response.once('socket', () => process.nextTick(act))
  }
}

function asOnlyChunk(body: Buffer): string {
  const chunk = body.length === 0 ? '' : `${body.length.toString(16)}\r\n${body.toString('latin1')}\r\n`
  return `${chunk}0\r\n\r\n`
}
