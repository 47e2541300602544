// Mixed traffic against one server with default flags, to show that memory stays flat and nothing fails.
//   npm run soak          ten minutes
//   npm run soak -- 2     two
import { once } from 'node:events'
import { Agent, request } from 'node:http'
import { connect } from 'node:net'
import { setTimeout as sleep } from 'node:timers/promises'
import { grpcRate, PROTO } from './grpc-load.mjs'
import { median } from './load.mjs'
import { mb } from './measure.mjs'
import { script, stubwire, withServer } from './processes.mjs'
import { rootWith } from './scratch.mjs'
import * as workloads from './workloads.mjs'

const MINUTES = Number(process.argv[2] ?? 10)
/** How much higher memory may be in the last quarter of the run than in the second. */
const ALLOWED_GROWTH = 1.15

const agent = new Agent({ keepAlive: true })
const pick = (items) => items[Math.floor(Math.random() * items.length)]
const counts = { requests: 0, errors: 0 }

async function exchange(port, { method = 'GET', path, headers, body, status = 200, reply = /^/ }) {
  const [response] = await once(
    request({ host: '127.0.0.1', port, method, path, headers, agent }).end(body),
    'response',
  )
  const text = Buffer.concat(await response.toArray()).toString()
  counts.requests++
  if (response.statusCode === status && (typeof reply === 'string' ? text === reply : reply.test(text))) return text
  throw new Error(`${method} ${path} got ${response.statusCode}: ${text.slice(0, 200)}`)
}

function setUp(upstream) {
  const kinds = [
    workloads.byUrl(1000),
    workloads.byJsonBody(100),
    workloads.byXPath(100),
    workloads.byGraphqlQuery(100),
    workloads.template(),
  ]
  const stub = (url, response, more) => ({ request: { urlPath: url }, response, ...more })
  const listener = { name: 'webhook', parameters: { method: 'POST', url: upstream, body: '{{originalRequest.url}}' } }
  const mappings = [
    ...kinds.flatMap((kind) => kind.mappings),
    stub('/delay', { delayDistribution: { type: 'uniform', lower: 0, upper: 20 } }),
    stub('/never', { fixedDelayMilliseconds: 3_600_000 }),
    stub('/file', { bodyFileName: 'big.txt' }),
    stub('/proxy', { proxyBaseUrl: upstream }),
    stub('/webhook', {}, { serveEventListeners: [listener] }),
    stub('/token', { body: '{{jwt}}', transformers: ['response-template'] }),
    stub('/step', {}, { scenarioName: 's', requiredScenarioState: 'Started', newScenarioState: 'next' }),
    stub('/step', {}, { scenarioName: 's', requiredScenarioState: 'next', newScenarioState: 'Started' }),
    stub('/bench.Greeter/Greet', { jsonBody: { text: 'hello' } }),
  ]
  const others = ['/delay', '/proxy', '/webhook', '/token', '/step'].map((path) => [{ path }])
  return {
    rootDir: rootWith(mappings, { 'grpc/greeter.proto': PROTO, '__files/big.txt': 'x'.repeat(3_000_000) }),
    groups: [...kinds.map((kind) => kind.requests), workloads.misses(1000).requests, ...others],
  }
}

/** Each is done over and over, side by side with the others. Every name and pattern is new, so that a cache would grow. */
function activities(port, groups) {
  const admin = (method, path, json, status = 200) =>
    exchange(port, { method, path, body: JSON.stringify(json), status })
  const stubs = () => exchange(port, pick(pick(groups)))
  const changeStubs = async () => {
    const name = crypto.randomUUID()
    const pattern = {
      urlPathPattern: `/${name}/\\d+`,
      bodyPatterns: [{ matchesJsonPath: { expression: `$['${name}']`, equalTo: '1' } }],
    }
    const { id } = JSON.parse(await admin('POST', '/__admin/mappings', { request: pattern, scenarioName: name }, 201))
    await admin('POST', `/${name}/1`, { [name]: 1 })
    await admin('DELETE', `/__admin/mappings/${id}`)
  }
  const useNamespace = async () => {
    const name = crypto.randomUUID()
    await admin('POST', `/__ns/${name}/__admin/mappings`, { request: { url: '/own' } }, 201)
    await admin('GET', `/__ns/${name}/own`)
    await admin('DELETE', `/__admin/namespaces/${name}`)
  }
  const vanish = async () => {
    const socket = connect(port, '127.0.0.1').on('error', () => {})
    socket.write(
      pick(['GET /never', 'GET /file', 'POST /api/orders']) +
        pick([' HTTP/1.1\r\nHost: a\r\n\r\n', ' HTTP/1.1\r\nContent-Length: 9\r\n\r\na', ' HT']),
    )
    await sleep(10)
    socket.destroy()
  }
  const nowAndThen = async () => {
    await admin('POST', '/__admin/requests/count', { bodyPatterns: [{ matchesJsonPath: '$.orderId' }] })
    await exchange(port, { path: '/file' })
    counts.requests += Math.round((await grpcRate({ port }, 0.2)) * 0.2)
    await sleep(2000)
  }
  return [...Array(16).fill(stubs), changeStubs, useNamespace, vanish, nowAndThen]
}

async function soak({ port, memory }, groups) {
  const end = performance.now() + MINUTES * 60_000
  const repeat = async (activity) => {
    while (performance.now() < end) {
      await activity().catch((error) => {
        if (counts.errors++ < 10) console.error(error.message)
      })
    }
  }
  const samples = []
  const sample = async () => {
    await sleep(1000)
    samples.push(memory().now)
    if (samples.length % 60 === 0)
      console.log(
        `${samples.length / 60} min: ${mb(samples.at(-1))}, ${counts.requests} requests, ${counts.errors} errors`,
      )
  }
  await Promise.all([...activities(port, groups), sample].map(repeat))
  agent.destroy()

  const [, second, , last] = [0, 1, 2, 3].map((n) =>
    median(samples.slice((samples.length * n) / 4, (samples.length * (n + 1)) / 4)),
  )
  console.log(
    `${counts.requests} requests, ${counts.errors} errors; median memory ${mb(second)} in the second quarter and ${mb(last)} in the last, peak ${mb(memory().peak)}`,
  )
  process.exitCode = counts.errors === 0 && last <= second * ALLOWED_GROWTH ? 0 : 1
}

await withServer(script('bare-http.mjs', 'upstream'), undefined, (upstream) => {
  const { rootDir, groups } = setUp(`http://127.0.0.1:${upstream.port}`)
  return withServer(stubwire(rootDir, []), undefined, (server) => soak(server, groups))
})
