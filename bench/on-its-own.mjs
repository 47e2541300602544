// The rows that show how Stubwire grows with its job. Each gives [work, result].
import { once } from 'node:events'
import { truncateSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { ownRate } from './beside-wiremock.mjs'
import { grpcRate, PROTO } from './grpc-load.mjs'
import { median, rateOf, wrk } from './load.mjs'
import { mb, millisOf, ms, perSecond, prepare, serve, share, startUp, within } from './measure.mjs'
import { QUIET, redis, script, stubwire, withServer } from './processes.mjs'
import { rootWith } from './scratch.mjs'
import * as workloads from './workloads.mjs'

async function admin({ port }, method, path, json) {
  const reply = await fetch(`http://127.0.0.1:${port}/__admin${path}`, { method, body: json && JSON.stringify(json) })
  if (!reply.ok) throw new Error(`${method} ${path} got ${reply.status}`)
  return reply.json()
}

async function addAndRemoveMillis(server) {
  const mapping = { request: { method: 'GET', urlPathTemplate: '/api/template/new/items/{id}' } }
  const round = async () =>
    admin(server, 'DELETE', `/mappings/${(await admin(server, 'POST', '/mappings', mapping)).id}`)
  const times = []
  for (let n = 0; n < 500; n++) times.push(await millisOf(round))
  return median(times)
}

async function manyStubs() {
  const rows = []
  for (const count of [1, 10_000, 100_000]) {
    const workload = prepare(workloads.byUrl(count))
    const start = await startUp(stubwire(workload.rootDir), workload)
    const measure = async (server) => ({
      rate: await rateOf(server, workload.requests),
      change: await addAndRemoveMillis(server),
    })
    rows.push({ count, ...start, ...(await serve(stubwire(workload.rootDir), workload, measure)) })
  }
  const each = (print) => rows.map(print).join(', ')
  return [
    '1, 10,000 and 100,000 stubs',
    [
      `start-up ${each(({ millis }) => ms(millis))}`,
      `memory ${each(({ megabytes }) => mb(megabytes))}`,
      `adding and removing one ${each(({ change }) => ms(change))}`,
      `rate ${each(({ rate }) => perSecond(rate))}: ${share(rows[2].rate / rows[0].rate, 'one stub', 0.8)}`,
    ].join('; '),
  ]
}

async function graphql() {
  const [one, many] = [await ownRate(workloads.byGraphqlQuery(1)), await ownRate(workloads.byGraphqlQuery(1000))]
  return ['1,000 GraphQL stubs', `${perSecond(many)}: ${share(many / one, 'one stub', 1 / 3)}`]
}

async function delays() {
  const workload = prepare(workloads.oneStubWith({ fixedDelayMilliseconds: 1000 }))
  const load = (server) => wrk(server, workload.requests, { seconds: 15, connections: 10_000 })
  const { answered, p99Millis } = await serve(stubwire(workload.rootDir), workload, load)
  return [
    '10,000 connections, each waiting on a 1 s delay, for 15 s',
    `${answered.toLocaleString('en-US')} replies, none failed; 99% within ${within(p99Millis, ms, 1200)}`,
  ]
}

async function bigFile() {
  const size = 500 * 1024 * 1024
  const rootDir = rootWith([{ response: { bodyFileName: 'big.bin' } }], { '__files/big.bin': '' })
  truncateSync(join(rootDir, '__files/big.bin'), size)
  return withServer(stubwire(rootDir, []), { path: '/__admin/health' }, async ({ port, memory }) => {
    const before = memory().peak
    let received = 0
    const millis = await millisOf(async () => {
      const [reply] = await once(get({ host: '127.0.0.1', port, agent: false }), 'response')
      for await (const chunk of reply) received += chunk.length
    })
    if (received !== size) throw new Error(`Got ${received} of ${size} bytes`)
    return ['A 500 MB body file', `${ms(millis)}; memory from ${mb(before)} to at most ${mb(memory().peak)}`]
  })
}

async function verification() {
  const workload = prepare(workloads.byJsonBody(1000))
  return serve(stubwire(workload.rootDir, []), workload, async (server) => {
    const count = (pattern) => admin(server, 'POST', '/requests/count', pattern)
    while (!(await count({})).droppedEntries) await wrk(server, workload.requests, { seconds: 2 })
    const entries = (await count({})).count
    const byUrl = await millisOf(() => count({ method: 'POST', urlPath: '/api/orders' }))
    const pattern = {
      urlPath: '/api/orders',
      bodyPatterns: [{ matchesJsonPath: { expression: '$.orderId', equalTo: 'none' } }],
    }
    const byBody = await millisOf(() => count(pattern))
    const nearMisses = await millisOf(() => admin(server, 'POST', '/near-misses/request-pattern', pattern))
    return [
      `Verifying against a full journal of ${entries.toLocaleString('en-US')} entries`,
      `by URL ${ms(byUrl)}; by JSONPath ${within(byBody, ms, 1000)}; finding the closest requests ${ms(nearMisses)}`,
    ]
  })
}

async function grpc() {
  const mapping = {
    request: { method: 'POST', urlPath: '/bench.Greeter/Greet' },
    response: { jsonBody: { text: 'hello' } },
  }
  const rootDir = rootWith([mapping], { 'grpc/greeter.proto': PROTO })
  const measure = (server) => grpcRate(server, 3).then(() => grpcRate(server, 8))
  const bare = await withServer(script('bare-grpc.mjs', join(rootDir, 'grpc/greeter.proto')), undefined, measure)
  const ours = await withServer(stubwire(rootDir), undefined, measure)
  return [
    'gRPC unary calls',
    `${perSecond(ours)}: ${share(ours / bare, `bare \`@grpc/grpc-js\` (${perSecond(bare)})`)}`,
  ]
}

function proxying() {
  const direct = workloads.oneStub()
  return serve(script('bare-http.mjs', direct.requests[0].reply), direct, async ({ port }) => {
    const rate = await ownRate(workloads.oneStubWith({ proxyBaseUrl: `http://127.0.0.1:${port}`, headers: {} }))
    return ['Proxying to bare `node:http`, on the same cores', perSecond(rate)]
  })
}

function onRedis() {
  const workload = prepare(workloads.oneStub())
  return withServer(redis(), undefined, async ({ port }) => {
    const node = (flags) => stubwire(workload.rootDir, [...flags, '--store', `redis://127.0.0.1:${port}`])
    const load = (server) => rateOf(server, workload.requests)
    const figures = async (flags) => {
      const one = await serve(node(flags), workload, load)
      const two = await serve(node(flags), workload, (a) =>
        serve(node(flags), workload, (b) => Promise.all([a, b].map(load))),
      )
      return `one node ${perSecond(one)}, two ${perSecond(two[0] + two[1])}`
    }
    return [
      'One static stub on the Redis store, all on the same cores',
      `journal off: ${await figures(QUIET)}; journal on: ${await figures([])}`,
    ]
  })
}

export const ON_ITS_OWN = {
  growth: manyStubs,
  graphql,
  delays,
  file: bigFile,
  verify: verification,
  grpc,
  proxy: proxying,
  redis: onRedis,
}
