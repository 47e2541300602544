import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import ts from 'typescript'
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest'
import { get, ok } from '../../src/index.ts'
import { call, testServer, writeFiles } from '../support/servers.ts'
import { FAILING, JEST_IN_TYPESCRIPT, PRINTED, WITH_FAKE_TIMERS, WITH_IMPORT, WITH_REQUIRE } from './samples.ts'
import { PROJECT, run, start, succeed, typeErrors } from './support.ts'

/** Packing builds the project, and installing from git also installs what the build needs. */
const SLOW = 600_000

const scratch = mkdtempSync(join(tmpdir(), 'stubwire-package-'))
const clone = join(scratch, 'clone')
let tarball: string

// Packing works on a copy, because it rebuilds `dist`, which other tests are using.
beforeAll(async () => {
  const listed = await succeed(PROJECT, ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'])
  for (const file of listed.split('\0').filter((name) => name && existsSync(join(PROJECT, name)))) {
    cpSync(join(PROJECT, file), join(clone, file))
  }
  const git = ['git', '-c', 'user.name=Test', '-c', 'user.email=test@localhost', '-c', 'commit.gpgsign=false']
  for (const step of ['init', 'add .', 'commit --message=Copy']) await succeed(clone, [...git, ...step.split(' ')])
  symlinkSync(join(PROJECT, 'node_modules'), join(clone, 'node_modules'))
  await succeed(clone, ['npm', 'pack', '--pack-destination', scratch])
  tarball = join(scratch, readdirSync(scratch).find((name) => name.endsWith('.tgz')) as string)
}, SLOW)

afterAll(() => rmSync(scratch, { recursive: true, force: true }))

async function installInto(folder: string, source: string): Promise<void> {
  writeFiles(folder, { 'package.json': { private: true } })
  await succeed(folder, ['npm', 'install', source])
}

describe.each([
  ['the tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(clone)}`],
])('installed from %s into an empty folder', (title, source) => {
  const folder = join(scratch, title)

  beforeAll(() => installInto(folder, source()), SLOW)

  test('it brings no other package, no install script and no native code', () => {
    const { packages } = JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8'))
    const files = readdirSync(join(folder, 'node_modules/stubwire'), { recursive: true, encoding: 'utf8' })

    expect(Object.keys(packages)).toEqual(['', 'node_modules/stubwire'])
    expect(packages['node_modules/stubwire']).not.toHaveProperty('hasInstallScript')
    expect(files.filter((name) => /\.(node|gyp)$/.test(name))).toEqual([])
    expect(files).toContain('dist/mapping.schema.json')
  })

  test.each([
    ['import', 'main.mjs', WITH_IMPORT],
    ['require', 'main.cjs', WITH_REQUIRE],
  ])('a program that uses %s runs, and ends by itself', async (_, name, code) => {
    writeFiles(folder, { [name]: code })
    expect(await succeed(folder, ['node', name])).toBe(PRINTED)
  })

  test('npx stubwire serves the folder', async () => {
    writeFiles(folder, { 'mappings/hello.json': get('/hello').willReturn(ok('hello')) })
    const server = start(folder, 'npx', ['--no', 'stubwire', '--', '--port', '0'])
    const url = `http://127.0.0.1:${(await server.prints(/^port: +(\d+)$/m))[1]}`
    // A signal would reach npx, and not always the server under it.
    onTestFinished(() => call(`${url}/__admin/shutdown`, { method: 'POST' }).then(() => void server.exited))

    expect((await call(`${url}/hello`)).text).toBe('hello')
  })

  test('its types check under strict, from ES modules and from CommonJS', () => {
    writeFiles(folder, { 'main.mts': WITH_IMPORT, 'main.cts': WITH_IMPORT })
    const files = ['main.mts', 'main.cts'].map((name) => join(folder, name))

    expect(typeErrors(files, { skipLibCheck: false, typeRoots: [join(PROJECT, 'node_modules/@types')] })).toBe('')
  })
})

test('publint finds nothing', async () => {
  expect(await succeed(PROJECT, ['npx', 'publint', '--strict', tarball])).toContain('All good')
})

test(
  'attw finds nothing',
  async () => {
    expect(await succeed(PROJECT, ['npx', 'attw', '--no-definitely-typed', tarball])).toContain('No problems found')
  },
  SLOW,
)

describe('the example project', () => {
  // Node looks for packages upwards: first the installed tarball, then this project's copies of the runners.
  const runners = join(scratch, 'runners')
  const examples = join(runners, 'examples')

  beforeAll(async () => {
    mkdirSync(runners)
    symlinkSync(join(PROJECT, 'node_modules'), join(runners, 'node_modules'))
    await installInto(examples, tarball)
    cpSync(join(clone, 'examples/runners'), examples, { recursive: true })
  }, SLOW)

  describe.each(Object.entries(FAILING))('for %s', (runner, failingFile) => {
    test('passes', async () => {
      expect(await succeed(join(examples, runner), ['npm', 'test'])).toMatch(/\b[1-9] passed|pass [1-9]/)
    })

    test('fails a test whose request found no stub, and one whose request never came', async () => {
      const folder = join(examples, `failing-${runner}`)
      cpSync(join(examples, runner, 'package.json'), join(folder, 'package.json'))
      writeFiles(folder, failingFile)

      const { status, output } = await run(folder, ['npm', 'test'])

      expect(output).toMatch(/\b2 failed|fail 2/)
      expect(output).toMatch(/1 request found no stub.*GET \/stray/s)
      expect(output).toMatch(/Expected at least 1 request matching GET \/b.*Closest request: GET \/a/s)
      expect(status).toBe(1)
    })
  })

  test('for vitest uses namespaces of a shared server, and leaves none behind', async () => {
    const served: string[] = []
    const spy = { name: 'spy', requestFilter: ({ url }) => void served.push(url) }
    const shared = await testServer({ extensions: [spy] })

    await succeed(join(examples, 'vitest'), ['npm', 'test'], { STUBWIRE_URL: shared.url })

    expect(served).toContain('/payments')
    await shared.verify(0, {})
    expect((await call(`${shared.url}/__admin/namespaces`)).json.namespaces).toEqual([])
  })

  test("for vitest still has a working server under the runner's fake timers", async () => {
    writeFiles(examples, { 'fake-timers/timers.test.mjs': WITH_FAKE_TIMERS })
    expect(await succeed(examples, ['npx', 'vitest', 'run', 'fake-timers'])).toContain('1 passed')
  })

  test('for each runner has types that check', () => {
    writeFiles(examples, { 'jest/typed.ts': JEST_IN_TYPESCRIPT })
    const files = ['vitest/payments.test.ts', 'vitest/vitest.config.ts', 'playwright/users.spec.ts', 'jest/typed.ts']
    const options = { module: ts.ModuleKind.NodeNext, allowImportingTsExtensions: true }

    for (const file of files) expect(typeErrors([join(examples, file)], options)).toBe('')
  })
})
