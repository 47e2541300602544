import type { Socket } from 'node:net'
import { Duplex } from 'node:stream'

export interface Tap {
  /** Stands in for the socket. */
  stream: Duplex
  /** Leaves the socket paused, with whatever `stream` had not yet delivered. */
  remove(): void
}

/** Reports a socket's bytes. It takes a stream in between, since Node's HTTP parsers read sockets in native code. */
export function tap(socket: Socket, report: (kind: 'incoming' | 'outgoing', bytes: Buffer) => void): Tap {
  const stream = new Duplex({
    read: () => socket.resume(),
    writev(pieces, done): void {
      const bytes = Buffer.concat(pieces.map(({ chunk }) => chunk))
      if (bytes.length > 0) report('outgoing', bytes)
      socket.write(bytes, done)
    },
    final: (done) => socket.end(done),
    destroy(error, done): void {
      socket.destroy()
      done(error)
    },
  })
  const onData = (bytes: Buffer): void => {
    report('incoming', bytes)
    if (!stream.push(bytes)) socket.pause()
  }
  const onEnd = (): boolean => stream.push(null)
  socket.on('data', onData).on('end', onEnd)
  socket.on('close', () => stream.destroy())
  // The socket has the same errors, and they are handled there.
  stream.on('error', () => {})

  return {
    stream,
    remove(): void {
      const undelivered: Buffer | null = stream.read()
      socket.off('data', onData).off('end', onEnd).pause()
      if (undelivered) socket.unshift(undelivered)
    },
  }
}
