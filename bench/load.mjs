// Loads a server with wrk, and checks its replies meanwhile.
import { execFile } from 'node:child_process'
import { join } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import { promisify } from 'node:util'
import { send } from '../test/conformance/lib/http.mjs'
import { folderWith } from './scratch.mjs'

const CHECKS_A_RUN = 5

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export const asSent = ({ body, ...request }) => ({ ...request, body: body && Buffer.from(body) })

/** One run of requests picked at random. Throws if any fails or has the wrong status, or if a sampled body is wrong. */
export async function wrk({ port }, requests, { seconds, connections = 32 }) {
  const args = [
    '-t1',
    `-c${connections}`,
    `-d${seconds}s`,
    '--timeout',
    '30s',
    '-s',
    scriptOf(requests),
    `http://127.0.0.1:${port}`,
  ]
  const [{ stdout }] = await Promise.all([
    promisify(execFile)('sh', ['-c', 'ulimit -n "$(ulimit -Hn)"; exec wrk "$@"', 'wrk', ...args]),
    checkSample(port, requests, seconds),
  ])
  const { answered, micros, failed, notOk, p90, p99 } = JSON.parse(stdout.trim().split('\n').at(-1))
  const expectedNotOk = requests[0].status >= 400 ? answered : 0
  if (failed > 0 || notOk !== expectedNotOk) throw new Error(`Some requests went wrong:\n${stdout}`)
  return { answered, rate: answered / (micros / 1e6), p90Millis: p90 / 1000, p99Millis: p99 / 1000 }
}

export async function check(port, request) {
  const { status, body, fault } = await send(port, asSent(request))
  const isRight = typeof request.reply === 'string' ? `${body}` === request.reply : request.reply.test(`${body}`)
  if (status !== request.status || !isRight) throw new Error(`${request.path} got ${fault ?? status}: ${body}`)
}

async function checkSample(port, requests, seconds) {
  const end = performance.now() + seconds * 900
  while (performance.now() < end) {
    await check(port, requests[Math.floor(Math.random() * requests.length)])
    await sleep((seconds * 1000) / CHECKS_A_RUN)
  }
}

const scripts = new WeakMap()

function scriptOf(requests) {
  if (!scripts.has(requests)) scripts.set(requests, scriptFor(requests))
  return scripts.get(requests)
}

// The requests are formatted beforehand and read from a file, so that wrk does the same work for one as for 100,000.
function scriptFor(requests) {
  const lines = requests.map(({ method = 'GET', path, headers = {}, body = '' }) =>
    [method, path, headers['Content-Type'] ?? '', body].join('\t'),
  )
  const list = join(folderWith({ requests: lines.join('\n') }), 'requests')
  const script = `
    local requests = {}
    function init()
      for line in io.lines(${JSON.stringify(list)}) do
        local method, path, type, body = line:match("([^\\t]*)\\t([^\\t]*)\\t([^\\t]*)\\t(.*)")
        local hasBody = body ~= ""
        requests[#requests + 1] = wrk.format(method, path, { ["Content-Type"] = hasBody and type or nil }, hasBody and body or nil)
      end
    end
    function request() return requests[math.random(#requests)] end
    function done(summary, latency)
      local errors = summary.errors
      print(string.format('{"answered":%d,"micros":%d,"failed":%d,"notOk":%d,"p90":%d,"p99":%d}', summary.requests, summary.duration,
        errors.connect + errors.read + errors.write + errors.timeout, errors.status, latency:percentile(90), latency:percentile(99)))
    end`
  return join(folderWith({ 'load.lua': script }), 'load.lua')
}
