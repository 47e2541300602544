import { once } from 'node:events'
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { createServer, request } from 'node:http'
import { tmpdir } from 'node:os'
import { dirname, join } from 'node:path'
import { onTestFinished } from 'vitest'
import { startServer } from '../../src/server/start-server.ts'
import { startCli } from './processes.ts'

// Everything here is undone when the test that asked for it ends.

/** A scratch folder with these files. Anything but text or bytes is written as JSON. */
export function scratchFolder(files = {}): string {
  const folder = mkdtempSync(join(tmpdir(), 'stubwire-'))
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }))
  writeFiles(folder, files)
  return folder
}

export function writeFiles(folder: string, files): void {
  for (const [name, content] of Object.entries(files)) {
    const isRaw = typeof content === 'string' || Buffer.isBuffer(content)
    mkdirSync(dirname(join(folder, name)), { recursive: true })
    writeFileSync(join(folder, name), isRaw ? content : JSON.stringify(content, null, 2))
  }
}

/** A server in this process, whose `logged` collects what it says. */
export async function testServer(options = {}) {
  const logged: string[] = []
  const keep = (message: string) => void logged.push(message)
  const server = await startServer({ log: { debug: keep, info: keep, warn: keep, error: keep }, ...options })
  onTestFinished(() => server.stop())
  return Object.assign(server, { logged })
}

/** The built command, serving on a free port. */
export async function testCli(...args: string[]) {
  const server = await startCli(...args, ...(args.includes('--root-dir') ? [] : ['--root-dir', scratchFolder()]))
  onTestFinished(async () => void (await server.stop('SIGKILL')))
  return server
}

/** A plain server on loopback, to stand for a real service. `received` collects its requests, with their `body`. */
export async function testUpstream(
  handle = (_request, response) => response.end('from upstream'),
  server = createServer(),
) {
  const received = []
  server.on('request', async (incoming, response) => {
    const body = Buffer.concat(await incoming.toArray().catch(() => []))
    received.push(Object.assign(incoming, { body }))
    handle(incoming, response)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const stop = () => {
    server.closeAllConnections()
    return new Promise((done) => server.close(done))
  }
  onTestFinished(async () => void (await stop()))
  const { port } = server.address()
  return { url: `${'setSecureContext' in server ? 'https' : 'http'}://127.0.0.1:${port}`, port, received, server, stop }
}

/** One exchange on a new connection, with none of the tidying that `fetch` does. `json` is sent as the body. */
export async function call(url: string, { json, body, ...options } = {}) {
  const payload = json === undefined ? body : JSON.stringify(json)
  const outgoing = request(url, { agent: false, method: payload === undefined ? 'GET' : 'POST', ...options })
  const [reply] = await once(outgoing.end(payload), 'response')
  const bytes = Buffer.concat(await reply.toArray())
  const text = bytes.toString()
  const answer = { status: reply.statusCode, headers: reply.headers, bytes, text }
  // Not enumerable, or a failed comparison would trip over it while printing a reply that is not JSON.
  return Object.defineProperty(answer, 'json', { get: () => JSON.parse(text) })
}
