import { createServer } from 'node:http'
import type { Socket } from 'node:net'
import { buffer } from 'node:stream/consumers'
import { HeaderList } from '../model/headers.ts'
import { MockRequest } from '../model/request.ts'
import { isStreamed, type RequestHandler } from '../model/response.ts'
import { bind } from './bind.ts'
import { type ListenerOptions, withDefaults } from './options.ts'

export type { ListenerOptions } from './options.ts'

export interface Listener {
  port: number
  close(): Promise<void>
}

/** Serves `handler` on one port. */
export async function listen(options: ListenerOptions, handler: RequestHandler): Promise<Listener> {
  const sockets = new Set<Socket>()
  const http = createServer(async (incoming, outgoing) => {
    const { method = 'GET', url = '/', rawHeaders, socket } = incoming
    const body = await buffer(incoming).catch(() => undefined)
    if (!body) return
    const headers = new HeaderList(rawHeaders)
    const reply = await handler(new MockRequest({ method, url, headers, body, remoteAddress: socket.remoteAddress }))
    const { response } = reply
    outgoing.once('close', () => reply.onDone?.())
    outgoing.writeHead(response.status, response.statusMessage, [...response.headers.raw])
    if (isStreamed(response.body)) response.body.stream.pipe(outgoing)
    else outgoing.end(response.body)
  })
  const binding = await bind(withDefaults(options), (socket) => {
    sockets.add(socket.once('close', () => sockets.delete(socket)))
    http.emit('connection', socket)
  })
  return {
    port: binding.port,
    close(): Promise<void> {
      for (const socket of sockets) socket.destroySoon()
      return binding.close()
    },
  }
}
