import { readFileSync, rmSync, symlinkSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath, pathToFileURL } from 'node:url'
import { describe, expect, onTestFinished, test, vi } from 'vitest'
import { CLI, Program, runCli } from '../support/processes.ts'
import { call, scratchFolder, testServer, writeFiles } from '../support/servers.ts'
import { ask, matcherStub, mockDataStub, refusalOf, SDL, schemaServer } from './support.ts'

const BILLING = 'type Query { total: Int }'
const eventually = (check) => vi.waitFor(check, { timeout: 20_000 })

describe('the graphql folder', () => {
  test.each([[{ graphql: { schema: 'more/billing.graphqls' } }], [{ schema: './more\\billing.graphqls', other: 1 }]])(
    'has the schema that %j names',
    async (transformerParameters) => {
      const server = await schemaServer({ 'graphql/more/billing.graphqls': BILLING })
      await server.stubFor({ response: { transformers: ['graphql-mock-data'], transformerParameters } })
      expect((await ask(server, '{ total }')).json.data.total).toBeTypeOf('number')
      expect((await ask(server, 'mutation { total }')).json.errors[0].message).toBe('The schema has no mutation type.')
    },
  )

  test.each([
    '../secret.graphql',
    'a/../../secret.graphql',
    '..\\secret.graphql',
    '/secret.graphql',
    'C:\\secret.graphql',
  ])('cannot be left by way of %s', async (schema) => {
    const server = await schemaServer({ 'secret.graphql': BILLING })
    const directly = { response: { transformers: ['graphql-mock-data'], transformerParameters: { schema } } }
    for (const stub of [mockDataStub({ schema }), directly]) {
      expect(await refusalOf(server, stub)).toContain('/schema: expected a path inside graphql/')
    }
  })

  test('cannot be left by way of a link', async () => {
    const rootDir = scratchFolder({ 'secret.graphql': BILLING, 'graphql/notes.txt': '' })
    symlinkSync('../secret.graphql', join(rootDir, 'graphql/schema.graphql'))
    const reply = await ask(await testServer({ rootDir }), '{ total }')
    expect(reply).toMatchObject({ status: 500, text: expect.stringContaining('leads out of graphql/') })
  })

  test.each([
    ['UTF-16', { 'graphql/schema.graphql': Buffer.from(`\ufeff${BILLING}`, 'utf16le') }],
    [
      'directives that it does not declare',
      { 'graphql/schema.graphql': 'type Query @aws_iam { total: Int @cost(n: 1) }' },
    ],
    ['queries and hidden files', { 'graphql/total.graphql': '{ total }', 'graphql/._schema.graphql': '\0\x05' }],
  ])('may hold %s', async (_, files) => {
    const server = await schemaServer({ 'graphql/schema.graphql': BILLING, ...files })
    expect((await ask(server, '{ total }')).status).toBe(200)
  })

  test.each([
    ['type Query {\n  x Int }', 'graphql/schema.graphql:2:5: Syntax Error: Expected ":"'],
    ['type Query {\n  x: Nope }', 'graphql/schema.graphql:2:6: Unknown type "Nope"'],
    [
      'interface I { y: Int }\ntype Query implements I { x: Int }',
      'graphql/schema.graphql:2:1: Interface field I.y expected',
    ],
    ['type T { x: Int }', 'graphql/schema.graphql: Query root type must be provided'],
    [
      'type Query { x: Int @deprecated(reason: 1) }',
      'graphql/schema.graphql:1:41: Argument "reason" has invalid value',
    ],
    ['{ x }', 'graphql/schema.graphql:1:1: this holds queries, not a schema'],
    [Buffer.from('# caf\xe9\n', 'latin1'), 'graphql/schema.graphql:1:6: the byte 0xE9 is not valid UTF-8'],
  ])('keeps the server from starting with %j', async (sdl, message) => {
    await expect(schemaServer({ 'graphql/schema.graphql': sdl })).rejects.toThrow(message)
  })

  test('is checked by validate, with the stubs that use it', async () => {
    const rootDir = scratchFolder({
      'graphql/schema.graphql': SDL,
      'graphql/billing.graphql': 'type Query {',
      'mappings/missing.json': mockDataStub({ schema: 'shema.graphql' }, '/a'),
      'mappings/override.json': mockDataStub({ overrides: { 'User.nam': '' } }, '/b'),
      'mappings/query.json': matcherStub('equal-to-graphql-query', { query: '{' }),
    })
    const { status, stdout } = await runCli('validate', '--root-dir', rootDir, '--json')

    expect(status).toBe(1)
    expect(JSON.parse(stdout).errors.map(({ file, line, message }) => `${file}:${line} ${message}`)).toEqual([
      'graphql/billing.graphql:1 Syntax Error: Expected Name, found <EOF>.',
      'mappings/missing.json:6 no data can be generated: there is no schema graphql/shema.graphql; did you mean `schema.graphql`?',
      'mappings/override.json:12 User has no field `nam`; did you mean `name`?',
      'mappings/query.json:6 this query cannot be used: Syntax Error: Expected Name, found <EOF>. (line 1, column 2)',
    ])
  })

  test('is watched: a schema appears, changes, breaks and goes', async () => {
    const rootDir = scratchFolder()
    const server = await testServer({ rootDir, watch: true })
    const save = (sdl: string) => writeFiles(rootDir, { 'graphql/schema.graphql': sdl })
    const answers = (query: string, status: number, path?: string) =>
      eventually(async () => expect((await ask(server, query, path)).status).toBe(status))

    save('type Query { a: Int }')
    await answers('{ a }', 200)
    await server.stubFor(mockDataStub({ overrides: { 'Query.a': 1 } }, '/pinned'))
    save('type Query { b: Int }')
    await answers('{ b }', 200)
    expect((await ask(server, '{ b }', '/pinned')).text).toContain('Query has no field `a`')

    save('type Query { c: ')
    await eventually(() => expect(server.logged.join()).toContain('graphql/schema.graphql:1:17: Syntax Error'))
    await answers('{ b }', 200)
    rmSync(join(rootDir, 'graphql'), { recursive: true })
    await answers('{ b }', 404)
  })

  test('and its stubs are all that loads GraphQL code', async () => {
    const rootDir = scratchFolder({
      'graphql/notes.txt': '',
      'mappings/echo.json': {
        response: { body: '{{request.graphql.operationName}}', transformers: ['response-template'] },
      },
      'hooks.mjs': `import { appendFileSync } from 'node:fs'
        export async function load(url, context, next) {
          const loaded = await next(url, context)
          if (String(loaded.source).includes('node_modules/graphql/')) appendFileSync(new URL('loaded', import.meta.url), url)
          return loaded
        }`,
      'register.mjs': "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url)",
      loaded: '',
    })
    const flags = [
      '--import',
      pathToFileURL(join(rootDir, 'register.mjs')).href,
      CLI,
      '--root-dir',
      rootDir,
      '--port',
      '0',
    ]
    const program = new Program(process.execPath, flags)
    onTestFinished(async () => void (await program.stop()))
    const server = { url: `http://127.0.0.1:${(await program.prints(/^port: +(\d+)/m))[1]}` }
    const loaded = () => readFileSync(join(rootDir, 'loaded'), 'utf8')

    expect((await ask(server, 'query Who { me }')).text).toBe('Who')
    expect(loaded()).toBe('')
    await call(`${server.url}/__admin/mappings`, { json: matcherStub('equal-to-graphql-query', { query: '{ x }' }) })
    expect(loaded()).not.toBe('')
  })
})

test('the example answers the requests of its README', async () => {
  const rootDir = fileURLToPath(new URL('../../examples/graphql', import.meta.url))
  const server = await testServer({ rootDir })
  const commands = readFileSync(join(rootDir, 'README.md'), 'utf8').matchAll(
    /^curl localhost:8080(\S+) (?:-H 'Content-Type: (.*?)' )?-d '(.*)'$/gm,
  )
  const replies = []
  for (const [, path, type = 'application/x-www-form-urlencoded', body] of commands) {
    replies.push((await call(server.url + path, { body, headers: { 'content-type': type } })).json)
  }

  expect(replies).toMatchObject([
    { data: { book: { id: '7' } } },
    { errors: [{ message: 'No such book' }] },
    { data: { borrow: { book: { id: '7' }, due: expect.stringMatching(/^\d{4}-/) } } },
    { data: { books: Array(2).fill({ author: { name: 'Ada Lovelace' } }) } },
  ])
})
