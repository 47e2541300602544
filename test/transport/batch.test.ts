import { once } from 'node:events'
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { dial, eventually, rawGet, respond, serve } from './support.ts'

// Requests that are sent in one piece are read in one turn of the event loop, and so are answered as a batch.

const rawPost = (body: string): string =>
  `POST / HTTP/1.1\r\nHost: test\r\nContent-Length: ${body.length}\r\n\r\n${body}`
const LAST = rawGet('/last', 'Connection: close')

test('requests with and without a body reach the handler in the order sent', async () => {
  const server = await serve()
  await dial(server.port, rawPost('one') + rawGet('/two') + rawPost('three') + LAST).received
  expect(server.requests.map(({ text, path }) => text || path)).toEqual(['one', '/two', 'three', '/last'])
})

test('a zipped body among them is unzipped, and its reply keeps its place', async () => {
  const server = await serve(({ text, path }) => ({ response: respond(`<${text || path}>`) }))
  const received = await dial(server.port, rawPost(gzipSync('zipped').toString('latin1')) + LAST).received
  expect(received.match(/<.*>/g)).toEqual(['<zipped>', '</last>'])
})

test('a body that is still on its way does not hold up the requests before it', async () => {
  const server = await serve(({ text, path }) => ({ response: respond(`<${text || path}>`) }))
  const { socket, received } = dial(server.port, rawGet('/first') + rawPost('in two').slice(0, -3))
  await once(socket, 'data')
  socket.write(`two${LAST}`)
  expect((await received).match(/<.*>/g)).toEqual(['</first>', '<in two>', '</last>'])
})

test('a client may pipeline more requests than it may have open, if they are answered at once', async () => {
  const server = await serve()
  const received = await dial(server.port, rawGet().repeat(30_000) + LAST).received
  expect(received.match(/hello/g)).toHaveLength(30_001)
})

test('replies that are ready leave before a run of slow requests is over', async () => {
  const answered: number[] = []
  const server = await serve(() => {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10)
    return { response: respond(), onDone: () => answered.push(server.requests.length) }
  })
  dial(server.port, rawGet().repeat(5))
  await eventually(() => expect(answered).toHaveLength(5))
  expect(answered[0]).toBe(1)
})

test('a request whose client leaves at once still reaches the handler', async () => {
  const server = await serve()
  const { socket } = dial(server.port)
  socket.write(rawPost('bye'), () => socket.destroy())
  await eventually(() => expect(server.requests.map(({ text }) => text)).toEqual(['bye']))
})
