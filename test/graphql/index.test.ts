import fc from 'fast-check'
import { describe, expect, test, vi } from 'vitest'
import { MockRequest } from '../../src/model/request.ts'
import { bodyMatcher, semanticMatcher } from '../../src/plugins/graphql/matching/matchers.ts'
import { parseQuery } from '../../src/plugins/graphql/query/parse-query.ts'
import { holds } from '../support/property.ts'
import { testServer } from '../support/servers.ts'
import { ask, matcherStub, mockDataStub } from './support.ts'

vi.mock('../../src/plugins/graphql/query/parse-query.ts', { spy: true })

const requestFor = (body) => new MockRequest({ method: 'POST', url: '/', body: Buffer.from(JSON.stringify(body)) })
const isCandidate = ({ indexKey }, request) => indexKey.of(request).includes(indexKey.value)

describe('the index of GraphQL stubs', () => {
  const OPEN = 'query ($id: ID, $n: Int) { item(id: $id, n: $n) { x } }'
  const ANY = `\${json-unit.any-number}`

  test.each([
    ['fields', semanticMatcher, (i) => [{ query: `{ f${i} }` }, { query: `{ f${i} }` }]],
    [
      'arguments',
      semanticMatcher,
      (i) => [{ query: `{ item(id: ${i}, n: 1) { x } }` }, { query: OPEN, variables: { id: i, n: 1 } }],
    ],
    [
      'fixed variables',
      semanticMatcher,
      (i) => [
        { query: OPEN, variables: { id: i } },
        { query: OPEN, variables: { id: i, n: 7 } },
      ],
    ],
    [
      'fields, with wildcards',
      semanticMatcher,
      (i) => [
        { query: `{ f${i}(a${i}: $v${i}) }` },
        { query: `{ f${i}(a${i}: $v${i}) }`, variables: { [`v${i}`]: 1 } },
      ],
    ],
    [
      'an input field beside a wildcard',
      semanticMatcher,
      (i) => [
        { query: `{ f(in: { id: ${i}, n: $n }) }` },
        { query: '{ f(in: $in) }', variables: { in: { id: i, n: 7 }, n: 7 } },
      ],
    ],
    [
      'variables beside a placeholder',
      bodyMatcher,
      (i) => [
        { query: OPEN, variables: { id: i, n: ANY } },
        { query: OPEN, variables: { id: i, n: 7 } },
      ],
    ],
  ])('tells apart stubs that differ by %s, with one reading of the request', (_, factory, pair) => {
    const matchers = Array.from({ length: 50 }, (_, i) => factory(pair(i)[0]))
    const request = requestFor(pair(31)[1])

    expect(new Set(matchers.map(({ indexKey }) => indexKey.name)).size).toBe(1)
    expect(matchers.filter((matcher) => isCandidate(matcher, request))).toEqual([matchers[31]])
    expect(matchers[31].matches(request)).toBe(true)
  })

  test('never rules out a stub that matches by meaning', () => {
    const scalar = fc.constantFrom('1', '1.0', '"A"', 'A', 'null', '$u', '$v')
    const value = fc.oneof(
      scalar,
      scalar.map((inner) => `{ k: ${inner}, l: 1 }`),
      scalar.map((inner) => `[${inner}]`),
    )
    const query = fc
      .array(value, { minLength: 1, maxLength: 2 })
      .map((values) => `{ ${values.map((a) => `p(a: ${a})`)} }`)
    const json = fc.constantFrom(1, 'A', null, [1], { l: 1, k: 'A' }, undefined)
    let matched = 0
    holds(
      fc.property(query, query, fc.record({ u: json, v: json }), (expected, actual, variables) => {
        const matcher = semanticMatcher({ query: expected })
        expect(matcher.matches(requestFor({ query: expected, variables }))).toBe(true)
        for (const request of [expected, actual].map((text) => requestFor({ query: text, variables }))) {
          if (matcher.matches(request)) expect(isCandidate(matcher, request)).toBe(true)
        }
        matched += Number(expected !== actual && matcher.matches(requestFor({ query: actual, variables })))
      }),
      1500,
    )
    expect(matched).toBeGreaterThan(10)
  })

  test('never rules out a stub whose variables match', () => {
    const documents = (...leaves) => {
      const leaf = fc.constantFrom(...leaves)
      const member = fc.oneof(leaf, fc.tuple(leaf), fc.record({ a: leaf, b: leaf }, { requiredKeys: [] }))
      return fc.record({ a: member, b: member }, { requiredKeys: [] })
    }
    const placeholders = ['ignore', 'ignore-element', 'any-number'].map((name) => `\${json-unit.${name}}`)
    holds(
      fc.property(documents(1, ...placeholders), documents(1, 'x'), (expected, variables) => {
        const matcher = bodyMatcher({ query: '{ x }', variables: expected })
        const request = requestFor({ query: '{ x }', variables })
        if (matcher.matches(request)) expect(isCandidate(matcher, request)).toBe(true)
      }),
      1500,
    )
  })

  test('a query is parsed once, whatever looks at it', async () => {
    const server = await testServer()
    await server.stubFor(mockDataStub({ sdl: 'type Query { x: Int }' }))
    for (const name of ['equal-to-graphql-query', 'graphql-body-matcher']) {
      for (const query of ['{ a }', '{ b(n: $n) }', 'query A { a } query B { b }'])
        await server.stubFor(matcherStub(name, { query }))
    }
    vi.mocked(parseQuery).mockClear()

    expect((await ask(server, '{ x }')).json.data).toHaveProperty('x')
    expect(parseQuery).toHaveBeenCalledOnce()
  })
})
