import fc from 'fast-check'

/** Seeded and quick by default. `npm run fuzz` sets these variables to search longer and elsewhere. */
const seed = Number(process.env.FUZZ_SEED ?? 1)
const scale = Number(process.env.FUZZ_SCALE ?? 1)

/** Checks a fast-check property. Await the result if the property is asynchronous. */
export function holds(property, runs = 200) {
  return fc.assert(property, { seed, numRuns: runs * scale })
}
