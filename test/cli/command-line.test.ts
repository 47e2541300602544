import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { createServer } from 'node:net'
import { describe, expect, onTestFinished, test } from 'vitest'
import { ALIASES, flagName, IMPLIED_FLAGS, MEANINGLESS_FLAGS, SERVER_FLAGS } from '../../src/cli/flags.ts'
import { parseArguments } from '../../src/cli/parse-arguments.ts'
import { Program, runCli, WIREMOCK_JAR } from '../support/processes.ts'
import { call, scratchFolder, testCli } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'

const OPTION_FLAGS = Object.assign({}, ...Object.values(SERVER_FLAGS))

describe('spellings', () => {
  test.for([
    [['--port', '1'], { port: '1' }],
    [['--port=1'], { port: '1' }],
    [['-port', '1'], { port: '1' }],
    [['-port=1', '--port', '2'], { port: '2' }],
    [['--root', 'a=b'], { rootDir: 'a=b' }],
    [['--seed', '-5'], { seed: '-5' }],
    [['--disable-http', '--disable-http2-tls'], { disableHttp: true, disableHttp2Tls: true }],
    [['--verbose', 'true', '--verbose=false'], { verbose: 'false' }],
    [['--permitted-system-keys', '--verbose'], { permittedSystemKeys: [], verbose: true }],
    [['--match-headers', 'A, B', '--match-headers=C'], { matchHeaders: ['A', 'B', 'C'] }],
    [['--keystore-password', '-secret'], { keystorePassword: '-secret' }],
  ])('%j', ([words, flags]) => {
    expect(parseArguments(words, OPTION_FLAGS)).toEqual({ flags, positionals: [] })
  })
})

describeWith(['java'], "WireMock's flags", () => {
  test('are all accepted', async () => {
    const java = new Program('java', ['-XX:TieredStopAtLevel=1', '-jar', WIREMOCK_JAR, '--help'])
    await java.exited
    // One name is too long for its column, and goes on in the next line.
    const theirs = [...java.stdout.matchAll(/^(--\w[\w-]*)(?:(?<=-).*\n +(\w+))?/gm)].map(
      ([, name, rest = '']) => name + rest,
    )
    const ours = [OPTION_FLAGS, ALIASES, IMPLIED_FLAGS, MEANINGLESS_FLAGS].flatMap(Object.keys).map(flagName)

    expect(theirs.length).toBeGreaterThan(60)
    expect(theirs.filter((name) => !ours.includes(name))).toEqual(['--disable-banner', '--help', '--version'])
  })
})

test('docs/cli.md names every flag', () => {
  const page = readFileSync('docs/cli.md', 'utf8')
  const names = [OPTION_FLAGS, ALIASES, IMPLIED_FLAGS, MEANINGLESS_FLAGS].flatMap(Object.keys).map(flagName)
  expect(names.filter((name) => !new RegExp(`\`${name}[ \`]`).test(page))).toEqual([])
})

