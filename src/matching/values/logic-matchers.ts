import type { ValueMatcher } from './value-matcher.ts'

export const ABSENT: ValueMatcher = { matches: (subject) => subject === undefined }
export const ANYTHING: ValueMatcher = { matches: () => true }

export function not(inner: ValueMatcher): ValueMatcher {
  return { matches: (subject, services) => !inner.matches(subject, services) }
}

export function allOf(operands: readonly ValueMatcher[]): ValueMatcher {
  return {
    matches: (subject, services) => operands.every((operand) => operand.matches(subject, services)),
    keys: (field) => operands.flatMap((operand) => operand.keys?.(field) ?? []),
  }
}

export function anyOf(operands: readonly ValueMatcher[]): ValueMatcher {
  return { matches: (subject, services) => operands.some((operand) => operand.matches(subject, services)) }
}
