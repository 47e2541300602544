// What the rows have in common: the two basic measurements, and how figures are printed.
import { asSent, check, median, rateOf } from './load.mjs'
import { withServer } from './processes.mjs'
import { rootWith } from './scratch.mjs'

const STARTS = 5

/** A workload with its folder written. */
export const prepare = ({ mappings, requests }) => ({ rootDir: rootWith(mappings), requests })

export const serve = (server, { requests }, work) => withServer(server, asSent(requests[0]), work)

export const rate = (server, workload) => serve(server, workload, (running) => rateOf(running, workload.requests))

/** From starting the process to a stub's first reply, and the memory then: the medians of a few starts. */
export async function startUp(server, workload) {
  const runs = []
  for (let n = 0; n < STARTS; n++) {
    const measure = async ({ port, startMillis, memory }) => {
      await check(port, workload.requests[0])
      return { millis: startMillis, megabytes: memory().now }
    }
    runs.push(await serve(server, workload, measure))
  }
  return { millis: median(runs.map(({ millis }) => millis)), megabytes: median(runs.map(({ megabytes }) => megabytes)) }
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
