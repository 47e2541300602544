import { describe, expect, test } from 'vitest'
import { ask, matcherStub, mockDataStub, refusalOf, schemaServer } from './support.ts'

const times = (count: number, make: (at: number) => string) =>
  Array.from({ length: count }, (_, at) => make(at)).join(' ')
const nested = (field: string, depth: number) => `{ me { ${`${field} {`.repeat(depth)} id ${'}'.repeat(depth)} } }`
const chain = (count: number, body: (next: string) => string) =>
  `${times(count, (at) => `fragment F${at} on User { ${body(`...F${at + 1}`)} }`)} fragment F${count} on User { id }`
const BOMB = chain(40, (next) => `a: friend { ${next} } b: friend { ${next} }`)
const WIDE_BOMB = chain(30, (next) => `${next} ${next} ${next}`)

/** With stubs of each kind in front of the generated data, so that they all see the request. */
async function guardedServer(options = {}) {
  const server = await schemaServer()
  await server.stubFor(mockDataStub(options))
  for (const name of ['equal-to-graphql-query', 'graphql-body-matcher']) {
    for (const query of ['{ a }', '{ b(n: $n) }']) await server.stubFor(matcherStub(name, { query }))
  }
  return server
}

describe('limits', () => {
  test.each([
    ['deep selections', nested('friend', 99), 'depth limit of 100'],
    ['selections that overflow the parser', '{a'.repeat(7000), 'depth limit of 100'],
    ['deep values', `{ a(b: ${'['.repeat(200)}${']'.repeat(200)}) }`, 'depth limit of 100'],
    ['a long chain of fragments', `{ me { ...F0 } } ${chain(1500, (next) => next)}`, 'depth limit of 100'],
    ['fragments that nest', `{ me { ...F0 } } ${BOMB}`, '2,000,000 characters, with its fragments written out'],
    ['fragments that multiply', `{ me { ...F0 } } ${WIDE_BOMB}`, '2,000,000 characters'],
    ['fragments that multiply unused', `{ me { id } } ${WIDE_BOMB}`, '2,000,000 characters'],
    ['many tokens', `{ ${'a '.repeat(15_000)} }`, 'limit of 15,000 tokens'],
    ['a long text', `{ me { id } }${' '.repeat(2_000_000)}`, '2,000,000 characters'],
    ['nested lists', nested('friends', 40), 'limit of 100,000 generated values'],
    [
      'a long alias in a list',
      `{ users { ${'a'.repeat(100_000)}: id } }`,
      '16,000,000 characters',
      { list: { size: 200 } },
    ],
    [
      'long strings',
      '{ users { name } }',
      '16,000,000 characters',
      { list: { size: 200 }, string: { minLength: 100_000 } },
    ],
    [
      'long patterns',
      '{ users { name } }',
      '2,000,000 steps',
      { list: { size: 200 }, string: { pattern: '(){20000}' } },
    ],
    [
      '__typename in a list',
      `{ users { ${times(2000, (at) => `a${at}: __typename`)} } }`,
      'limit of',
      { list: { size: 50_000 } },
    ],
    [
      'introspection',
      `{ ${times(400, (at) => `a${at}: __schema { ...S }`)} } fragment S on __Schema { types { fields { ${times(200, (at) => `a${at}: name`)} } } }`,
      'limit of',
    ],
  ])('refuse %s, and the next request is served', async (_, query, message, options) => {
    const server = await guardedServer(options)
    const { status, json } = await ask(server, query)

    expect([status, json.errors?.[0].message]).toEqual([400, expect.stringContaining(message)])
    expect((await ask(server, '{ me { id } }')).status).toBe(200)
  })

  test.each([
    ['the greatest depth', nested('friend', 98)],
    ['one field thousands of times', `{ me { ${'id '.repeat(14_000)} } }`],
    [
      'a thousand fragments side by side',
      `{ me { ${times(1000, (at) => `...F${at}`)} } } ${times(1000, (at) => `fragment F${at} on User { id }`)}`,
    ],
    [
      'a large variable that is used a thousand times',
      {
        query: `query ($f: Filter) { ${times(1000, (at) => `a${at}: users(filter: $f) { id }`)} }`,
        variables: { f: { tags: Array(100_000).fill('tag') } },
      },
    ],
  ])('let through %s', async (_, request) => {
    expect((await ask(await guardedServer(), request)).status).toBe(200)
  })

  test('keep the errors short, however many places they blame', async () => {
    const { json } = await ask(
      await guardedServer(),
      `${'\n'.repeat(1_000_000)}{ user(${'id: 1 '.repeat(4000)}) { id } }`,
    )
    expect(json.errors[0].locations).toHaveLength(20)
    expect(json.errors[0].locations[0]).toEqual({ line: 1_000_001, column: 8 })
  })

  test('hold for the queries of stubs, and for the explanation of a miss', async () => {
    const server = await guardedServer()
    expect(await refusalOf(server, matcherStub('graphql-body-matcher', { query: nested('a', 200) }))).toContain(
      'depth limit',
    )

    const miss = await ask(server, `{ me { ...F0 } } ${chain(13, (next) => `${next} a { ${next} }`)}`, '/elsewhere')
    expect([miss.status, miss.text.length < 10_000]).toEqual([404, true])
  })
})
