import { GraphQLClient } from 'graphql-request'
import { describe, expect, test } from 'vitest'
import { data, errors, graphqlQuery, mockData } from '../../src/graphql.ts'
import { connect, exactly, ok, post } from '../../src/index.ts'
import { call, testServer } from '../support/servers.ts'
import { ask, SDL, schemaServer } from './support.ts'

const USER = 'query User($id: ID!) { user(id: $id) { id name } }'

describe.each([
  ['in process', (server) => server],
  ['through connect', (server) => connect(server.url)],
])('stubwire/graphql %s', (_, reach) => {
  test('stubs and verifies with the same value', async () => {
    const server = await testServer()
    const api = await reach(server)
    const client = new GraphQLClient(`${server.url}/graphql`, { errorPolicy: 'all' })
    const ada = graphqlQuery(USER, { id: '1' }).willReturn(data({ user: { id: '1', name: 'Ada' } }))
    const forbidden = { message: 'Forbidden', extensions: { code: 'FORBIDDEN' } }
    await api.stubFor(post('/graphql').willReturn(mockData({ sdl: SDL, string: { value: 'Someone' } })))
    await api.stubFor(ada)
    await api.stubFor(
      graphqlQuery('query User { user(id: "2") { name id } }').willReturn(errors(['Gone', forbidden], { user: null })),
    )

    expect(await client.request(USER, { id: '1' })).toEqual({ user: { id: '1', name: 'Ada' } })
    expect(await client.rawRequest(USER, { id: '2' })).toMatchObject({
      data: { user: null },
      errors: [{ message: 'Gone' }, forbidden],
    })
    expect(await client.request(USER, { id: '3' })).toEqual({ user: { id: '3', name: 'Someone' } })

    await api.verify(exactly(1), ada)
    await api.verify(exactly(3), graphqlQuery(USER))
    await expect(api.verify(graphqlQuery(USER, { id: '4' }))).rejects.toThrow('but received 0')
  })
})

test('errors sends no data unless it is given some', () => {
  expect(errors(['No']).build().jsonBody).toEqual({ errors: [{ message: 'No' }] })
})

test('graphqlQuery says what to do with a parsed document', () => {
  expect(() => graphqlQuery({ kind: 'Document' })).toThrow("use print() from 'graphql'")
})

describe('request.graphql in a template', () => {
  async function render(template: string, send) {
    const server = await testServer()
    await server.stubFor({ response: ok(template).withTransformers('response-template').build() })
    return (await send(server)).text
  }

  test.each([
    [{ query: 'query A { x } query B { x }', operationName: 'B' }, 'B'],
    [{ operationName: 'Persisted' }, 'Persisted'],
    ['mutation Save($a: In = { b: "}" }) { x }', 'Save'],
    ['# query No {\nfragment F on T { query(a: """ \\""" } """) } query Yes @d { ...F(a: "\\" {") }', 'Yes'],
    ['query ($query: Int) { x }', ''],
    ['query @live { x }', ''],
    ['{ query }', ''],
    ['query A { x } { y }', ''],
    [{ unrelated: true }, ''],
  ])('for %j has the operationName "%s"', async (request, name) => {
    expect(await render('{{request.graphql.operationName}}', (server) => ask(server, request))).toBe(name)
  })

  test('has the variables of a POST and of a GET', async () => {
    const template = '{{request.graphql.variables.in.n}} {{#each request.graphql.variables.list}}{{this}};{{/each}}'
    const variables = '{"in":{"n":9007199254740993},"list":["a","b"]}'
    const body = `{"query":"{x}","variables":${variables}}`
    const search = new URLSearchParams({ query: '{x}', variables })

    expect(await render(template, ({ url }) => call(url, { body }))).toBe('9007199254740993 a;b;')
    expect(await render(template, ({ url }) => call(`${url}/?${search}`))).toBe('9007199254740993 a;b;')
  })
})

describe('graphql-stub-transformer', () => {
  /** Makes a stub of the newest request, and gives a server that has only that stub. */
  async function keepNewest(server) {
    const [{ id }] = (await server.admin.listServeEvents()).requests
    const spec = {
      filters: { ids: [id], allowNonProxied: true },
      transformers: ['graphql-stub-transformer'],
      persist: false,
    }
    const { mappings } = (await call(`${server.url}/__admin/recordings/snapshot`, { json: spec })).json
    expect(mappings).toHaveLength(1)
    const replay = await testServer()
    return { replay, stub: await replay.stubFor(mappings[0]) }
  }

  test('makes a stub that takes the same question in other words, and no other', async () => {
    const server = await schemaServer()
    const query = `query Other { me { id } } fragment F on User { name }
      query Find($role: Role, $limit: Int = 5, $tags: [String!]) { users(filter: { role: $role, limit: $limit, tags: $tags }) { id ...F } }`
    const asked = (variables) => ({ query, operationName: 'Find', variables })
    await ask(server, '{ me { id } }')
    const { text } = await ask(server, asked({ role: 'ADMIN', unused: 1 }))
    const { replay, stub } = await keepNewest(server)

    expect(stub.name).toBe('graphql_Find')
    expect(stub.request).toEqual({ urlPath: '/graphql', method: 'POST', customMatcher: expect.anything() })
    expect((await ask(replay, asked({ role: 'ADMIN' }))).text).toBe(text)
    expect(
      (await ask(replay, '{ users(filter: { limit: 5, tags: null, role: ADMIN }) { ... on User { name } id } }')).text,
    ).toBe(text)
    for (const variables of [{ role: 'GUEST' }, { role: 'ADMIN', limit: 6 }, { role: 'ADMIN', tags: [] }]) {
      expect((await ask(replay, asked(variables))).status).toBe(404)
    }
  })

  test("replaces a GET's own parameters, and keeps the others", async () => {
    const server = await schemaServer()
    const get = ({ url }, query, tenant = 'north') => call(`${url}/graphql?${new URLSearchParams({ query, tenant })}`)
    const { text } = await get(server, '{ me { id name } }')
    const { replay } = await keepNewest(server)

    expect((await get(replay, '{me{name,id}}')).text).toBe(text)
    expect((await get(replay, '{me{name,id}}', 'south')).status).toBe(404)
  })

  test.each([{ sku: 'A1' }, { query: 'red shoes' }])('leaves %j alone', async (body) => {
    const server = await testServer()
    await server.stubFor(post('/search').willReturn(ok('found')))
    await ask(server, body, '/search')
    const { stub } = await keepNewest(server)
    expect(Object.keys(stub.request).sort()).toEqual(['bodyPatterns', 'method', 'url'])
  })
})
