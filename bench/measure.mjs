// What the rows have in common: the two basic measurements, and how figures are printed.
import { setTimeout as sleep } from 'node:timers/promises'
import { asSent, check, startLoad, wrk } from './load.mjs'
import { withServer } from './processes.mjs'
import { rootWith } from './scratch.mjs'

// A shared machine speeds up and slows down from one second to the next. So what is compared takes many short turns,
// and all of it meets the same conditions.
const TURNS = 60
const TURN_MILLIS = 250
const STARTS = 11

/** A workload with its folder written. */
export const prepare = ({ mappings, requests }) => ({ rootDir: rootWith(mappings), requests })

export const serve = (server, { requests }, work) => withServer(server, asSent(requests[0]), work)

/** Runs `work` while all of some `[server, workload]` pairs are up. It gets each one's server, with its `requests`. */
export function serveAll([first, ...rest], work, running = []) {
  if (!first) return work(running)
  const [server, workload] = first
  return serve(server, workload, (one) => serveAll(rest, work, [...running, { ...one, requests: workload.requests }]))
}

/** Runs each of some works in turn, again and again. Each is given a turn's length. Gives the mean result of each. */
export async function inTurns(works, turns = TURNS) {
  const sums = works.map(() => 0)
  for (let turn = 0; turn < turns; turn++) {
    for (const [at, work] of works.entries()) sums[at] += await work(TURN_MILLIS)
  }
  return sums.map((sum) => sum / turns)
}

export const rateOver = async (server, seconds) => (await wrk(server, server.requests, { seconds })).rate

/** The requests a second of each running server, once warm. All are under load, but only one at a time is let run. */
export async function ratesOf(servers) {
  for (const server of servers) await rateOver(server, server.warmUpSeconds)
  for (const server of servers) server.pause()
  const loads = await Promise.all(servers.map((server) => startLoad(server, server.requests)))
  const runFor = (server) => async (millis) => {
    server.resume()
    const ran = await millisOf(() => sleep(millis))
    server.pause()
    return ran
  }
  const meanMillis = await inTurns(servers.map(runFor))
  const reports = Promise.all(loads.map((finish) => finish()))
  // wrk looks for its signal ten times a second, and must count no further reply.
  await sleep(TURN_MILLIS)
  for (const server of servers) server.resume()
  return (await reports).map(({ answered }, at) => (answered * 1000) / (meanMillis[at] * TURNS))
}

export const rates = (...pairs) => serveAll(pairs, ratesOf)

/** For each pair, the median time from starting the process to a stub's first reply, and the memory then. */
export async function startUps(...pairs) {
  const runs = pairs.map(() => [])
  for (let turn = 0; turn < STARTS; turn++) {
    for (const [at, [server, workload]] of pairs.entries()) {
      await serve(server, workload, async ({ port, startMillis, memory }) => {
        runs[at].push({ millis: startMillis, megabytes: memory().now })
        await check(port, workload.requests[0])
      })
    }
  }
  return runs.map((all) => all.sort((a, b) => a.millis - b.millis)[STARTS >> 1])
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
