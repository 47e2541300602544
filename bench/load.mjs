// Loads a server with wrk, and checks its replies meanwhile.
import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { send } from '../test/conformance/lib/http.mjs'
import { folderWith } from './scratch.mjs'

const MILLIS_BETWEEN_CHECKS = 400
/** A slow server that is paused for most of the time keeps some requests waiting very long. */
const TIMEOUT_SECONDS = 120

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1]

export const asSent = ({ body, ...request }) => ({ ...request, body: body && Buffer.from(body) })

/**
 * Starts sending requests picked at random, and gives the function that ends this and reports. That one throws if any
 * request failed or had the wrong status, or if a sampled body was wrong.
 */
export async function startLoad({ port }, requests, connections = 32) {
  const args = ['-t1', `-c${connections}`, '-d1h', '--timeout', `${TIMEOUT_SECONDS}s`, '-s', scriptOf(requests)]
  const withFiles = ['-c', 'ulimit -n "$(ulimit -Hn)"; exec wrk "$@"', 'wrk']
  const child = spawn('sh', [...withFiles, ...args, `http://127.0.0.1:${port}`])
  const kill = () => child.kill('SIGKILL')
  process.once('exit', kill)
  const output = text(child.stdout)
  await once(child.stderr, 'data')
  const end = new AbortController()
  const checked = checkSamples(port, requests, end.signal)

  return async () => {
    child.kill('SIGINT')
    end.abort()
    const [stdout] = await Promise.all([output, checked])
    process.off('exit', kill)
    const { answered, micros, failed, notOk, p90, p99 } = JSON.parse(stdout.trim().split('\n').at(-1))
    const expectedNotOk = requests[0].status >= 400 ? answered : 0
    if (failed > 0 || notOk !== expectedNotOk) throw new Error(`Some requests went wrong:\n${stdout}`)
    return { answered, rate: answered / (micros / 1e6), p90Millis: p90 / 1000, p99Millis: p99 / 1000 }
  }
}

/** One unbroken run of `startLoad`. */
export async function wrk(server, requests, { seconds, connections }) {
  const finish = await startLoad(server, requests, connections)
  await sleep(seconds * 1000)
  return finish()
}

export async function check(port, request) {
  const { status, body, fault } = await send(port, asSent(request), TIMEOUT_SECONDS * 1000)
  const isRight = typeof request.reply === 'string' ? `${body}` === request.reply : request.reply.test(`${body}`)
  if (status !== request.status || !isRight) throw new Error(`${request.path} got ${fault ?? status}: ${body}`)
}

async function checkSamples(port, requests, signal) {
  while (!signal.aborted) {
    await check(port, requests[Math.floor(Math.random() * requests.length)])
    await sleep(MILLIS_BETWEEN_CHECKS)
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
      io.stderr:write("ready")
    end
    function request() return requests[math.random(#requests)] end
    function done(summary, latency)
      local errors = summary.errors
      print(string.format('{"answered":%d,"micros":%d,"failed":%d,"notOk":%d,"p90":%d,"p99":%d}', summary.requests, summary.duration,
        errors.connect + errors.read + errors.write + errors.timeout, errors.status, latency:percentile(90), latency:percentile(99)))
    end`
  return join(folderWith({ 'load.lua': script }), 'load.lua')
}
