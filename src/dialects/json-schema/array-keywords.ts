import { canonicalText } from '../json/equals.ts'
import { isJsonNumber, type JsonValue } from '../json/value.ts'
import { sizeBound } from './bounds.ts'
import { type Check, type Covered, fail, failureAt, type Keyword, type Site } from './check.ts'

/** Checks each item of an array against the schema that `checkFor` picks for it, if any. */
function eachItem(checkFor: (index: number, covered: Covered) => Check | undefined): Check {
  return (value, run, covered) => {
    if (!Array.isArray(value)) return undefined
    for (let index = 0; index < value.length; index++) {
      const check = checkFor(index, covered)
      if (check === undefined) continue
      const failure = check(value[index] as JsonValue, run, undefined)
      if (failure !== undefined) return failureAt(index, failure)
      covered?.add(index)
    }
    return undefined
  }
}

function tuple(operand: JsonValue, site: Site): Check | undefined {
  if (!Array.isArray(operand)) return undefined
  const checks = operand.map(site.compile)
  return eachItem((index) => checks[index])
}

function itemsAfter(leading: JsonValue | undefined, check: Check): Check {
  const start = Array.isArray(leading) ? leading.length : 0
  return eachItem((index) => (index >= start ? check : undefined))
}

function lengthOf(value: JsonValue): number | undefined {
  return Array.isArray(value) ? value.length : undefined
}

export const ARRAY_KEYWORDS: Readonly<Record<string, Keyword>> = {
  minItems: sizeBound('least', 'item', lengthOf),
  maxItems: sizeBound('most', 'item', lengthOf),
  prefixItems: tuple,

  items: (operand, site) =>
    tuple(operand, site) ?? itemsAfter(site.draft >= 2020 ? site.schema.prefixItems : [], site.compile(operand)),

  additionalItems(operand, { schema, compile }) {
    if (!Array.isArray(schema.items)) return undefined
    return itemsAfter(schema.items, operand === false ? () => fail('is one item too many') : compile(operand))
  },

  unevaluatedItems(operand, site) {
    const check = site.compile(operand)
    return eachItem((index, covered) => (covered?.has(index) ? undefined : check))
  },

  contains(operand, { schema, compile }) {
    const check = compile(operand)
    const least = isJsonNumber(schema.minContains) ? Number(schema.minContains) : 1
    const most = isJsonNumber(schema.maxContains) ? Number(schema.maxContains) : Number.POSITIVE_INFINITY
    return (value, run, covered) => {
      if (!Array.isArray(value)) return undefined
      let count = 0
      for (const [index, item] of value.entries()) {
        if (check(item, run, undefined) !== undefined) continue
        count++
        covered?.add(index)
      }
      if (count >= least && count <= most) return undefined
      const bound = count < least ? `at least ${least}` : `at most ${most}`
      return fail(`must have ${bound} of the items that contains describes, but has ${count}`)
    }
  },

  uniqueItems(operand) {
    if (operand !== true) return undefined
    return (value) => {
      if (!Array.isArray(value) || value.length < 2) return undefined
      const seen = new Set<string>()
      const repeat = value.findIndex((item, index) => seen.add(canonicalText(item)).size === index)
      return repeat < 0 ? undefined : failureAt(repeat, fail('repeats an earlier item'))
    }
  },
}
