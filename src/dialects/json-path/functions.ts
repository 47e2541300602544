import { doubleValue } from '../json/number.ts'
import { printAsJava } from '../json/print.ts'
import { isJsonNumber, isJsonObject, type JsonValue, keysOf } from '../json/value.ts'

/** The array has no such item. Unlike a function's other failures, this need not fail the whole path. */
export const PAST_THE_END = Symbol('past the end')

/** Gives undefined when it does not apply to its subject, as `sum()` of no numbers. */
type PathFunction = (subject: JsonValue, parameters: JsonValue[]) => JsonValue | typeof PAST_THE_END | undefined

/** Works on the numbers among the subject's items and the parameters, and gives a Java double. */
function aggregate(calculate: (numbers: number[]) => number): PathFunction {
  return (subject, parameters) => {
    const numbers = [...itemsOf(subject), ...parameters.flat()].filter(isJsonNumber).map(Number)
    if (numbers.length === 0) return undefined
    const result = calculate(numbers)
    return Number.isFinite(result) ? doubleValue(result) : String(result)
  }
}

function sum(numbers: number[]): number {
  return numbers.reduce((total, number) => total + number, 0)
}

function standardDeviation(numbers: number[]): number {
  const count = numbers.length
  const total = sum(numbers)
  return Math.sqrt(sum(numbers.map((number) => number * number)) / count - (total * total) / count / count)
}

function itemsOf(value: JsonValue): JsonValue[] {
  return Array.isArray(value) ? value : []
}

function itemAt(subject: JsonValue, index: number): ReturnType<PathFunction> {
  if (!Array.isArray(subject)) return undefined
  return index >= subject.length ? PAST_THE_END : subject.at(index)
}

function sizeOf(value: JsonValue): number | null {
  if (Array.isArray(value)) return value.length
  return isJsonObject(value) ? keysOf(value).length : null
}

const length: PathFunction = (subject, [parameter]) => sizeOf(parameter ?? subject)

export const FUNCTIONS: ReadonlyMap<string, PathFunction> = new Map(
  Object.entries<PathFunction>({
    sum: aggregate(sum),
    avg: aggregate((numbers) => sum(numbers) / numbers.length),
    min: aggregate((numbers) => numbers.reduce((a, b) => Math.min(a, b))),
    max: aggregate((numbers) => numbers.reduce((a, b) => Math.max(a, b))),
    stddev: aggregate(standardDeviation),
    length,
    size: length,
    keys: (subject) => (isJsonObject(subject) ? [...keysOf(subject)] : null),
    first: (subject) => itemAt(subject, 0),
    last: (subject) => itemAt(subject, -1),
    index: (subject, [index]) => (isJsonNumber(index) ? itemAt(subject, Number(index)) : undefined),
    append: (subject, parameters) => (Array.isArray(subject) ? [...subject, ...parameters] : subject),
    concat: (subject, parameters) =>
      [...itemsOf(subject).filter((item) => typeof item === 'string'), ...parameters.flat()]
        .map((part) => (part === null ? '' : printAsJava(part)))
        .join(''),
  }),
)
