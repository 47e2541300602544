// The rows in which Stubwire and WireMock do the same work. Each gives [work, WireMock, Stubwire, ratio].
import {
  factor,
  mb,
  ms,
  perSecond,
  prepare,
  rateOver,
  rates,
  ratesOf,
  serveAll,
  share,
  startUps,
  within,
} from './measure.mjs'
import { QUIET, script, stubwire, wiremock } from './processes.mjs'
import * as workloads from './workloads.mjs'

/** Both servers on one folder. */
function both(made, flags = QUIET) {
  const workload = prepare(made)
  return [wiremock, stubwire].map((server) => [server(workload.rootDir, flags), workload])
}

/** Stubwire on a folder of its own. */
export function ours(made, flags = QUIET) {
  const workload = prepare(made)
  return [stubwire(workload.rootDir, flags), workload]
}

export function bare() {
  const workload = workloads.oneStub()
  return [script('bare-http.mjs', workload.requests[0].reply), workload]
}

/** @param beside A third server to compare with. */
async function compare(work, made, target, beside) {
  const [theirs, own, third] = await rates(...both(made), ...(beside ? [beside.pair] : []))
  const more = beside ? [share(own / third, `${beside.name}, ${perSecond(third)}`, beside.target)] : []
  return [work, perSecond(theirs), perSecond(own), [factor(own / theirs, target), ...more].join('; ')]
}

function withJournal() {
  return serveAll(both(workloads.oneStub(), []), async (servers) => {
    // As long as WireMock's, so that the two memories are comparable.
    await rateOver(servers[1], servers[0].warmUpSeconds - servers[1].warmUpSeconds)
    const [theirs, own] = await ratesOf(servers)
    const [theirPeak, ownPeak] = servers.map(({ memory }) => memory().peak)
    return [
      'The same with default flags (journal on), and the most memory in 35 s',
      `${perSecond(theirs)}; ${mb(theirPeak)}`,
      `${perSecond(own)}; ${within(ownPeak, mb, 300)}`,
      factor(own / theirs, 2.5),
    ]
  })
}

async function compareStartUp(work, made, timeTarget, memoryTarget) {
  const [theirs, own] = await startUps(...both(made))
  const ratios = [`time ${factor(theirs.millis / own.millis, timeTarget)}`]
  if (memoryTarget) ratios.push(`memory ${factor(theirs.megabytes / own.megabytes, memoryTarget)}`)
  return [work, ...[theirs, own].map(({ millis, megabytes }) => `${ms(millis)}; ${mb(megabytes)}`), ratios.join('; ')]
}

const oneStubOf = (made, target) => ({ name: 'one stub', target, pair: ours(made) })

export const BESIDE_WIREMOCK = {
  static: () =>
    compare('One static stub', workloads.oneStub(), 1.5, { name: 'bare `node:http`', target: 0.8, pair: bare() }),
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
