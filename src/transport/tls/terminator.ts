import type { Socket } from 'node:net'
import {
  createServer,
  type SecureContext,
  type Server,
  type TlsOptions as ServerOptions,
  type TLSSocket,
} from 'node:tls'
import { messageOf, SetupError } from '../../model/errors.ts'
import type { ListenerSettings, TlsOptions } from '../options.ts'
import { makeLocalhostIdentity } from './certificate.ts'
import { readKeyStore, readTrustStore } from './stores.ts'

/** Does the server's side of TLS on the sockets that it is given. */
export class Terminator {
  readonly #server: Server
  readonly #handshaking = new Map<string, (socket: TLSSocket) => void>()

  constructor(options: ServerOptions, { http2, headersTimeout }: ListenerSettings) {
    const ALPNProtocols = http2 ? ['h2', 'http/1.1', 'http/1.0'] : ['http/1.1', 'http/1.0']
    this.#server = createServer({ ...options, ALPNProtocols, handshakeTimeout: headersTimeout })
      .on('tlsClientError', (_error, socket) => socket.destroy())
      .on('secureConnection', (socket) => {
        const onSecure = this.#handshaking.get(endsOf(socket))
        socket.allowHalfOpen = true
        if (onSecure) onSecure(socket)
        else socket.destroy()
      })
    if (options.ca) trustPartialChains(this.#server)
  }

  /** If the handshake fails, the socket is closed and `onSecure` is not called. */
  accept(socket: Socket, onSecure: (socket: TLSSocket) => void): void {
    const ends = endsOf(socket)
    this.#handshaking.set(ends, onSecure)
    socket.once('close', () => {
      if (this.#handshaking.get(ends) === onSecure) this.#handshaking.delete(ends)
    })
    // A client that stops sending during the handshake has gone.
    socket.allowHalfOpen = false
    this.#server.emit('connection', socket)
  }
}

/** The terminator of an HTTPS port. */
export async function createTerminator(tls: TlsOptions, settings: ListenerSettings): Promise<Terminator> {
  const { keyStore, trustStore, requireClientCertificate = false } = tls
  if (requireClientCertificate && !trustStore) {
    throw new SetupError(
      'Requiring client certificates needs a trust store to check them against (--https-truststore).',
    )
  }
  const identity = keyStore ? await readKeyStore(keyStore) : makeLocalhostIdentity()
  const ca = trustStore && (await readTrustStore(trustStore))
  try {
    return new Terminator({ ...identity, ca, requestCert: requireClientCertificate }, settings)
  } catch (error) {
    throw new SetupError(`Cannot serve HTTPS with the key store ${keyStore?.path}: ${messageOf(error)}`)
  }
}

// Java trusts any certificate of a trust store, root or not. Node has `allowPartialTrustChain` for that, but a server
// does not pass the option on to its context.
function trustPartialChains(server: Server): void {
  const { _sharedCreds: own } = server as { _sharedCreds?: SecureContext }
  own?.context.setAllowPartialTrustChain?.()
}

// Node does not say which socket a TLS socket wraps, but both have the same two ends.
function endsOf({ remoteAddress, remotePort, localAddress }: Socket): string {
  return `${remoteAddress} ${remotePort} ${localAddress}`
}
