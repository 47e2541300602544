import { type Evaluation, toBoolean, type XPathValue } from './values.ts'

type Scalar = string | number | boolean

export const ARITHMETIC = new Map<string, (a: number, b: number) => number>([
  ['+', (a, b) => a + b],
  ['-', (a, b) => a - b],
  ['*', (a, b) => a * b],
  ['div', (a, b) => a / b],
  ['mod', (a, b) => a % b],
])

const ORDERINGS = new Map<string, (a: number, b: number) => boolean>([
  ['<', (a, b) => a < b],
  ['<=', (a, b) => a <= b],
  ['>', (a, b) => a > b],
  ['>=', (a, b) => a >= b],
])

/** A comparison with nodes holds if it holds for any one of them. */
export function compileComparison(operator: string): (a: XPathValue, b: XPathValue, evaluation: Evaluation) => boolean {
  const ordering = ORDERINGS.get(operator)
  const holds = (a: Scalar, b: Scalar, evaluation: Evaluation): boolean =>
    ordering ? ordering(evaluation.toNumber(a), evaluation.toNumber(b)) : equal(a, b, evaluation) === (operator === '=')
  return (a, b, evaluation) => {
    const lefts = scalarsOf(a, b, evaluation)
    const rights = scalarsOf(b, a, evaluation)
    for (const left of lefts) {
      evaluation.spend(rights.length)
      for (const right of rights) if (holds(left, right, evaluation)) return true
    }
    return false
  }
}

function scalarsOf(value: XPathValue, other: XPathValue, evaluation: Evaluation): Scalar[] {
  if (typeof value !== 'object') return [value]
  return typeof other === 'boolean' ? [value.length > 0] : value.map((node) => evaluation.textOf(node))
}

function equal(a: Scalar, b: Scalar, evaluation: Evaluation): boolean {
  if (typeof a === 'boolean' || typeof b === 'boolean') return toBoolean(a) === toBoolean(b)
  if (typeof a === 'number' || typeof b === 'number') return evaluation.toNumber(a) === evaluation.toNumber(b)
  return a === b
}
