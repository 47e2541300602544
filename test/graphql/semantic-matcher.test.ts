import { readFileSync } from 'node:fs'
import { describe, expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'
import { ask, isMatched, matcherStub, refusalOf } from './support.ts'

const NAME = 'equal-to-graphql-query'
const WITH_N = 'query Q($n: Int) { p(a: $n) { x } }'
const sent = (query: string, variables?, operationName?) => ({ query, variables, operationName })
const rawly = (body: string) => (server) => call(`${server.url}/graphql`, { body })

describe('equal-to-graphql-query', () => {
  test.each([
    ['another order', '{ p(a: 1, b: 2) { x y } }', '{ p(b: 2, a: 1) { y x } }'],
    ['a variable for a literal', 'query Q { p(a: 1) { x } }', sent(WITH_N, { n: 1 })],
    ['any value for its own variable', WITH_N, sent(WITH_N, { n: 99 })],
    ['no value for its own variable', WITH_N, sent(WITH_N)],
    ['a default', 'query Q { p(a: 7) { x } }', 'query Q($n: Int = 7) { p(a: $n) { x } }'],
    ['a literal for its own default', 'query Q($n: Int = 7) { p(a: $n) { x } }', '{ p(a: 7) { x } }'],
    ['a missing variable for null', 'query Q { p(a: null) { x } }', WITH_N],
    ['an explicit null over a default', '{ p(a: null) }', sent('query ($n: Int = 7) { p(a: $n) }', { n: null })],
    ['the named one of two operations', 'query A { x }', sent('query A { x } query B { y }', null, 'A')],
    ['the named one of its own operations', 'query A { x } query B { y }', sent('query B { y }', null, 'B')],
    ['another name, if none is asked for', 'query A { x }', 'query B { x }'],
    ['the shorthand', 'query { x }', '{ x }'],
    ['type definitions on either side', 'type T { x: Int } { x }', '{ x } union U = T schema { query: T }'],
    ['comments and commas', '{ x y }', '# all\n{ x, # one\n y, }'],
    ['an alias that changes nothing', '{ x }', '{ x: x }'],
    ['aliases in another order', '{ a: p b: p }', '{ b: p a: p }'],
    ['another fragment name', '{ ...A } fragment A on Q { x }', '{ ...B } fragment B on Q { x }'],
    ['a spread for an inline fragment', '{ ... on Q @d { x } }', '{ ...B @d } fragment B on Q { x }'],
    ['an unused fragment, even a cyclic one', '{ x }', '{ x } fragment A on Q { ...A }'],
    ['input fields in another order', '{ p(a: { x: 1, y: [2] }) }', '{ p(a: { y: [2], x: 1 }) }'],
    [
      'an object as a variable',
      '{ p(a: { x: 1, y: [B] }) }',
      sent('query ($o: O) { p(a: $o) }', { o: { y: ['B'], x: 1 } }),
    ],
    [
      'a variable inside an object',
      'query ($n: Int) { p(a: { k: 1, n: $n }) }',
      sent('{ p(a: { n: $n, k: 1 }) }', { n: [5] }),
    ],
    ['directives in another order', '{ x @a @b(n: 1) @b(n: 2) }', '{ x @b(n: 2) @b(n: 1) @a }'],
    ['other spellings of numbers', '{ p(a: 1, b: 0.5, c: 0) }', '{ p(a: 1.0, b: 5e-1, c: -0) }'],
    [
      'a long number',
      '{ p(a: 9007199254740993) }',
      rawly('{"query":"{ p(a: $n) }","variables":{"n":9007199254740993}}'),
    ],
    ['a block string', '{ p(a: "x") }', '{ p(a: """x""") }'],
    ['a string variable for an enum', '{ p(a: RED) }', sent('query ($c: C) { p(a: $c) }', { c: 'RED' })],
    [
      'twins that its variables put in another order',
      'query ($n: Int) { ... on T { p(a: $n) } ... on T { p(a: 5) } }',
      sent('{ ... on T { p(a: 5) } ... on T { p(a: $n) } }', { n: 1 }),
    ],
    [
      'variables named like those of objects',
      '{ p(a: null, b: 1) }',
      rawly('{"query":"{ p(a: $constructor, b: $__proto__) }","variables":{"__proto__":1}}'),
    ],
    ['variables as JSON text', '{ p(a: 1) { x } }', sent(WITH_N, '{"n":1}', '')],
    [
      'a GET',
      'query Q { p(a: 1) { x } }',
      ({ url }) => call(`${url}/?${new URLSearchParams({ query: WITH_N, variables: '{"n":1}', operationName: 'Q' })}`),
    ],
    [
      'application/graphql',
      '{ x }',
      ({ url }) => call(url, { body: '{x}', headers: { 'content-type': 'application/graphql; charset=utf-8' } }),
    ],
    ['a PUT', '{ x }', ({ url }) => call(url, { method: 'PUT', json: { query: '{x}' } })],
  ])('takes %s', async (_, query, request) => {
    expect(await isMatched(NAME, { query }, request)).toBe(true)
  })

  test.each([
    ['another value', 'query Q { p(a: 1) { x } }', sent(WITH_N, { n: 2 })],
    ['a variable of another name', 'query Q($m: Int) { p(a: $m) { x } }', sent(WITH_N, { n: 1 })],
    ['an operation that it lacks', 'query A { x }', sent('query A { x } query B { y }', null, 'B')],
    ['a name, where it has none', '{ x }', sent('query A { x }', null, 'A')],
    ['two operations and no name', 'query A { x }', 'query A { x } query B { y }'],
    ['no name, where it has two operations', 'query A { x } query B { y }', 'query A { x }'],
    ['another kind of operation', '{ x }', 'mutation { x }'],
    ['an extra field', '{ x }', '{ x __typename }'],
    ['a missing field', '{ x y }', '{ x }'],
    ['another alias', '{ a: x }', '{ b: x }'],
    ['a fragment for flat fields', '{ x }', '{ ...A } fragment A on Q { x }'],
    ['another type condition', '{ ... on A { x } }', '{ ... on B { x } }'],
    ['a cyclic fragment', '{ ... on Q { x } }', '{ ...A } fragment A on Q { x ...A }'],
    ['an undefined fragment', '{ x }', '{ x ...A }'],
    ['a list in another order', '{ p(a: [1, 2]) }', '{ p(a: [2, 1]) }'],
    ['a directive that would change nothing', '{ x }', '{ x @include(if: true) }'],
    ['a directive for a field', '{ x { d } }', '{ x @d }'],
    ['a string for a number', '{ p(a: 1) }', '{ p(a: "1") }'],
    ['the next long number', '{ p(a: 9007199254740993) }', '{ p(a: 9007199254740992) }'],
    ['a written string for an enum', '{ p(a: [RED]) }', '{ p(a: ["RED"]) }'],
    ['no argument for null', '{ p(a: null) }', '{ p }'],
    ['a long text with another end', `{ p(a: "${'x'.repeat(999)}1") }`, `{ p(a: "${'x'.repeat(999)}2") }`],
    ['a query that does not parse', '{ x }', '{ x'],
    ['a batch', '{ x }', [{ query: '{ x }' }]],
    ['variables that are no object', '{ x }', sent('{ x }', [1])],
    ['a body that is no JSON', '{ x }', rawly('{ x }')],
  ])('does not take %s', async (_, query, request) => {
    expect(await isMatched(NAME, { query }, request)).toBe(false)
  })

  const page = readFileSync(new URL('../../docs/graphql.md', import.meta.url), 'utf8')
  const rows = [...page.matchAll(/^\| `(.+?)` \| `(.+?)`(?: with `(.+?)`)? \| (Yes|No)\b/gm)].map((row) => row.slice(1))
  test.each(rows)('answers for %s and %s as the manual says', async (query, actual, variables, verdict) => {
    expect(await isMatched(NAME, { query }, sent(actual, variables))).toBe(verdict === 'Yes')
  })

  test.each([
    [{ a: 1, b: 2 }, true],
    [{ a: 1, b: 3 }, true],
    [{ a: 2, b: 2 }, false],
  ])('fixes the variables that it is given, and no others: %j', async (variables, expected) => {
    const query = 'query ($a: Int, $b: Int) { p(a: $a, b: $b) }'
    expect(await isMatched(NAME, { query, variables: { a: 1 } }, { query, variables })).toBe(expected)
  })

  test('finds a variable to fix in a fragment, and past a comment', async () => {
    const query = '{ ...F } fragment F on Query { p(a: $ # the size\n n) }'
    expect(await isMatched(NAME, { query, variables: { n: 1 } }, { query, variables: { n: 1 } })).toBe(true)
  })

  test.each([
    [{ query: '{\n  p(a: ) }' }, '/query: this query cannot be used: Syntax Error: Unexpected ")". (line 2, column 8)'],
    [{}, ': the field `query` is missing'],
    [{ query: 7 }, '/query: expected a string'],
    [{ query: 'type T { x: Int }' }, '/query: this has no query or mutation'],
    [{ query: '{ p(a: $sku) }', variables: { sk: 1 } }, '/variables/sk: the query has no variable $sk'],
  ])('refuses the parameters %j', async (parameters, message) => {
    const refusal = await refusalOf(await testServer(), matcherStub(NAME, parameters))
    expect(refusal).toContain(`/request/customMatcher/parameters${message}`)
  })

  test.each([
    [{ query: '{ ...A }' }, 'this never matches: Unknown fragment "A". (line 1, column 6)'],
    [{ query: '{ ...A } fragment A on Q { ...A }' }, 'this never matches: Cannot spread fragment "A" within itself.'],
    [{ query: '{ y }', variabls: {} }, '`variabls` has no effect here; did you mean `variables`?'],
  ])('warns of the parameters %j', async (parameters, message) => {
    const server = await testServer()
    await server.stubFor(matcherStub(NAME, parameters))
    expect(server.logged.join('\n')).toContain(message)
    expect((await ask(server, '{ ...A }')).status).toBe(404)
  })
})

describe('a miss', () => {
  async function explanation(queries: string | string[], request) {
    const server = await testServer()
    for (const query of [queries].flat()) await server.stubFor(matcherStub(NAME, { query }))
    return (await ask(server, request)).text
  }

  test('shows the closest query and the request in normal form, as the manual does', async () => {
    const [, shown] = /```text\n(.*?)```/s.exec(readFileSync(new URL('../../docs/graphql.md', import.meta.url), 'utf8'))
    const request = sent('query ($s: ID) { item(sku: $s) { left sku } }', { s: 'B2' })
    const queries = [
      '{ item(sku: "B2") { price } }',
      'query Stock { item(sku: "A1") { sku left } }',
      'mutation { sell }',
    ]
    expect(await explanation(queries, request)).toContain(shown)
  })

  test.each([
    [
      '{ p { id q { id x } } }',
      '{ p { id q { x } } }',
      'In query > p > q, the stub has `id` and the request does not.',
    ],
    ['{ p { x } }', '{ p { x __typename } }', 'In query > p, the request has `__typename` and the stub does not.'],
    ['{ p(a: { b: [1, 2] }) }', '{ p(a: { b: [1, 3] }) }', 'the argument `a.b.1` should be 2, but is 3.'],
    ['{ p(a: null) }', '{ p }', 'the argument `a` should be null, but is left out.'],
    ['{ p(a: RED) }', '{ p(a: "RED") }', 'the argument `a` should be RED, but is "RED".'],
    ['{ p(a: RED, b: 1) }', sent('{ p(a: $c, b: 2) }', { c: 'RED' }), 'p(a: RED, b: 2)'],
    ['{ p(long: 1) }', 'subscription { p(long: 1) }', 'The stub has a query, and the request a subscription.'],
    [
      '{ p }',
      sent('query P { p }', null, 'P'),
      'asks for the operation `P`, and the stub has an operation without a name.',
    ],
    ['{ p }', '{ p', 'Hint: Syntax Error: Expected Name, found <EOF>. (line 1, column 4)'],
  ])('of %s by %j says where they differ', async (query, request, hint) => {
    expect(await explanation(query, request)).toContain(hint)
  })

  test('keeps the difference in view when the queries are long', async () => {
    const fields = Array.from({ length: 80 }, (_, at) => `field${at}`).join(' ')
    expect(await explanation(`{ ${fields} yes }`, `{ ${fields} zip }`)).toMatch(/# 75 equal lines.*yes +! +zip/s)
  })
})

describe('a large variable', () => {
  const query = 'mutation ($in: In) { add(input: $in) }'
  const listOf = (length: number, last = 0) => ({ items: [...Array(length - 1).fill(0), last] })

  async function answer(expected, actual) {
    const server = await testServer()
    await server.stubFor(matcherStub(NAME, { query, variables: { in: expected } }))
    return (await ask(server, { query, variables: { in: actual } })).text
  }

  test('matches only if it is equal to its very end', async () => {
    expect(await answer(listOf(5000), listOf(5000))).toBe('matched')
    expect(await answer(listOf(5000), listOf(5000, 1))).toContain('`input.items.4999` should be 0, but is 1.')
  })

  test('is summed up in a miss', async () => {
    expect(await answer(listOf(1), listOf(200_000))).toContain('`input.items` should be [0], but is […200,000 items].')
  })

  test('is cut short in a miss, and still looks different', async () => {
    const start = 'a'.repeat(1000)
    const [, wanted, found] = /should be "a+…(\w+), but is "a+…(\w+)/.exec(await answer(`${start}1`, `${start}2`))
    expect(wanted).not.toBe(found)
  })
})
