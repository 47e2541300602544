import { buildClientSchema, buildSchema, getIntrospectionQuery, introspectionFromSchema, printSchema } from 'graphql'
import { GraphQLClient } from 'graphql-request'
import { describe, expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'
import { ask, mockDataStub, refusalOf, SDL, schemaServer, UUID } from './support.ts'

async function dataWith(options, query: string) {
  const server = await schemaServer({}, { seed: 1 })
  await server.stubFor(mockDataStub(options))
  const reply = await ask(server, query)
  expect(reply.status, reply.text).toBe(200)
  return reply.json.data
}

/** Many values of one field of `User`. */
async function valuesOf(field: string, options = {}) {
  const { users } = await dataWith({ ...options, list: { size: 300 } }, `{ users { ${field} } }`)
  return users.map((user) => user[field])
}

const distinct = (values) => [...new Set(values)].sort((a, b) => (a < b ? -1 : 1))

describe('a schema alone', () => {
  test.each(['GET', 'POST'])('answers a real client by %s', async (method) => {
    const client = new GraphQLClient(`${(await schemaServer()).url}/graphql`, { method })

    const { user } = await client.request('query User($id: ID!) { user(id: $id) { id name } }', { id: 7 })
    const { rename } = await client.request('mutation { rename(id: "a", name: "b") { id __typename } }')

    expect(user).toEqual({ id: '7', name: expect.any(String) })
    expect(rename).toEqual({ id: 'a', __typename: 'User' })
    await expect(client.request('{ nobody }')).rejects.toThrow('Cannot query field "nobody" on type "Query"')
  })

  test('is rebuilt from introspection', async () => {
    const everything = {
      specifiedByUrl: true,
      directiveIsRepeatable: true,
      schemaDescription: true,
      inputValueDeprecation: true,
      oneOf: true,
      experimentalDirectiveDeprecation: true,
    }
    const { data } = (await ask(await schemaServer(), getIntrospectionQuery(everything))).json

    expect(printSchema(buildClientSchema(data))).toBe(printSchema(buildSchema(SDL)))
    expect(data).toEqual(introspectionFromSchema(buildSchema(SDL)))
  })

  test('answers only on /graphql, after every stub, and outlives a reset', async () => {
    const server = await schemaServer()
    await server.stubFor({ priority: 1000, request: { urlPath: '/graphql' }, response: { body: 'mine' } })
    expect((await ask(server, '{ me { id } }')).text).toBe('mine')

    await server.resetAll()
    expect((await ask(server, '{ me { id } }')).headers['content-type']).toBe('application/json')
    expect((await ask(server, '{ me { id } }', '/other')).status).toBe(404)
  })

  test('gives other data each time, and the same run for the same --seed', async () => {
    const run = async () => {
      const server = await schemaServer({}, { seed: 5 })
      return [(await ask(server, '{ me { id } }')).text, (await ask(server, '{ me { id } }')).text]
    }
    const [first, second] = await run()
    expect(first).not.toBe(second)
    expect(await run()).toEqual([first, second])
  })

  test('follows aliases, fragments and directives', async () => {
    const query = `query A { me { age } } query B($yes: Boolean = true, $no: Boolean!) {
      __proto__: __typename
      who: user(id: 1) { ...F age @skip(if: $yes) ... @include(if: $no) { role } ... on Node { key: id } }
      who: user(id: 1) { id @include(if: $yes) }
    } fragment F on User { __typename }`
    const reply = await ask(await schemaServer(), { query, operationName: 'B', variables: { no: false } })
    expect(reply.text).toBe('{"data":{"__proto__":"Query","who":{"__typename":"User","key":"1","id":"1"}}}')
  })

  test.each([
    [{}, 'The request has no `query`'],
    [{ query: 1 }, '`query` must be a string'],
    [[{ query: '{ me { id } }' }], 'Batched queries are not supported'],
    [{ query: '{ me { id } }', variables: 'x' }, '`variables` must be a JSON object'],
    [{ query: '{ me { id } }', operationName: 'X' }, 'no operation named "X"'],
    ['query A { me { id } } query B { me { id } }', 'several operations'],
    ['{\n me {', 'Syntax Error', { line: 2, column: 6 }],
    ['{ me {\n nam } }', 'Cannot query field "nam" on type "User". Did you mean', { line: 2, column: 2 }],
    ['{ me { a: id a: name } }', 'Fields "a" conflict', { line: 1, column: 8 }],
    ['{ me { id } } fragment F on User { ...F }', 'Cannot spread fragment "F" within itself'],
    [
      { query: 'query ($f: Filter) { users(filter: $f) { id } }', variables: { f: { role: 'X' } } },
      'Variable "$f" got invalid value',
    ],
    [
      'query ($id: ID!) { user(id: $id) { id } }',
      'Variable "$id" of required type "ID!" was not provided',
      { line: 1, column: 8 },
    ],
    ['subscription { joined { id } }', 'Subscriptions are not supported'],
    ['{ surelyUnused { id } }', 'No type implements Unused'],
  ])('answers %j with 400', async (request, message, location) => {
    const { status, json } = await ask(await schemaServer(), request)
    expect([status, Object.keys(json)]).toEqual([400, ['errors']])
    expect(json.errors[0].message).toContain(message)
    if (location) expect(json.errors[0].locations[0]).toEqual(location)
  })
})

describe('generated values', () => {
  test.each([
    ['name', {}, /^[a-zA-Z]{5,15}$/],
    ['nick', { string: { minLength: 20 } }, /^[a-zA-Z]{20,30}$/],
    ['name', { string: { maxLength: 3 } }, /^[a-zA-Z]{1,3}$/],
    ['name', { string: { pattern: '[a-c]+-(x|yz)', minLength: 50 } }, /^[a-c]{1,9}-(x|yz)$/],
    ['name', { string: { value: '"{{x}}"', pattern: 'a' } }, /^"\{\{x\}\}"$/],
    ['id', {}, UUID],
    ['id', { string: { value: 'a' } }, UUID],
    ['id', { id: { value: 7 } }, /^7$/],
    ['id', { id: { pattern: 'U\\d{4}' } }, /^U\d{4}$/],
    ['id', { id: { minLength: 4, maxLength: 4 } }, /^[a-z\d]{4}$/],
    ['born', { string: { value: 'a' } }, /^202\d-\d\d-\d\d$/],
    ['seen', {}, /^202\d-\d\d-\d\dT\d\d:\d\d:\d\d\.000Z$/],
    ['site', {}, /^https:\/\/example\.com\/[a-z]+$/],
    ['key', { id: { value: 'a' } }, UUID],
    ['email', {}, /^[a-z]+@example\.com$/],
    ['balance', { string: { pattern: '\\d\\.\\d\\d' } }, /^\d\.\d\d$/],
  ])('of %s with %j fit %s', async (field, options, shape) => {
    for (const value of await valuesOf(field, options)) expect(value).toMatch(shape)
  })

  test.each([
    ['age', { int: { min: -1, max: 1 } }, [-1, 0, 1]],
    ['age', { int: { min: 999 } }, [999, 1000]],
    ['age', { int: { min: 2 ** 31 - 2 } }, [2 ** 31 - 2, 2 ** 31 - 1]],
    ['score', { float: { min: 0.07, max: 0.09 } }, [0.07, 0.08, 0.09]],
    ['score', { float: { min: 0.5, max: 2.5, scale: 0 } }, [1, 2]],
    ['score', { float: { max: 0.002, scale: 3 } }, [0, 0.001, 0.002]],
    ['active', {}, [false, true]],
    ['active', { boolean: { value: false } }, [false]],
    ['role', {}, ['ADMIN', 'GUEST', 'MEMBER']],
  ])('of %s with %j are %j', async (field, options, expected) => {
    expect(distinct(await valuesOf(field, options))).toEqual(expected)
  })

  test.each([
    ['age', {}, 0, 1000, 0],
    ['age', { int: { max: -5 } }, -1005, -5, 0],
    ['score', {}, 0, 1000, 2],
    ['score', { float: { min: 5000 } }, 5000, 6000, 2],
  ])('of %s with %j spread from %d to %d', async (field, options, min, max, scale) => {
    const values = await valuesOf(field, options)
    expect(values.every((value) => value >= min && value <= max)).toBe(true)
    expect(Math.max(...values) - Math.min(...values)).toBeGreaterThan(900)
    expect(Math.max(...values.map((value) => String(value).split('.')[1]?.length ?? 0))).toBe(scale)
  })

  test.each([
    [{}, [3, 3, 3]],
    [{ list: { size: 1 } }, [1]],
    [{ list: { size: 0 } }, []],
  ])('fill lists at every depth with %j', async (options, lengths) => {
    expect((await dataWith(options, '{ me { grid } }')).me.grid.map((row) => row.length)).toEqual(lengths)
  })

  test('take every type of a union, and none of an interface that has none', async () => {
    const query = '{ search { __typename ... on User { name } ... on Post { title } } unused { id } allUnused { id } }'
    const { search, ...rest } = await dataWith({ list: { size: 40 } }, query)
    expect(distinct(search.map((item) => `${item.__typename} ${Object.keys(item)[1]}`))).toEqual([
      'Post title',
      'User name',
    ])
    expect(rest).toEqual({ unused: null, allUnused: [] })
  })

  test('echo an argument `id` in the object that was asked for, where it fits', async () => {
    const query =
      '{ node(id: 3) { id } user(id: "u") { id friend { id } posts(id: 1) { id } } a: counter(id: 4) { id } b: counter(id: "x") { id } }'
    const generated = { id: expect.stringMatching(UUID) }
    expect(await dataWith({ list: { size: 1 } }, query)).toEqual({
      node: { id: '3' },
      user: { id: 'u', friend: generated, posts: [generated] },
      a: { id: 4 },
      b: { id: expect.any(Number) },
    })
  })

  test('are the same for the same seed, on any server', async () => {
    const [one, other] = [await schemaServer(), await schemaServer()]
    await one.stubFor(mockDataStub({ seed: 1 }))
    await other.stubFor(mockDataStub({ seed: 1 }))
    await other.stubFor(mockDataStub({ seed: 2 }, '/two'))
    const query = '{ users { id name seen } }'
    const { text } = await ask(one, query)

    expect([(await ask(one, query)).text, (await ask(other, query)).text]).toEqual([text, text])
    expect((await ask(other, query, '/two')).text).not.toBe(text)
  })
})

describe('overrides', () => {
  const text = expect.stringMatching(/^[a-zA-Z]{5,15}$/)

  test.each([
    [
      { 'User.name': 'Ada' },
      '{ me { n: name nick friend { name } } }',
      { me: { n: 'Ada', nick: text, friend: { name: 'Ada' } } },
    ],
    [
      { 'User.friend': null, 'User.role': 'GUEST' },
      '{ me { friend { id } role } }',
      { me: { friend: null, role: 'GUEST' } },
    ],
    [
      { 'Post.id': 2, 'Node.id': 1 },
      '{ user(id: 9) { id posts { id } } }',
      { user: { id: '1', posts: Array(3).fill({ id: '2' }) } },
    ],
    [
      { 'Query.me': { name: 'Me' }, 'User.name': 'Ada' },
      '{ me { name friend { name } } }',
      { me: { name: 'Me', friend: { name: 'Ada' } } },
    ],
    [
      { 'Query.search': [{ __typename: 'User' }, { title: 'T' }] },
      '{ search { __typename ... on Post { title } } }',
      { search: [{ __typename: 'User' }, { __typename: 'Post', title: 'T' }] },
    ],
    [{ 'User.grid': [[1], []] }, '{ me { grid } }', { me: { grid: [[1], []] } }],
    [
      { Money: { cents: 1 }, Role: 'ADMIN' },
      '{ me { balance role } }',
      { me: { balance: { cents: 1 }, role: 'ADMIN' } },
    ],
  ])('%j pin what they name', async (overrides, query, expected) => {
    expect(await dataWith({ overrides }, query)).toEqual(expected)
  })
})

describe('a stub with graphql-mock-data', () => {
  test('keeps its own status and headers, and does not read the data as a template', async () => {
    const server = await schemaServer()
    const headers = { 'content-type': 'application/graphql-response+json', 'X-Op': '{{request.graphql.operationName}}' }
    await server.stubFor({
      response: { status: 203, headers, jsonBody: {}, transformers: ['graphql-mock-data', 'response-template'] },
    })

    const reply = await ask(server, 'query Who { user(id: "{{now}}") { id } }', '/anywhere')

    expect(reply).toMatchObject({ status: 203, headers: { 'content-type': headers['content-type'], 'x-op': 'Who' } })
    expect(reply.json).toEqual({ data: { user: { id: '{{now}}' } } })
    expect((await call(server.url)).status).toBe(400)
  })

  test('says so when the server has no schema', async () => {
    const server = await testServer()
    await server.stubFor(mockDataStub({}))
    expect(server.logged.join()).toContain('no data can be generated: the server has no root folder')
    expect(await ask(server, '{ x }')).toMatchObject({ status: 500, text: expect.stringContaining('no root folder') })
  })

  test.each([
    [{ lists: {} }, '/lists: unknown field `lists`; did you mean `list`?'],
    [{ list: { size: -1 } }, '/list/size: expected a number from 0 to 100000'],
    [{ int: { min: 2, max: 1 } }, '/int/min: `min` is 2, which is more than `max`, 1'],
    [{ int: { max: 2 ** 31 } }, '/int/max: expected a number within'],
    [{ float: { min: 0.11, max: 0.12, scale: 1 } }, '/float: no number from 0.11 to 0.12 has only 1 digits'],
    [{ string: { minLength: 1e9 } }, '/string/minLength: expected a number from 0 to 100000'],
    [{ id: { pattern: '(' } }, '/id/pattern: no values can be made from this pattern'],
    [{ boolean: { value: 'maybe' } }, '/boolean/value: expected true or false'],
    [{ sdl: 'type Query {\n x: Nope }' }, '/sdl: Unknown type "Nope". (line 2, column 5)'],
    [{ sdl: SDL, schema: 'a.graphql' }, '/sdl: give either `schema` or `sdl`'],
    [{ overrides: { 'Usr.name': 'a' } }, '/overrides/Usr.name: the schema has no type `Usr`; did you mean `User`?'],
    [{ overrides: { 'constructor.name': 'a' } }, '/overrides/constructor.name: the schema has no type'],
    [{ overrides: { 'User.nam': 'a' } }, '/overrides/User.nam: User has no field `nam`; did you mean `name`?'],
    [{ overrides: { User: {} } }, '/overrides/User: name a field of an object'],
    [{ overrides: { 'User.name': null } }, '/overrides/User.name: expected a value of type String!, but found null'],
    [{ overrides: { 'User.age': 'old' } }, '/overrides/User.age: expected a value of type Int, but found "old"'],
    [
      { overrides: { 'User.role': 'BOSS' } },
      '/overrides/User.role: expected a value of type Role, but found "BOSS"; use one of ADMIN',
    ],
    [{ overrides: { 'Query.users': [{ toString: 1 }] } }, '/overrides/Query.users/0/toString: User has no field'],
    [
      { overrides: { 'Query.node': { __typename: 'Counter' } } },
      '/overrides/Query.node/__typename: this is not a type of Node',
    ],
  ])('is refused with the options %j', async (options, message) => {
    const refusal = await refusalOf(await schemaServer(), mockDataStub(options))
    expect(refusal).toContain(`/response/transformerParameters/graphql${message}`)
  })
})
