import { describe, expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'
import { ask, isMatched, matcherStub, refusalOf } from './support.ts'

const NAME = 'graphql-body-matcher'
const placeholder = (name: string) => `\${json-unit.${name}}`

describe('graphql-body-matcher', () => {
  test.each([
    ['layout, commas and comments', '{ x y }', 'query {\n x, # one\n y }'],
    [
      'definitions',
      'query A { x } fragment F on T { y } type T { y: Int }',
      'type T {y: Int} fragment F on T { y } query A { x }',
    ],
    [
      'selections',
      '{ a b ...F ...G ... on T { x y } ... on U { x } }',
      '{ ... on U { x } ...G b ... on T { y x } ...F a }',
    ],
    ['arguments and input fields', '{ p(a: 1, b: { c: "x", d: E }) }', '{ p(b: { d: E, c: """x""" }, a: 1) }'],
    ['variable definitions', 'query ($a: Int, $b: [ID!] = [1]) { x }', 'query ($b: [ID!] = [1], $a: Int) { x }'],
    ['directives', '{ x @a @b(m: 1, n: 2) }', '{ x @b(n: 2, m: 1) @a }'],
  ])('ignores the order or form of %s', async (_, query, request) => {
    expect(await isMatched(NAME, { query }, request)).toBe(true)
  })

  test.each([
    ['the kind of operation', '{ x }', 'mutation { x }'],
    ['its name', 'query A { x }', 'query B { x }'],
    ['aliases', '{ a: x }', '{ b: x }'],
    ['the order of aliases of one field', '{ a: p b: p }', '{ b: p a: p }'],
    ['the names of variables', 'query ($a: Int) { p(a: $a) }', 'query ($b: Int) { p(a: $b) }'],
    ['their types', 'query ($a: Int) { x }', 'query ($a: Int!) { x }'],
    ['their defaults', 'query ($a: Int = 1) { x }', 'query ($a: Int = 2) { x }'],
    ['the names of fragments', '{ ...A } fragment A on T { x }', '{ ...B } fragment B on T { x }'],
    ['unused definitions', '{ x }', '{ x } fragment A on T { x }'],
    ['the order of lists', '{ p(a: [1, 2]) }', '{ p(a: [2, 1]) }'],
    ['repeated fields', '{ x }', '{ x x }'],
  ])('heeds %s', async (_, query, request) => {
    expect(await isMatched(NAME, { query }, request)).toBe(false)
  })

  test.each([
    [{ variables: { a: 1, b: [1, 2] } }, { variables: { b: [1, 2], a: 1 } }, true],
    [{ variables: { b: [1, 2] } }, { variables: { b: [2, 1] } }, false],
    [{ variables: { a: 1 } }, { variables: { a: 1, b: 2 } }, false],
    [{ variables: { a: 1 } }, {}, false],
    [{ variables: { a: null } }, { variables: {} }, false],
    [{ variables: { a: placeholder('any-number'), b: 1 } }, { variables: { a: 5, b: 1 } }, true],
    [{ variables: { a: placeholder('any-number'), b: 1 } }, { variables: { a: 'x', b: 1 } }, false],
    [{ variables: { a: placeholder('ignore-element'), b: [placeholder('ignore')] } }, { variables: { b: [{}] } }, true],
    [{ variables: { a: placeholder('ignore-element'), b: 1 } }, { variables: { a: [], b: 1 } }, true],
    [{}, { variables: null, operationName: null, extensions: {} }, true],
    [{}, { variables: {} }, false],
    [{ variables: {} }, { variables: {} }, true],
    [{ operationName: 'Q' }, { operationName: 'Q' }, true],
    [{ operationName: 'Q' }, { operationName: 'q' }, false],
    [{ operationName: 'Q' }, {}, false],
    [{}, { operationName: 'Q' }, false],
  ])('with %j, its verdict on %j is %s', async (parameters, request, expected) => {
    const query = 'query Q { x }'
    expect(await isMatched(NAME, { query, ...parameters }, { query, ...request })).toBe(expected)
  })

  test.each([
    ['a GET', ({ url }) => call(`${url}/?query={x}`)],
    ['a batch', [{ query: '{ x }' }]],
    ['bad JSON', ({ url }) => call(url, { body: '{"query":' })],
    ['bad GraphQL', '{ x'],
    ['no query', {}],
  ])('does not take %s', async (_, request) => {
    expect(await isMatched(NAME, { query: '{ x }' }, request)).toBe(false)
  })

  test.each([
    [1, true],
    [2, false],
  ])('reads the older parameter expectedJson', async (a, expected) => {
    const expectedJson = JSON.stringify({ query: 'query Q { x y }', variables: { a: 1 }, operationName: 'Q' })
    const request = { query: 'query Q { y x }', variables: { a }, operationName: 'Q' }
    expect(await isMatched(NAME, { expectedJson }, request)).toBe(expected)
  })

  test('without a query it loads, warns and never matches', async () => {
    const server = await testServer()
    await server.stubFor(matcherStub(NAME, {}))
    expect(server.logged.join()).toContain('there is no `query`, so this never matches')
    expect((await ask(server, {})).status).toBe(404)
  })

  test.each([
    [
      { query: '{ x' },
      '/query: this query cannot be used: Syntax Error: Expected Name, found <EOF>. (line 1, column 4)',
    ],
    [{ query: '{ x }', variables: '{}' }, '/variables: expected an object'],
    [{ expectedJson: '{' }, '/expectedJson: this is not JSON'],
  ])('refuses the parameters %j', async (parameters, message) => {
    expect(await refusalOf(await testServer(), matcherStub(NAME, parameters))).toContain(message)
  })

  test.each([
    [{}, { query: '{ z x }' }, /x +\| +x\n +y +! +z\n.*The queries differ/s],
    [{}, { variables: {} }, /may have none either, not even `{}`/],
    [{ variables: { a: [1] } }, { variables: { a: [2] } }, /`variables.a\[0\]` should be 1, but is 2/],
    [{ operationName: 'Q' }, {}, /`operationName` should be "Q", but is left out/],
  ])('explains why %j misses %j', async (parameters, request, explanation) => {
    const server = await testServer()
    await server.stubFor(matcherStub(NAME, { query: '{ y x }', ...parameters }))
    expect((await ask(server, { query: '{ x y }', ...request })).text).toMatch(explanation)
  })
})
