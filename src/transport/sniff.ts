import type { Socket } from 'node:net'

export type Protocol = 'http1' | 'http2' | 'tls'

// Enough of HTTP/2's preface to tell it from any HTTP/1 request.
const HTTP2_PREFACE = Buffer.from('PRI * HTTP/2')
const TLS_HANDSHAKE = 0x16

/** Tells what a client speaks from its first bytes, and leaves the socket paused with those bytes unread. */
export function sniff(socket: Socket, onKnown: (protocol: Protocol) => void): void {
  let seen: Buffer | undefined
  const onData = (bytes: Buffer): void => {
    seen = seen ? Buffer.concat([seen, bytes]) : bytes
    const protocol = protocolOf(seen)
    if (!protocol) return
    socket.off('data', onData).pause().unshift(seen)
    onKnown(protocol)
  }
  socket.on('data', onData).resume()
}

function protocolOf(bytes: Buffer): Protocol | undefined {
  if (bytes[0] === TLS_HANDSHAKE) return 'tls'
  const length = Math.min(bytes.length, HTTP2_PREFACE.length)
  if (bytes.compare(HTTP2_PREFACE, 0, length, 0, length) !== 0) return 'http1'
  return length === HTTP2_PREFACE.length ? 'http2' : undefined
}
