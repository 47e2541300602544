import { DialectError } from '../dialects/dialect-error.ts'
import { messageOf } from '../model/errors.ts'
import type { MockRequest, RequestView } from '../model/request.ts'
import type { InnerServices } from '../model/services.ts'
import { COST } from './comparison.ts'
import type { Condition } from './conditions/condition.ts'
import { type IndexKey, NOTHING, type Probe, type Reading } from './index-key.ts'
import { misfit } from './sketch.ts'

/** Whether a condition holds, or why that could not be decided, which counts as failing. */
export type Verdict = boolean | { reason: string }

/** The conditions that gave up on a request. The explanation of the miss need not wait for them a second time. */
export const GIVEN_UP: RequestView<Map<Condition, Verdict>> = { read: () => new Map() }

const MAX_PASSES = 32
const MAX_BYTES_TO_READ = 8 * 1024 * 1024
/** How many of a repeated value's occurrences are searched for one that is similar. */
const MAX_VALUES_COMPARED = 3

/** A closer look at one request, shared by the stubs that are compared with it. It does nothing twice. */
export class Examination {
  /** How many passes over the body each kind of work may take, so that a large body does not stall the server. */
  readonly passes: number
  readonly #verdicts: Map<Condition, Verdict>
  readonly #readings = new Map<string, Reading>()
  #costlyReadings = 0

  constructor(
    readonly request: MockRequest,
    readonly services: InnerServices,
  ) {
    this.passes = Math.min(MAX_PASSES, Math.ceil(MAX_BYTES_TO_READ / request.body.length))
    this.#verdicts = new Map(request.view(GIVEN_UP))
  }

  verdictOn(condition: Condition): Verdict {
    let verdict = this.#verdicts.get(condition)
    if (verdict === undefined) {
      try {
        verdict = condition.holds(this.request, this.services)
      } catch (error) {
        verdict = verdictOf(error)
      }
      this.#verdicts.set(condition, verdict)
    }
    return verdict
  }

  /** What it costs that the request lacks some of these keys: more for more of them, and less for similar values. */
  costOfKeys(keys: readonly IndexKey[]): number {
    let lacking = 0
    for (const { probe, value } of keys) {
      const reading = this.#read(probe)
      if (reading === value || (typeof reading === 'object' && reading.has(value))) continue
      lacking += (1 + leastMisfit(value, reading)) / 2
    }
    return lacking === 0 ? 0 : (COST.value * (1 + lacking / keys.length)) / 2
  }

  #read(probe: Probe): Reading | undefined {
    let reading = this.#readings.get(probe.name)
    if (reading !== undefined || (probe.costly && this.#costlyReadings++ >= this.passes)) return reading
    try {
      reading = probe.read(this.request)
    } catch {
      // Only a custom matcher's probe throws. Its stub is still explained, by what the matcher itself says.
      reading = NOTHING
    }
    this.#readings.set(probe.name, reading)
    return reading
  }
}

export function verdictOf(error: unknown): Verdict {
  const what = error instanceof DialectError ? 'The matcher gave up, which counts as no match' : 'The matcher failed'
  return { reason: `${what}: ${messageOf(error)}` }
}

function leastMisfit(expected: string, reading: Reading | undefined): number {
  if (typeof reading === 'string') return misfit(expected, reading)
  let least = 1
  if (reading && reading.size <= MAX_VALUES_COMPARED) {
    for (const actual of reading) least = Math.min(least, misfit(expected, actual))
  }
  return least
}
