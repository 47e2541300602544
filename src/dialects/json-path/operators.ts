import { compareDecimals, parseDecimal, printBigDecimal } from '../decimal.ts'
import { jsonEquals } from '../json/equals.ts'
import { compareNumbers, printSmartNumber } from '../json/number.ts'
import { isJsonNumber, isJsonObject, type JsonValue } from '../json/value.ts'
import type { RegexBudget } from '../regex/budget.ts'
import type { JavaRegex } from '../regex/java-regex.ts'
import type { Operator, Verdict } from './syntax.ts'

const identical: Operator = (left, right) => left !== undefined && right !== undefined && jsonEquals(left, right)

/** A number on the left reads the text on its right as a number. Text on the left compares the number's spelling. */
const equal: Operator = (left, right) => {
  if (typeof left === 'string' && isJsonNumber(right)) return left === printBigDecimal(String(right))
  if (!isJsonNumber(left) || typeof right !== 'string') return identical(left, right)
  const [number, text] = [parseDecimal(String(left)), parseDecimal(right)]
  return number !== undefined && text !== undefined && compareDecimals(number, text) === 0
}

const isIn: Operator = (left, right) => {
  if (Array.isArray(right)) return right.some((item) => equal(left, item))
  return isJsonObject(right) ? false : undefined
}

function not(operator: Operator): Operator {
  return (left, right) => {
    const verdict = operator(left, right)
    return verdict === undefined ? undefined : !verdict
  }
}

function ordered(holds: (order: number) => boolean): Operator {
  return (left, right) => {
    if (isJsonNumber(left) && isJsonNumber(right)) return holds(compareNumbers(left, right))
    return typeof left === 'string' && typeof right === 'string' && holds(Number(left > right) - Number(left < right))
  }
}

function onArrays(holds: (left: JsonValue[], isInRight: (item: JsonValue) => Verdict) => boolean): Operator {
  return (left, right) => {
    if (!Array.isArray(right)) return isJsonObject(right) ? false : undefined
    if (!Array.isArray(left)) return isJsonObject(left) ? false : undefined
    return holds(left, (item) => isIn(item, right))
  }
}

function lengthOf(value: JsonValue | undefined): number | undefined {
  return typeof value === 'string' || Array.isArray(value) ? value.length : undefined
}

/** The operators of a filter, by their lower-case names. */
export const OPERATORS: ReadonlyMap<string, Operator> = new Map(
  Object.entries<Operator>({
    '==': equal,
    '!=': not(equal),
    '===': identical,
    '!==': not(identical),
    '<': ordered((order) => order < 0),
    '<=': ordered((order) => order <= 0),
    '>': ordered((order) => order > 0),
    '>=': ordered((order) => order >= 0),
    in: isIn,
    nin: not(isIn),
    contains: (left, right) =>
      typeof left === 'string' ? typeof right === 'string' && left.includes(right) : isIn(right, left) === true,
    subsetof: onArrays((left, isInRight) => left.every(isInRight)),
    anyof: onArrays((left, isInRight) => left.some(isInRight)),
    noneof: onArrays((left, isInRight) => !left.some(isInRight)),
    size: (left, right) => isJsonNumber(right) && lengthOf(left) === Math.trunc(Number(right)),
    empty: (left, right) =>
      lengthOf(left) !== undefined && (typeof right === 'boolean' ? (lengthOf(left) === 0) === right : undefined),
    exists: (left, right) => (typeof left === 'boolean' && typeof right === 'boolean' ? left === right : undefined),
    // Jayway accepts these, but they need an operand that only a regex literal or its Java API can give.
    '=~': () => false,
    all: () => undefined,
    type: () => undefined,
    matches: () => undefined,
  }),
)

const SEARCHES = new Set(['in', 'nin', 'contains', 'subsetof', 'anyof', 'noneof'].map((name) => OPERATORS.get(name)))

/** At most how many pairs of values an operator compares. */
export function comparisonsOf(operator: Operator, left: JsonValue | undefined, right: JsonValue | undefined): number {
  if (!SEARCHES.has(operator)) return 1
  return (Array.isArray(left) ? left.length : 1) * (Array.isArray(right) ? right.length : 1)
}

/** `=~` matches the whole text of a scalar, or of any item of an array. Other values count as empty text. */
export function matchesRegex(value: JsonValue | undefined, regex: JavaRegex, budget: RegexBudget): boolean {
  return (Array.isArray(value) ? value : [value]).some((item) => regex.matches(textOf(item), budget))
}

function textOf(value: JsonValue | undefined): string {
  if (isJsonNumber(value)) return printBigDecimal(printSmartNumber(value))
  return typeof value === 'string' || typeof value === 'boolean' ? String(value) : ''
}
