import { printAsJava } from '../json/print.ts'
import { entriesOf, isJsonObject, type JsonValue, keysOf } from '../json/value.ts'
import type { RegexBudget } from '../regex/budget.ts'
import { sizeBound } from './bounds.ts'
import { type Check, type Covered, fail, failureAt, type Keyword, type Site } from './check.ts'

const NO_CHECKS: readonly Check[] = []

/** Checks each member of an object against the schemas that `checksFor` picks for its key. */
function eachMember(checksFor: (key: string, covered: Covered, budget: RegexBudget) => readonly Check[]): Check {
  return (value, run, covered) => {
    if (!isJsonObject(value)) return undefined
    for (const key of keysOf(value)) {
      for (const check of checksFor(key, covered, run.regexBudget)) {
        const failure = check(value[key] as JsonValue, run, undefined)
        if (failure !== undefined) return failureAt(key, failure)
        covered?.add(key)
      }
    }
    return undefined
  }
}

function membersOf(operand: JsonValue | undefined): [string, JsonValue][] {
  return isJsonObject(operand) ? entriesOf(operand) : []
}

function required(operand: JsonValue): Check | undefined {
  if (!Array.isArray(operand)) return undefined
  const keys = operand.map(printAsJava)
  return (value) => {
    const missing = isJsonObject(value) ? keys.find((key) => !Object.hasOwn(value, key)) : undefined
    return missing === undefined ? undefined : failureAt(missing, fail('is required'))
  }
}

/** For each key that an object has, the other keys that it needs or a schema that it must pass. */
function dependencies(operand: JsonValue, site: Site): Check {
  const rules = membersOf(operand).map(([key, rule]) => ({ key, check: required(rule) ?? site.compile(rule) }))
  return (value, run, covered) => {
    if (!isJsonObject(value)) return undefined
    for (const { key, check } of rules) {
      const failure = Object.hasOwn(value, key) ? check(value, run, covered) : undefined
      if (failure !== undefined) return failure
    }
    return undefined
  }
}

function sizeOf(value: JsonValue): number | undefined {
  return isJsonObject(value) ? keysOf(value).length : undefined
}

export const OBJECT_KEYWORDS: Readonly<Record<string, Keyword>> = {
  minProperties: sizeBound('least', 'member', sizeOf),
  maxProperties: sizeBound('most', 'member', sizeOf),
  required,
  dependencies,
  dependentRequired: dependencies,
  dependentSchemas: dependencies,

  properties(operand, site) {
    const checks = new Map(membersOf(operand).map(([key, schema]) => [key, [site.compile(schema)]]))
    return eachMember((key) => checks.get(key) ?? NO_CHECKS)
  },

  patternProperties(operand, site) {
    const rules = membersOf(operand).map(([key, schema]) => ({ regex: site.regex(key), check: site.compile(schema) }))
    return eachMember((key, _, budget) =>
      rules.filter(({ regex }) => regex.find(key, budget)).map(({ check }) => check),
    )
  },

  additionalProperties(operand, { schema, compile, regex }) {
    const checks = [operand === false ? () => fail('is not a known member') : compile(operand)]
    const names = new Set(membersOf(schema.properties).map(([key]) => key))
    const patterns = membersOf(schema.patternProperties).map(([key]) => regex(key))
    return eachMember((key, _, budget) =>
      names.has(key) || patterns.some((pattern) => pattern.find(key, budget)) ? NO_CHECKS : checks,
    )
  },

  unevaluatedProperties(operand, site) {
    const checks = [site.compile(operand)]
    return eachMember((key, covered) => (covered?.has(key) ? NO_CHECKS : checks))
  },

  propertyNames(operand, site) {
    const check = site.compile(operand)
    return (value, run) => {
      for (const key of isJsonObject(value) ? keysOf(value) : []) {
        const failure = check(key, run, undefined)
        if (failure !== undefined) return failureAt(key, fail(`has a name that ${failure.message}`))
      }
      return undefined
    }
  },
}
