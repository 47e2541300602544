import { readdirSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import { Program } from '../support/processes.ts'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'

const TRICKS = `'; touch a; '"$(touch b)"\`touch c\`\\'\\\\ $HOME !! %s \\n * \\`
const EVERY_BYTE = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))
const asHeader = (text: string) => Buffer.from(text).toString('latin1')

const REQUESTS = {
  'a plain GET': { path: '/a?b=1&c=2' },
  'a HEAD': { method: 'HEAD' },
  'a POST with no body': { method: 'POST' },
  'a GET with a body': { method: 'GET', body: 'a', headers: { 'Content-Length': '1' } },
  'shell syntax everywhere': { path: `/${TRICKS.replaceAll(' ', '')}`, headers: { 'X-A': TRICKS }, body: TRICKS },
  'a body that starts with @': { body: '@secret' },
  'a body that starts with dashes': { body: '--output d' },
  'a binary body that starts with a dash': { body: Buffer.from('-v e\0%s\\0') },
  'a body of every byte': { method: 'PUT', body: EVERY_BYTE },
  'a body with line breaks at its end': { body: 'a\n\n' },
  'a body with tabs and terminal escapes': { body: 'a\tb\r\n\x1b[201~\x03touch f\n' },
  'a body beyond ASCII': { body: 'Köln 東京 🎉' },
  'a body beyond the limit on arguments': { body: 'x'.repeat(300_000) },
  'a zipped body': { headers: { 'Content-Encoding': 'gzip' }, body: gzipSync('plain') },
  'empty, repeated and non-ASCII headers': {
    headers: { A: '', B: ['1', '@secret'], C: asHeader('Köln'), D: '\xe9\t!' },
  },
  'a path that curl would glob or tidy': { path: '/a/../[1-3]/{x,y}' },
  'a path with a #': { path: '/a#b' },
  'another host': { headers: { Host: 'shop.localhost' } },
  'a client that takes gzip': { headers: { 'Accept-Encoding': 'gzip', 'User-Agent': 'app/1' } },
}

const OF_THE_CONNECTION = /^(connection|proxy-connection|content-length|transfer-encoding|content-encoding|expect)$/i

function essenceOf({ request: { method, absoluteUrl, headers, bodyAsBase64 } }) {
  return {
    method,
    absoluteUrl,
    bodyAsBase64,
    headers: Object.entries(headers)
      .filter(([name]) => !OF_THE_CONNECTION.test(name))
      .sort(),
  }
}

/** Runs the command for the newest request, and gives that request and the one that the command sent. */
async function replay(shell: string, url: string, namespace = '') {
  const journal = async () => (await call(`${url}${namespace && `/__ns/${namespace}`}/__admin/requests`)).json.requests
  const [{ id }] = await journal()
  const { command } = (await call(`${url}/__admin/ui/api/requests/${id}/curl?namespace=${namespace}`)).json
  const cwd = scratchFolder({ secret: 'not to be sent' })
  writeFileSync(join(cwd, 'run'), command)
  const program = new Program(shell, ['run'], { cwd, env: { PATH: process.env.PATH } })

  expect(await program.exited, program.stderr).toBe(0)
  expect(readdirSync(cwd).sort()).toEqual(['run', 'secret'])
  expect(command).not.toMatch(/[^\P{Cc}\n]/u)
  const entries = await journal()
  expect(entries).toHaveLength(2)
  return entries
}

describeWith(['curl', 'sh', 'bash'], 'copy as curl', () => {
  describe.each(['sh', 'bash'])('through %s', (shell) => {
    test.each(Object.entries(REQUESTS))('sends %s again as it was', async (_, request) => {
      const { url } = await testServer()
      await call(url, request)
      const [again, first] = await replay(shell, url)
      expect(essenceOf(again)).toEqual(essenceOf(first))
    })
  })

  test('goes to the namespace that a header named', async () => {
    const { url } = await testServer()
    await call(`${url}/a`, { headers: { 'X-Stubwire-Namespace': 'blue' } })
    const [again] = await replay('sh', url, 'blue')
    expect(again.request.url).toBe('/a')
  })

  test('uses the server as a proxy if the request did', async () => {
    const { url } = await testServer({ enableBrowserProxying: true })
    const upstream = await testUpstream()
    await call(url, { path: `${upstream.url}/a`, headers: { Host: `127.0.0.1:${upstream.port}` } })
    const [again, first] = await replay('sh', url)
    expect(essenceOf(again)).toEqual(essenceOf(first))
    expect(upstream.received).toHaveLength(2)
  })
})
