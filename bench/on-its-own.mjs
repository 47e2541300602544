// The rows that show how Stubwire grows with its job. Each gives [work, result].
import { once } from 'node:events'
import { truncateSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { bare, ours } from './beside-wiremock.mjs'
import { grpcRate, PROTO } from './grpc-load.mjs'
import { median, wrk } from './load.mjs'
import {
  inTurns,
  mb,
  millisOf,
  ms,
  perSecond,
  prepare,
  rateOver,
  rates,
  ratesOf,
  serve,
  serveAll,
  share,
  startUps,
  within,
} from './measure.mjs'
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
  const pairs = [1, 10_000, 100_000].map((count) => ours(workloads.byUrl(count)))
  const starts = await startUps(...pairs)
  return serveAll(pairs, async (servers) => {
    // Long enough for nearly every stub to have answered once.
    await rateOver(servers[2], 15)
    const measured = await ratesOf(servers)
    const changes = []
    for (const server of servers) changes.push(await addAndRemoveMillis(server))
    const figures = [
      `start-up ${starts.map(({ millis }) => ms(millis)).join(', ')}`,
      `memory ${starts.map(({ megabytes }) => mb(megabytes)).join(', ')}`,
      `adding and removing one ${changes.map(ms).join(', ')}`,
      `rate ${measured.map(perSecond).join(', ')}`,
      `100,000 at ${share(measured[2] / measured[1], '10,000', 0.8)} and ${share(measured[2] / measured[0], 'one', 0.8)}`,
    ]
    return ['1, 10,000 and 100,000 stubs', figures.join('; ')]
  })
}

async function graphql() {
  const [one, many] = await rates(ours(workloads.byGraphqlQuery(1)), ours(workloads.byGraphqlQuery(1000)))
  return ['1,000 GraphQL stubs', `${perSecond(many)}: ${share(many / one, 'one stub', 1 / 3)}`]
}

async function delays() {
  const [node, workload] = ours(workloads.oneStubWith({ fixedDelayMilliseconds: 1000 }))
  const coldThenWarm = async (server) => {
    const load = () => wrk(server, workload.requests, { seconds: 20, connections: 10_000 })
    const cold = await load()
    // Until the first run's connections have all closed.
    await sleep(3000)
    return [cold, await load()]
  }
  const own = await serve(node, workload, coldThenWarm)
  const theirs = await serve(script('bare-http.mjs', workload.requests[0].reply, '1000'), workload, coldThenWarm)
  const figures = ([cold, warm], print) =>
    `90% within ${ms(warm.p90Millis)}, 99% within ${print(warm.p99Millis)}; just after start-up, 99% within ${print(cold.p99Millis)}`
  return [
    '10,000 connections opened at once, each waiting on a 1 s delay, for 20 s',
    `none failed; ${figures(own, (p99) => within(p99, ms, 1200))}. Bare \`node:http\`: ${figures(theirs, ms)}`,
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

function verificationOnRedis() {
  return withServer(redis(), undefined, ({ port }) => {
    const node = ours(workloads.byJsonBody(1000), ['--store', `redis://127.0.0.1:${port}`])
    return serveAll([node, node], async (nodes) => {
      const [serving] = nodes
      const count = (server, pattern) => admin(server, 'POST', '/requests/count', pattern)
      while (!(await count(serving, {})).droppedEntries) await wrk(serving, node[1].requests, { seconds: 2 })
      const byBody = { bodyPatterns: [{ matchesJsonPath: { expression: '$.orderId', equalTo: 'none' } }] }
      const figures = []
      for (const server of nodes) {
        // A removal makes a node read the whole journal again.
        await admin(serving, 'DELETE', `/requests/${(await admin(serving, 'GET', '/requests?limit=1')).requests[0].id}`)
        const times = []
        for (const pattern of [{ url: '/none' }, { url: '/none' }, byBody])
          times.push(ms(await millisOf(() => count(server, pattern))))
        figures.push(`first ${times[0]}, then by URL ${times[1]} and by JSONPath ${times[2]}`)
      }
      return [
        'Verifying against a full journal in Redis',
        `the node that served: ${figures[0]}; another: ${figures[1]}`,
      ]
    })
  })
}

async function grpc() {
  const mapping = {
    request: { method: 'POST', urlPath: '/bench.Greeter/Greet' },
    response: { jsonBody: { text: 'hello' } },
  }
  const rootDir = rootWith([mapping], { 'grpc/greeter.proto': PROTO })
  const [theirs, own] = await withServer(
    script('bare-grpc.mjs', join(rootDir, 'grpc/greeter.proto')),
    undefined,
    (first) =>
      withServer(stubwire(rootDir), undefined, async (second) => {
        for (const server of [first, second]) await grpcRate(server, server.warmUpSeconds)
        return inTurns([first, second].map((server) => (millis) => grpcRate(server, millis / 1000)))
      }),
  )
  return [
    'gRPC unary calls',
    `${perSecond(own)}: ${share(own / theirs, `bare \`@grpc/grpc-js\`, ${perSecond(theirs)}`)}`,
  ]
}

function proxying() {
  return serve(...bare(), async ({ port }) => {
    const [rate] = await rates(ours(workloads.oneStubWith({ proxyBaseUrl: `http://127.0.0.1:${port}`, headers: {} })))
    return ['Proxying to bare `node:http`, on the same cores', perSecond(rate)]
  })
}

function onRedis() {
  return withServer(redis(), undefined, async ({ port }) => {
    const figures = (flags) => {
      const node = ours(workloads.oneStub(), [...flags, '--store', `redis://127.0.0.1:${port}`])
      return serveAll([node, node], async (nodes) => {
        // Longer turns, and no pauses: a node that stands still loses its place in the cluster.
        const together = (some) => async () =>
          (await Promise.all(some.map((server) => rateOver(server, 2)))).reduce((a, b) => a + b)
        await together(nodes)()
        const [one, two] = await inTurns([together(nodes.slice(0, 1)), together(nodes)], 5)
        return `one node ${perSecond(one)}, two ${perSecond(two)}`
      })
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
  'redis-verify': verificationOnRedis,
}
