import { mkdtempSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { send } from '../../test/conformance/lib/http.mjs'
import { launch } from '../../test/conformance/lib/launch.mjs'

const JAR = 'node_modules/wiremock/build/wiremock-standalone-3.13.2.jar'
const COMMANDS = {
  wiremock: ['java', '-XX:TieredStopAtLevel=1', '-Xmx300m', '-Duser.language=en', '-Duser.country=US', '-jar', JAR],
  stubwire: [process.execPath, 'dist/cli.js'],
}

/** Templates read the path, query and headers, which are the same in every case. */
const REQUEST = {
  method: 'POST',
  path: '/shop/caf%C3%A9/42?n=7&tag=a&tag=b+c&none=',
  headers: { 'Content-Type': 'text/plain; charset=utf-8', 'X-Note': 'Hello, World', Cookie: 'id=9' },
}

/** Explaining a miss is slow, and each server does it in its own words. */
const FALLBACK = { priority: 9, request: {}, response: { body: 'no match' } }

async function post(port, request, text) {
  const { fault, status, body } = await send(port, { ...request, body: Buffer.from(text) })
  if (fault) throw new Error(`The server on port ${port} gave no answer (${fault}) to ${text}`)
  return { status, text: body.toString() }
}

/** One answer for each body. If the stub is refused, that is the answer to all. */
async function answersOf(port, { stub, bodies }) {
  const mappings = [FALLBACK, { request: {}, response: { body: 'match' }, ...stub }]
  const stubs = JSON.stringify({
    mappings,
    importOptions: { duplicatePolicy: 'OVERWRITE', deleteAllNotInImport: true },
  })
  const loaded = await post(port, { method: 'POST', path: '/__admin/mappings/import' }, stubs)
  const answers = []
  for (const body of bodies) answers.push(loaded.status === 200 ? await post(port, REQUEST, body) : loaded)
  return answers
}

/** Starts both on loopback, each with an empty root folder. */
export async function startServers() {
  const folder = mkdtempSync(join(tmpdir(), 'stubwire-differential-'))
  process.once('exit', () => rmSync(folder, { recursive: true }))
  const flags = ['--root-dir', folder, '--no-request-journal', '--global-response-templating']
  const servers = await Promise.all([launch(COMMANDS.wiremock, flags), launch(COMMANDS.stubwire, flags)])
  return {
    async answer(testCase) {
      const [wiremock, stubwire] = await Promise.all(servers.map(({ port }) => answersOf(port, testCase)))
      return { wiremock, stubwire }
    },
    stop: () => Promise.all(servers.map((server) => server.stop())),
  }
}
