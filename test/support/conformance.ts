import { readdirSync, readFileSync } from 'node:fs'
import { fileURLToPath } from 'node:url'
import { beforeAll, describe, expect, test } from 'vitest'
import { firstDifference } from '../conformance/lib/observe.mjs'
import { play } from '../conformance/lib/play.mjs'
import { CLI } from './processes.ts'

const CASES = fileURLToPath(new URL('../conformance/cases/', import.meta.url))

/** The cases where Stubwire differs on purpose; see docs/compatibility.md. Each must still differ, or leave this list. */
const KNOWN_DIFFERENCES = new Set(['match/method/unknown-token', 'match/method/any-takes-unknown-token'])

/**
 * Replays every recorded case against the built command.
 * @param moreFlags Is asked for each server that is started, so that each can have a store of its own.
 */
export function describeConformance(title: string, moreFlags: () => string[] = () => []): void {
  const cases = readdirSync(CASES)
    .flatMap((file) =>
      readFileSync(CASES + file, 'utf8')
        .trim()
        .split('\n'),
    )
    .map((line) => JSON.parse(line))

  describe(title, () => {
    const results = new Map()
    beforeAll(async () => {
      const flagsOf = (testCase) => JSON.stringify(testCase.flags ?? [])
      for (const flags of new Set(cases.map(flagsOf))) {
        const group = cases.filter((testCase) => flagsOf(testCase) === flags)
        for (const [testCase, seen] of await play([process.execPath, CLI, ...moreFlags()], group))
          results.set(testCase, seen)
      }
    }, 900_000)

    test.for(cases.map((testCase) => [testCase.name, testCase]))('%s', ([name, testCase]) => {
      const seen = results.get(testCase)
      if (seen instanceof Error) throw seen
      const differences = testCase.steps.flatMap(({ expect: expected, wait }, step) => {
        const difference = wait ? undefined : firstDifference(expected, seen[step])
        return difference ? [`step ${step} ${difference}`] : []
      })
      if (KNOWN_DIFFERENCES.has(name)) expect(differences).not.toEqual([])
      else expect(differences).toEqual([])
    })
  })
}