describe('start-up', () => {
  test('leaves the credentials of a proxy target out, even a password that holds an @', async () => {
    const server = await testCli('--root-dir', scratchFolder({}), '--proxy-all', 'http://me:top@secret@127.0.0.1:9')

    expect(server.stdout).toContain('\nproxy-all:                    http://127.0.0.1:9\n')
  })

  test("prints the URL, the number of stubs and WireMock's port line, and makes the folders", async () => {
    const rootDir = scratchFolder({ 'mappings/a.json': { mappings: [{}, {}] } })
    const server = await testCli('--root-dir', rootDir, '--admin-api-basic-auth', 'me:secret')

    expect(server.stdout).toContain(
      `serving 2 stubs from ${rootDir} at ${server.url}\nDashboard: ${server.url}/__admin/ui\n`,
    )
    expect(server.stdout).toContain('--bind-address 0.0.0.0')
    expect(server.stdout).toContain(`\nport:                         ${server.port}\n`)
    expect(server.stdout).not.toContain('secret')
    expect(readdirSync(rootDir).sort()).toEqual(['__files', 'mappings'])
  })

  test("without the banner, prints the line that WireMock's users wait for", async () => {
    expect((await testCli('--disable-banner')).stdout).toMatch(/^The WireMock server is started \.{5}/)
  })

  test('gives one notice for all the flags that mean nothing here, and none for those that are implied', async () => {
    const words = (table) =>
      Object.entries(table).flatMap(([option, { value }]) => [flagName(option), ...(value ? ['1'] : [])])
    const server = await testCli(...words(MEANINGLESS_FLAGS), ...words(IMPLIED_FLAGS))
    await server.stop()

    expect(server.stderr).toBe(
      `notice: ${Object.keys(MEANINGLESS_FLAGS).map(flagName).join(', ')}: no effect, as there is no JVM to tune\n`,
    )
  })

  test('reports all bad files together, each with its line, pointer and fix', async () => {
    const rootDir = scratchFolder({
      'mappings/a.json': { request: { urlpath: '/a' } },
      'mappings/b.json': '{\n  "request": {\n    url: "/b" } }',
      'mappings/c.yaml': 'mappings:\n  - request: {}\n  - request:\n      urlPattern: "("',
      'mappings/good.json': {},
    })

    const { status, stdout, stderr } = await runCli('--root-dir', rootDir, '--port', '0')

    expect([status, stdout]).toEqual([1, ''])
    expect(stderr.trimEnd().split('\n')).toEqual([
      'stubwire: found 3 problems',
      'mappings/a.json:3:5 at /request/urlpath: unknown field `urlpath`; did you mean `urlPath`?',
      expect.stringMatching(/^mappings\/b.json:3:5: .*quote/),
      expect.stringMatching(/^mappings\/c.yaml:4:7 at \/mappings\/1\/request\/urlPattern: /),
    ])
  })

  test.for([
    [['--prot', '1'], 'unknown flag --prot; did you mean `--port`?'],
    [['--port'], '--port needs a value: N'],
    [['--port', '--verbose'], '--port needs a value: N'],
    [['--port', 'abc'], '--port: expected a whole number, but found "abc"'],
    [['--port', '70000'], '--port: expected a number from 0 to 65535'],
    [['--root-dir', 'package.json'], '--root-dir: package.json is not a folder'],
    [['--https', '1'], '--https could be any of --https-port'],
    [['--disable-http'], '--disable-http: this leaves no port'],
    [['--use-chunked-encoding', 'nevr'], 'did you mean `never`?'],
    [['--admin-api-basic-auth', 'secret'], '--admin-api-basic-auth: expected the form user:password\n'],
    [['--port', '0', '--https-port', '0', '--https-keystore', 'gone.jks'], 'gone.jks'],
    [['--port', '0', '--bind-address', '192.0.2.1'], '192.0.2.1'],
    [['--deny-proxy-targets', '10.0.0.1-x/'], 'is not a proxy target'],
    [['--permitted-system-keys', '('], '--permitted-system-keys'],
    [['--filename-template', '{{#if a}}'], '--filename-template'],
    [['--extensions', 'com.example.MyTransformer'], 'is a Java extension, which cannot run here. Write it as a module'],
    [['--extensions', './gone.mjs'], './gone.mjs does not exist'],
    [['vaildate'], 'unknown command vaildate; did you mean `validate`?'],
    [['--verbose', 'validate'], 'the command comes before the flags: stubwire validate'],
    [['--verbose', 'stray'], 'unexpected argument stray'],
  ])('%j gets one clear line', async ([words, message]) => {
    const [first, ...rest] = words
    const rootDir = ['--root-dir', scratchFolder()]
    const { status, stderr } = await runCli(...(first.startsWith('-') ? [...rootDir, ...words] : [first, ...rest]))

    expect([status, stderr]).toEqual([1, expect.stringMatching(/^stubwire: .*\n$/)])
    expect(stderr).toContain(message)
  })

  test('a taken port gets one clear line', async () => {
    const other = createServer().listen(0, '127.0.0.1')
    onTestFinished(() => void other.close())
    await once(other, 'listening')
    const { port } = other.address()

    const { status, stdout, stderr } = await runCli('--root-dir', scratchFolder(), '--port', `${port}`)

    expect([status, stdout, stderr]).toEqual([1, '', expect.stringMatching(new RegExp(`^stubwire: .*${port}.*\n$`))])
  })
})

test('--help lists the commands and flags, and --version prints the version', async () => {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8'))
  expect(await runCli('--version')).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' })
  expect((await runCli('--help')).stdout).toMatch(/stubwire validate.*--root-dir DIR +The folder/s)
})

test.for(['SIGINT', 'SIGTERM'])('%s stops it cleanly, even with a delayed reply pending', async (signal) => {
  const server = await testCli()
  await call(`${server.url}/__admin/mappings`, { json: { response: { fixedDelayMilliseconds: 3_600_000 } } })
  const pending = call(server.url).catch(() => 'cut')
  await call(`${server.url}/__admin/requests/wait`, { json: { pattern: {}, timeoutMillis: 30_000 } })

  expect([await server.stop(signal), await pending, server.stderr]).toEqual([0, 'cut', ''])
})
