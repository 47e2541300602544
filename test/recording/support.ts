import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { call, scratchFolder, testServer, testUpstream } from '../support/servers.ts'

/** An upstream whose replies count up from 1. */
export function countingUpstream() {
  let count = 0
  return testUpstream((_, reply) => reply.writeHead(200, { 'Content-Type': 'text/plain' }).end(`${++count}`))
}

/** The path of a rules file. Anything but text is what stands under `import`. */
export function rulesFile(rules, name = typeof rules === 'string' ? 'rules.yaml' : 'rules.json'): string {
  const isText = typeof rules === 'string' || Buffer.isBuffer(rules)
  return join(scratchFolder({ [name]: isText ? rules : { import: rules } }), name)
}

/** Records these calls, each a path or a path with options, and gives the stubs, newest first. */
export async function record(api, upstream, calls, spec = {}) {
  await api.admin.startRecording({ targetBaseUrl: upstream.url, ...spec })
  for (const [path, options] of calls.map((one) => [one].flat())) await call(api.url + path, options)
  return (await api.admin.stopRecording()).mappings
}

export async function serverWithRules(rules, options = {}) {
  return {
    api: await testServer({ importConfigFile: rulesFile(rules), ...options }),
    upstream: await countingUpstream(),
  }
}

/** The bodies that these paths get, one after another. */
export async function textsOf(server, ...paths: string[]): Promise<string[]> {
  const texts = []
  for (const path of paths) texts.push((await call(server.url + path)).text)
  return texts
}

/** The mappings in a root folder, by file name. */
export function savedMappings(root: string) {
  const folder = join(root, 'mappings')
  return readdirSync(folder)
    .sort()
    .map((name) => JSON.parse(readFileSync(join(folder, name), 'utf8')))
}
