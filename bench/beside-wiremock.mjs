// The rows in which Stubwire and WireMock do the same work. Each gives [work, WireMock, Stubwire, ratio].
import { wrk } from './load.mjs'
import { factor, mb, ms, perSecond, prepare, rate, serve, share, startUp, within } from './measure.mjs'
import { script, stubwire, wiremock } from './processes.mjs'
import * as workloads from './workloads.mjs'

/** @param beside Another rate to compare with, measured right after Stubwire's so that the machine is in the same state. */
async function compare(work, made, target, beside) {
  const workload = prepare(made)
  const theirs = await rate(wiremock(workload.rootDir), workload)
  const ours = await rate(stubwire(workload.rootDir), workload)
  const more = beside ? [share(ours / (await beside.rate()), beside.name, beside.target)] : []
  return [work, perSecond(theirs), perSecond(ours), [factor(ours / theirs, target), ...more].join('; ')]
}

export function ownRate(made) {
  const workload = prepare(made)
  return rate(stubwire(workload.rootDir), workload)
}

function bareRate() {
  const workload = workloads.oneStub()
  return rate(script('bare-http.mjs', workload.requests[0].reply), workload)
}

async function withJournal() {
  const workload = prepare(workloads.oneStub())
  const measure = async (server) => {
    await wrk(server, workload.requests, { seconds: 20 })
    return { ...(await wrk(server, workload.requests, { seconds: 10 })), peak: server.memory().peak }
  }
  const theirs = await serve(wiremock(workload.rootDir, []), workload, measure)
  const ours = await serve(stubwire(workload.rootDir, []), workload, measure)
  return [
    'The same with default flags (journal on), and the most memory in 30 s',
    `${perSecond(theirs.rate)}; ${mb(theirs.peak)}`,
    `${perSecond(ours.rate)}; ${within(ours.peak, mb, 300)}`,
    factor(ours.rate / theirs.rate, 2.5),
  ]
}

async function compareStartUp(work, made, timeTarget, memoryTarget) {
  const workload = prepare(made)
  const theirs = await startUp(wiremock(workload.rootDir), workload)
  const ours = await startUp(stubwire(workload.rootDir), workload)
  const ratios = [`time ${factor(theirs.millis / ours.millis, timeTarget)}`]
  if (memoryTarget) ratios.push(`memory ${factor(theirs.megabytes / ours.megabytes, memoryTarget)}`)
  return [work, ...[theirs, ours].map(({ millis, megabytes }) => `${ms(millis)}; ${mb(megabytes)}`), ratios.join('; ')]
}

const oneStubOf = (made, target) => ({ name: 'one stub', target, rate: () => ownRate(made) })

export const BESIDE_WIREMOCK = {
  static: () =>
    compare('One static stub', workloads.oneStub(), 1.5, { name: 'bare `node:http`', target: 0.8, rate: bareRate }),
  journal: withJournal,
  urls: () =>
    compare(
      '10,000 stubs by path, template and regex',
      workloads.byUrl(10_000),
      100,
      oneStubOf(workloads.oneStub(), 0.85),
    ),
  json: () => compare('1,000 stubs on one URL, by `equalToJson` and JSONPath', workloads.byJsonBody(1000), 50),
  soap: () =>
    compare(
      '1,000 SOAP stubs on one URL, by XPath',
      workloads.byXPath(1000),
      20,
      oneStubOf(workloads.byXPath(1), 1 / 3),
    ),
  template: () => compare('A template with a path, `jsonPath`, `now` and a UUID', workloads.template(), 1.3),
  miss: () => compare('A miss among 1,000 stubs, with its explanation', workloads.misses(1000), 10),
  start: () => compareStartUp('Start to first reply, one stub', workloads.oneStub(), 10, 2),
  start10k: () => compareStartUp('Start to first reply, 10,000 stubs in a file each', workloads.byUrl(10_000), 5),
}
