import { DialectError } from '../../dialects/dialect-error.ts'
import { printJacksonPretty } from '../../dialects/json/print.ts'
import { RegexBudget } from '../../dialects/regex/budget.ts'
import { compileValuePattern } from '../../matching/compile-value-pattern.ts'
import type { Stub } from '../../model/mapping.ts'
import { readValuePattern } from '../../model/read/read-value-pattern.ts'
import type { ValuePattern } from '../../model/request-pattern.ts'
import { describeStub } from '../compiled-stub.ts'
import type { Space } from '../space.ts'
import { SearchLimit } from './search-limit.ts'

type MetadataTest = (stub: Stub | undefined) => boolean

/**
 * For the stubs of one call: whether a stub's metadata, as JSON text, matches the pattern. As in WireMock, having none
 * reads `null`. The test throws an AdminError at the limit of a search.
 */
export async function metadataTest({ services }: Space, pattern: ValuePattern): Promise<MetadataTest> {
  const { matchesText } = await compileValuePattern(readValuePattern(pattern))
  const limit = new SearchLimit('The search by metadata was given up', 'Make them more specific.')
  // Many stubs have the same metadata, and a few stubs have served most entries of the journal.
  const verdicts = new Map<string, boolean>()

  function decide(text: string, stub: Stub | undefined): boolean {
    limit.refuseIfSpent()
    const budget = new RegexBudget()
    try {
      return matchesText(text, services, budget)
    } catch (error) {
      if (!(error instanceof DialectError)) throw error
      const subject = stub ? `the metadata of the ${describeStub(stub)}` : 'a request without a stub'
      return limit.refuseAsUndecided(subject, `The matcher gave up: ${error.message}`)
    } finally {
      limit.charge(budget)
    }
  }

  return (stub) => {
    const text = printJacksonPretty(stub?.metadata ?? null)
    const verdict = verdicts.get(text) ?? decide(text, stub)
    verdicts.set(text, verdict)
    return verdict
  }
}
