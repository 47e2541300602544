import { call, scratchFolder, testServer } from '../support/servers.ts'

export const SDL = `
  scalar Date scalar DateTime scalar URL scalar UUID scalar Email scalar Money
  enum Role { ADMIN MEMBER GUEST }
  interface Node { id: ID! }
  interface Unused { id: ID! }
  union Result = User | Post
  input Filter { role: Role, tags: [String!], limit: Int = 10 }
  "A person"
  type User implements Node {
    id: ID! name: String! nick: String age: Int! score: Float active: Boolean! role: Role!
    born: Date seen: DateTime site: URL key: UUID email: Email balance: Money
    old: String @deprecated(reason: "Gone")
    friend: User friends: [User!]! posts(id: ID): [Post] grid: [[Int!]!]!
  }
  type Post implements Node { id: ID! title: String! author: User! }
  type Counter { id: Int! }
  type Query {
    me: User! user(id: ID!): User users(filter: Filter): [User!]! node(id: ID!): Node search: [Result!]!
    counter(id: ID): Counter unused: Unused allUnused: [Unused!]! surelyUnused: Unused!
  }
  type Mutation { rename(id: ID!, name: String!): User! }
  type Subscription { joined: User }
`

export const UUID = /^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/

/** Posts a query, or a whole body, as clients do. */
export function ask(server: { url: string }, request, path = '/graphql') {
  return call(server.url + path, { json: typeof request === 'string' ? { query: request } : request })
}

/** A server whose root folder has the schema above. */
export function schemaServer(files = {}, options = {}) {
  return testServer({ rootDir: scratchFolder({ 'graphql/schema.graphql': SDL, ...files }), ...options })
}

export function mockDataStub(graphql, urlPath = '/graphql') {
  return { request: { urlPath }, response: { transformers: ['graphql-mock-data'], transformerParameters: { graphql } } }
}

export function matcherStub(name: string, parameters, body = 'matched') {
  return { request: { customMatcher: { name, parameters } }, response: { body } }
}

/** The text of the 422 that a stub gets. */
export async function refusalOf(server: { url: string }, stub): Promise<string> {
  const { status, text, json } = await call(`${server.url}/__admin/mappings`, { json: stub })
  if (status !== 422) throw new Error(`The stub got ${status}: ${text}`)
  return json.errors.map(({ source, detail }) => `${source.pointer}: ${detail}`).join('\n')
}

/** Whether a request is served by a stub. Another stub stands beside it, so that the index is used. */
export async function isMatched(name: string, parameters, request): Promise<boolean> {
  const server = await testServer()
  await server.stubFor(matcherStub(name, { query: '{ decoy }' }, 'decoy'))
  const stub = await server.stubFor(matcherStub(name, parameters))
  const reply = await (typeof request === 'function' ? request(server) : ask(server, request))
  if (reply.status !== 200 && reply.status !== 404) throw new Error(`The request got ${reply.status}: ${reply.text}`)
  const { count } = await server.admin.countRequests(stub.request)
  if (count !== Number(reply.text === 'matched')) throw new Error('The index and the matcher disagree')
  return count === 1
}
