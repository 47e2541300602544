import type { JsonValue } from '../json/value.ts'
import { type Check, fail, type Keyword, type Site } from './check.ts'

function branchesOf(operand: JsonValue, site: Site): Check[] {
  return Array.isArray(operand) ? operand.map(site.compile) : []
}

/** The keywords that apply other schemas to the same value. */
export const LOGIC_KEYWORDS: Readonly<Record<string, Keyword>> = {
  allOf(operand, site) {
    const branches = branchesOf(operand, site)
    return (value, run, covered) => {
      for (const branch of branches) {
        const failure = branch(value, run, covered)
        if (failure !== undefined) return failure
      }
      return undefined
    }
  },

  anyOf(operand, site) {
    const branches = branchesOf(operand, site)
    return (value, run, covered) => {
      let passed = false
      for (const branch of branches) {
        if (branch(value, run, covered) === undefined) passed = true
        if (passed && covered === undefined) break
      }
      return passed ? undefined : fail('must match at least one schema of anyOf')
    }
  },

  oneOf(operand, site) {
    const branches = branchesOf(operand, site)
    return (value, run, covered) => {
      let passed = 0
      for (const branch of branches) if (branch(value, run, covered) === undefined) passed++
      return passed === 1 ? undefined : fail(`must match exactly one schema of oneOf, but matches ${passed}`)
    }
  },

  not(operand, site) {
    const check = site.compile(operand)
    return (value, run) => (check(value, run, undefined) ? undefined : fail('must not match the schema of not'))
  },

  if(operand, site) {
    const condition = site.compile(operand)
    const whenValid = site.compile(site.schema.then ?? true)
    const otherwise = site.compile(site.schema.else ?? true)
    return (value, run, covered) => (condition(value, run, covered) ? otherwise : whenValid)(value, run, covered)
  },
}
