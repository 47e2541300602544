import type { MockRequest } from '../../model/request.ts'
import type { MethodPattern } from '../../model/request-pattern.ts'
import { COST } from '../comparison.ts'
import type { Examination } from '../examination.ts'
import type { IndexKey, Probe } from '../index-key.ts'
import type { Condition, Description } from './condition.ts'

const METHOD: Probe = { name: 'method', read: ({ method }) => method }

class MethodCondition implements Condition {
  constructor(readonly pattern: MethodPattern) {}

  holds({ method }: MockRequest): boolean {
    const { pattern } = this
    if (typeof pattern === 'string') return covers(pattern, method)
    const isWanted = 'oneOf' in pattern
    return (isWanted ? pattern.oneOf : pattern.noneOf).some((name) => covers(name, method)) === isWanted
  }

  keys(): IndexKey[] {
    const { pattern } = this
    const isOneMethod = typeof pattern === 'string' && pattern !== 'ANY' && pattern !== 'GET_OR_HEAD'
    return isOneMethod ? [{ probe: METHOD, value: pattern }] : []
  }

  evidentCost({ request }: Examination): number {
    return this.holds(request) ? 0 : COST.method
  }

  hiddenCost(): number {
    return COST.method
  }

  describe({ request: { method } }: Examination): Description {
    return {
      label: 'Method',
      expected: describeMethod(this.pattern),
      actual: method,
      hint: hintOn(this.pattern, method),
    }
  }
}

// One object for all the stubs with that method stays in the processor's cache, where thousands would not.
const USUAL = new Map(
  ['ANY', 'GET', 'POST', 'PUT', 'PATCH', 'DELETE'].map((method) => [method, new MethodCondition(method)]),
)

export function methodCondition(pattern: MethodPattern = 'ANY'): Condition {
  return USUAL.get(pattern as string) ?? new MethodCondition(pattern)
}

function covers(name: string, method: string): boolean {
  return name === method || name === 'ANY' || (name === 'GET_OR_HEAD' && (method === 'GET' || method === 'HEAD'))
}

function describeMethod(pattern: MethodPattern): string {
  if (typeof pattern === 'string') return pattern
  return 'oneOf' in pattern ? `one of ${pattern.oneOf.join(', ')}` : `none of ${pattern.noneOf.join(', ')}`
}

function hintOn(pattern: MethodPattern, method: string): string | undefined {
  if (typeof pattern !== 'string' || pattern === method) return undefined
  if (pattern.toUpperCase() === method) return `Methods are case-sensitive: write \`${method}\`.`
  return pattern === 'GET' && method === 'HEAD' ? '`GET` does not serve `HEAD`; `GET_OR_HEAD` serves both.' : undefined
}
