// Puts generated stubs and requests to the built Stubwire and to the real WireMock, which needs `java`, and prints
// the smallest form of each case on which they differ. Other words pick kinds of case:
//   npm run differential -- --count 2000
//   npm run differential -- --seed 7 regex template
import { randomInt } from 'node:crypto'
import { parseArgs } from 'node:util'
import fc from 'fast-check'
import { jsonPairCases } from './json-pairs.mjs'
import { jsonPathCases } from './json-paths.mjs'
import { jsonSchemaCases } from './json-schemas.mjs'
import { regexCases } from './regexes.mjs'
import { startServers } from './servers.mjs'
import { templateCases } from './templates.mjs'
import { verdictOn } from './verdict.mjs'

/** Each gives cases of `{ stub, bodies }`: a mapping without a URL, and the bodies to post to it. */
const KINDS = {
  regex: regexCases,
  jsonpath: jsonPathCases,
  json: jsonPairCases,
  schema: jsonSchemaCases,
  template: templateCases,
}
const SHRINKING_MILLIS = 5000

const { values: flags, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: String(randomInt(1e9)) },
    // How many cases of each kind.
    count: { type: 'string', default: '500' },
  },
})
const [firstSeed, count] = [flags.seed, flags.count].map(Number)
if (!Number.isInteger(firstSeed) || !(count >= 1) || !words.every((word) => Object.hasOwn(KINDS, word))) {
  console.error(`--seed and --count take integers, and the kinds are ${Object.keys(KINDS).join(', ')}`)
  process.exit(2)
}

/** The verdict on the case of one seed and, if the servers differ, the smallest such case with their answers. */
async function tryCase(servers, cases, seed) {
  let first
  let smallest
  const agree = fc.asyncProperty(cases, async (testCase) => {
    const answers = await servers.answer(testCase)
    const verdict = verdictOn(answers)
    first ??= verdict
    if (verdict === 'different') smallest = { ...testCase, ...answers }
    return verdict !== 'different'
  })
  const options = { seed, numRuns: 1, unbiased: true, skipAllAfterTimeLimit: SHRINKING_MILLIS }
  const { failed, errorInstance } = await fc.check(agree, options)
  if (failed && !smallest) throw errorInstance
  return { verdict: first, smallest }
}

function report(kind, seed, { stub, bodies, wiremock, stubwire }) {
  console.log(`\nnpm run differential -- --seed ${seed} --count 1 ${kind}\n  stub      ${JSON.stringify(stub)}`)
  const at = bodies.findIndex(
    (_, index) => verdictOn({ wiremock: [wiremock[index]], stubwire: [stubwire[index]] }) === 'different',
  )
  console.log(`  body      ${JSON.stringify(bodies[at])}`)
  for (const [name, { status, text }] of Object.entries({ WireMock: wiremock[at], Stubwire: stubwire[at] })) {
    console.log(`  ${name}  ${status} ${JSON.stringify(text.slice(0, 300))}`)
  }
}

console.log(`Comparing ${count} cases of each kind, from seed ${firstSeed}`)
const servers = await startServers()
const totals = {}
try {
  for (const kind of words.length > 0 ? words : Object.keys(KINDS)) {
    totals[kind] = { same: 0, 'both refuse': 0, 'WireMock fails': 0, different: 0 }
    for (let seed = firstSeed; seed < firstSeed + count; seed++) {
      const { verdict, smallest } = await tryCase(servers, KINDS[kind], seed)
      totals[kind][verdict]++
      if (smallest) report(kind, seed, smallest)
    }
  }
} finally {
  await servers.stop()
}
console.table(totals)
if (Object.values(totals).some(({ different }) => different > 0)) process.exitCode = 1
