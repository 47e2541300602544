import { isAscii } from 'node:buffer'
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'
import { CLI, Program } from '../support/processes.ts'
import { scratchFolder } from '../support/servers.ts'

const DIST = dirname(CLI)

test('the code that every start reads is ASCII, which Node decodes soonest', () => {
  const chunks = readdirSync(DIST).filter((name) => /^server-.*\.js$/.test(name))

  expect(chunks.map((name) => isAscii(readFileSync(join(DIST, name))))).toEqual([true])
})

test("starting a server loads Node's crypto, but not its Web Crypto", async () => {
  const script = `
    const before = new Set(process.moduleLoadList)
    const { startServer } = await import(${JSON.stringify(join(DIST, 'index.js'))})
    await (await startServer()).stop()
    console.log(process.moduleLoadList.filter((name) => !before.has(name)).join('\\n'))`
  const program = new Program(process.execPath, [join(scratchFolder({ 'start.mjs': script }), 'start.mjs')])
  await program.exited

  expect(program.stdout).toContain('NativeModule crypto\n')
  expect(program.stdout).not.toContain('webcrypto')
})
