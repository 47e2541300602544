// What the rows have in common: the two basic measurements, and how figures are printed.
import { asSent, check, wrk } from './load.mjs'
import { withServer } from './processes.mjs'
import { rootWith } from './scratch.mjs'

// A shared machine speeds up and slows down from one second to the next. So what is compared is measured in turns,
// several times over, and each gets its best figure: the one that was disturbed least.
const TURNS = 7
const TURN_SECONDS = 2

/** A workload with its folder written. */
export const prepare = ({ mappings, requests }) => ({ rootDir: rootWith(mappings), requests })

export const serve = (server, { requests }, work) => withServer(server, asSent(requests[0]), work)

/** Runs `work` while all of some `[server, workload]` pairs are up. It gets each one's server, with its `requests`. */
export function serveAll([first, ...rest], work, running = []) {
  if (!first) return work(running)
  const [server, workload] = first
  return serve(server, workload, (one) => serveAll(rest, work, [...running, { ...one, requests: workload.requests }]))
}

/** Takes each measurement in turn, again and again, and gives the highest result of each. */
export async function bestOf(measurements) {
  const best = measurements.map(() => 0)
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [at, measure] of measurements.entries()) best[at] = Math.max(best[at], await measure(TURN_SECONDS))
  }
  return best
}

export const rateOver = async (server, seconds) => (await wrk(server, server.requests, { seconds })).rate

/** The requests a second of each running server, once warm. One is loaded at a time. */
export async function ratesOf(servers) {
  for (const server of servers) await rateOver(server, server.warmUpSeconds)
  return bestOf(servers.map((server) => (seconds) => rateOver(server, seconds)))
}

export const rates = (...pairs) => serveAll(pairs, ratesOf)

/** For each pair, the time from starting the process to a stub's first reply, and the memory then. */
export async function startUps(...pairs) {
  const fastest = pairs.map(() => ({ millis: Number.POSITIVE_INFINITY }))
  for (let turn = 0; turn < TURNS; turn++) {
    for (const [at, [server, workload]] of pairs.entries()) {
      await serve(server, workload, async ({ port, startMillis, memory }) => {
        if (startMillis < fastest[at].millis) fastest[at] = { millis: startMillis, megabytes: memory().now }
        await check(port, workload.requests[0])
      })
    }
  }
  return fastest
}

export async function millisOf(work) {
  const began = performance.now()
  await work()
  return performance.now() - began
}

const rounded = (value) => Number(value.toPrecision(3)).toLocaleString('en-US')

export const perSecond = (value) => `${rounded(value)}/s`
export const ms = (value) => `${rounded(value)} ms`
export const mb = (value) => `${rounded(value)} MB`

/** A figure beside the target that it must reach, or stay within. */
const against = (text, target, isMet) => `${text} (${isMet ? 'target' : '**short of**'} ${target})`
export const factor = (ratio, target) => against(`${rounded(ratio)}×`, `${target}×`, ratio >= target)
export const share = (ratio, of, target) => {
  const text = `${Math.round(ratio * 100)}% of ${of}`
  return target === undefined ? text : against(text, `${Math.round(target * 100)}%`, ratio >= target)
}
export const within = (value, print, limit) => against(print(value), `under ${print(limit)}`, value < limit)
