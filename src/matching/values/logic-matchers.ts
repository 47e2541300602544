import type { ValueMatcher } from './value-matcher.ts'

export const ABSENT: ValueMatcher = { matches: (subject) => subject === undefined }
export const ANYTHING: ValueMatcher = { matches: () => true }

export function not(inner: ValueMatcher): ValueMatcher {
  return { matches: (subject, services, budget) => !inner.matches(subject, services, budget) }
}

export function allOf(operands: readonly ValueMatcher[]): ValueMatcher {
  return {
    matches: (subject, services, budget) => operands.every((operand) => operand.matches(subject, services, budget)),
    keys: (field) => operands.flatMap((operand) => operand.keys?.(field) ?? []),
  }
}

export function anyOf(operands: readonly ValueMatcher[]): ValueMatcher {
  return {
    matches: (subject, services, budget) => operands.some((operand) => operand.matches(subject, services, budget)),
  }
}
