import { DialectError } from '../dialect-error.ts'
import type { RegexBudget } from '../regex/budget.ts'
import type { JavaRegex } from '../regex/java-regex.ts'
import { jsonEquals } from './equals.ts'
import { childPath, Differences, type Expectation, isArrayOfLength, type JsonDifference } from './expectation.ts'
import { compilePlaceholder, isOptionalMember, type PlaceholderTest } from './placeholders.ts'
import { UnorderedArray } from './unordered-array.ts'
import { isJsonObject, type JsonObject, type JsonValue, keysOf, MAX_JSON_DEPTH, memberOf } from './value.ts'

export { isPlaceholder } from './placeholders.ts'
export { type JsonDifference, jsonEquals }

export interface JsonEqualityOptions {
  ignoreArrayOrder?: boolean
  /** Allows extra members, and extra items: at the end of an array, or anywhere if its order is ignored. */
  ignoreExtraElements?: boolean
}

export interface JsonEquality {
  /** The regex placeholders that can take very long on some text. */
  readonly riskyPatterns: string[]
  matches(actual: JsonValue, budget?: RegexBudget): boolean
  /** The first few places that differ; none if it matches. */
  differences(actual: JsonValue): JsonDifference[]
}

/** The comparison of `equalToJson`, placeholders included. Throws a DialectError for a bad regex placeholder. */
export function compileJsonEquality(expected: JsonValue, options: JsonEqualityOptions = {}): JsonEquality {
  const regexes: JavaRegex[] = []
  const allowsExtras = options.ignoreExtraElements ?? false

  function compile(value: JsonValue, depth: number): Expectation {
    if (depth > MAX_JSON_DEPTH)
      throw new DialectError(`the JSON nests deeper than the limit of ${MAX_JSON_DEPTH} levels`)
    if (Array.isArray(value)) {
      const items = value.map((item) => compile(item, depth + 1))
      return new (options.ignoreArrayOrder ? UnorderedArray : OrderedArray)(value, items, allowsExtras)
    }
    if (!isJsonObject(value)) return new Scalar(value, compilePlaceholder(value, regexes))
    const members = keysOf(value).map((key) => ({ key, member: compile(value[key] as JsonValue, depth + 1) }))
    return new Members(value, members, allowsExtras)
  }

  const root = compile(expected, 0)
  return {
    riskyPatterns: regexes.filter((regex) => regex.risky).map((regex) => regex.source),
    matches: (actual, budget) => root.matches(actual, budget),
    differences(actual) {
      const differences = new Differences()
      root.explain(actual, '$', differences)
      return differences.found
    },
  }
}

class Scalar implements Expectation {
  constructor(
    readonly value: JsonValue,
    private readonly placeholder: PlaceholderTest | undefined,
  ) {}

  matches(actual: JsonValue, budget?: RegexBudget): boolean {
    return this.placeholder === undefined ? jsonEquals(this.value, actual) : this.placeholder(actual, budget)
  }

  explain(actual: JsonValue, path: string, differences: Differences): void {
    if (!this.matches(actual, differences.budget)) differences.add({ path, expected: this.value, actual })
  }
}

class Members implements Expectation {
  constructor(
    readonly value: JsonObject,
    private readonly members: readonly { key: string; member: Expectation }[],
    private readonly allowsExtras: boolean,
  ) {}

  matches(actual: JsonValue, budget?: RegexBudget): boolean {
    if (!isJsonObject(actual)) return false
    let present = 0
    for (const { key, member } of this.members) {
      const value = memberOf(actual, key)
      if (value === undefined ? !isOptionalMember(member.value) : !member.matches(value, budget)) return false
      if (value !== undefined) present++
    }
    return this.allowsExtras || Object.keys(actual).length === present
  }

  explain(actual: JsonValue, path: string, differences: Differences): void {
    if (!isJsonObject(actual)) {
      differences.add({ path, expected: this.value, actual })
      return
    }
    for (const { key, member } of this.members) {
      if (differences.full) return
      const value = memberOf(actual, key)
      if (value !== undefined) member.explain(value, childPath(path, key), differences)
      else if (!isOptionalMember(member.value)) differences.add({ path: childPath(path, key), expected: member.value })
    }
    for (const key of this.allowsExtras ? [] : keysOf(actual)) {
      if (differences.full) return
      if (!Object.hasOwn(this.value, key)) differences.add({ path: childPath(path, key), actual: actual[key] })
    }
  }
}

class OrderedArray implements Expectation {
  constructor(
    readonly value: JsonValue,
    private readonly items: readonly Expectation[],
    private readonly allowsExtras: boolean,
  ) {}

  matches(actual: JsonValue, budget?: RegexBudget): boolean {
    if (!isArrayOfLength(actual, this.items.length, this.allowsExtras)) return false
    return this.items.every((item, index) => item.matches(actual[index] as JsonValue, budget))
  }

  explain(actual: JsonValue, path: string, differences: Differences): void {
    if (!Array.isArray(actual)) {
      differences.add({ path, expected: this.value, actual })
      return
    }
    const end = this.allowsExtras ? this.items.length : Math.max(this.items.length, actual.length)
    for (let index = 0; index < end && !differences.full; index++) {
      const [item, value] = [this.items[index], actual[index]]
      if (item === undefined) differences.add({ path: childPath(path, index), actual: value })
      else if (value === undefined) differences.add({ path: childPath(path, index), expected: item.value })
      else item.explain(value, childPath(path, index), differences)
    }
  }
}
