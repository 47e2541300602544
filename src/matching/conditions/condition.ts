import type { MockRequest } from '../../model/request.ts'
import type { InnerServices } from '../../model/services.ts'
import type { ComparedPart } from '../comparison.ts'
import type { Examination, Verdict } from '../examination.ts'
import type { IndexKey } from '../index-key.ts'

/** One thing that a pattern asks of a request. Only `holds` is on the way of a request that matches. */
export interface Condition {
  /** Throws a DialectError if it has to give up, as on a regular expression that runs away. */
  holds(request: MockRequest, services: InnerServices): boolean
  /** The same keys, in the same order, on every call. */
  keys(): readonly IndexKey[]
  /** What failing costs, if a cheap look shows that it fails; otherwise 0. */
  evidentCost(examination: Examination): number
  /** What failing costs where the cheap look did not show it. */
  hiddenCost(request: MockRequest): number
  describe(examination: Examination, verdict: Verdict): Description
}

export type Description = Omit<ComparedPart, 'matches'>
