// Measures Stubwire beside WireMock and bare Node, and prints the tables of docs/performance.md.
// It needs Linux, wrk, java and redis-server, and a machine with nothing else to do. To run some rows only:
//   npm run bench -- static miss
import { spawnSync } from 'node:child_process'
import { cpus, totalmem } from 'node:os'
import { BESIDE_WIREMOCK } from './beside-wiremock.mjs'
import { ON_ITS_OWN } from './on-its-own.mjs'

const TABLES = [
  { headings: ['Work', 'WireMock', 'Stubwire', 'Ratio'], rows: BESIDE_WIREMOCK },
  { headings: ['Work', 'Stubwire'], rows: ON_ITS_OWN },
]

function stop(message) {
  console.error(message)
  process.exit(1)
}

const wanted = process.argv.slice(2)
const known = TABLES.flatMap(({ rows }) => Object.keys(rows))
if (wanted.some((name) => !known.includes(name))) stop(`The rows are: ${known.join(', ')}`)
const missing = ['wrk', 'java', 'redis-server'].filter((program) => spawnSync(program, ['--version']).error)
if (missing.length > 0) stop(`The benchmark needs ${missing.join(' and ')} on the PATH.`)

const printRow = (cells) => console.log(`| ${cells.join(' | ')} |`)

console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.version}`)
for (const { headings, rows } of TABLES) {
  const chosen = Object.keys(rows).filter((name) => wanted.length === 0 || wanted.includes(name))
  if (chosen.length === 0) continue
  console.log()
  printRow(headings)
  printRow(headings.map(() => '---'))
  for (const name of chosen) printRow(await rows[name]())
}
