// Runs every property test for longer than `npm test` does, and from another seed. Other words pick test files:
//   npm run fuzz -- --scale 100
//   npm run fuzz -- --minutes 10 regex xml
import { spawnSync } from 'node:child_process'
import { randomInt } from 'node:crypto'
import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { parseArgs } from 'node:util'

const { values: flags, positionals: words } = parseArgs({
  allowPositionals: true,
  options: {
    seed: { type: 'string', default: String(randomInt(2, 1e9)) },
    // How many times more inputs each property gets.
    scale: { type: 'string', default: '25' },
    // Goes on with the next seed until this time is up.
    minutes: { type: 'string', default: '0' },
  },
})
const [firstSeed, scale, minutes] = [flags.seed, flags.scale, flags.minutes].map(Number)
if (!Number.isInteger(firstSeed) || !Number.isInteger(scale) || scale < 1 || !(minutes >= 0)) {
  console.error('--seed takes an integer, --scale a positive integer, and --minutes a number')
  process.exit(2)
}

const files = readdirSync('test', { recursive: true })
  .map((name) => join('test', name))
  .filter((file) => file.endsWith('.test.ts') && readFileSync(file, 'utf8').includes('/support/property.ts'))
  .filter((file) => words.length === 0 || words.some((word) => file.includes(word)))
if (files.length === 0) {
  console.error(`No file of property tests has ${words.join(' or ')} in its path`)
  process.exit(2)
}

const deadline = Date.now() + minutes * 60_000
for (let seed = firstSeed; seed === firstSeed || Date.now() < deadline; seed++) {
  console.log(`Fuzzing ${files.length} test files with seed ${seed} at scale ${scale}`)
  const { status } = spawnSync(
    process.execPath,
    ['node_modules/vitest/vitest.mjs', 'run', '--testTimeout=0', ...files],
    { stdio: 'inherit', env: { ...process.env, FUZZ_SEED: String(seed), FUZZ_SCALE: String(scale) } },
  )
  if (status !== 0) {
    console.error(`To see this again: npm run fuzz -- ${['--seed', seed, '--scale', scale, ...words].join(' ')}`)
    process.exit(1)
  }
}
