import type { RegexBudget } from '../regex/budget.ts'
import { type Comparable, NO_NAMESPACE_SCHEMA_LOCATION, SCHEMA_LOCATION, XSI_TYPE } from './comparable.ts'
import type { Compared, Difference } from './difference.ts'
import { isText } from './node.ts'
import type { Placeholder } from './placeholders.ts'

/** Attributes that XMLUnit compares on their own, and does not count. */
const LOCATION_COMPARISONS = new Map([
  [SCHEMA_LOCATION, 'SCHEMA_LOCATION'],
  [NO_NAMESPACE_SCHEMA_LOCATION, 'NO_NAMESPACE_SCHEMA_LOCATION'],
])

/** Makes XMLUnit's comparisons, under its names, since a stub can exempt each of them. */
export class Comparer {
  readonly #exempted: ReadonlySet<string>
  readonly #placeholders: ReadonlyMap<string, Placeholder | undefined>
  #found: Difference[] = []
  #limit = 0
  #budget: RegexBudget | undefined

  constructor(exempted: ReadonlySet<string>, placeholders: ReadonlyMap<string, Placeholder | undefined>) {
    this.#exempted = exempted
    this.#placeholders = placeholders
  }

  compare(expected: Comparable, actual: Comparable, limit: number, budget: RegexBudget): Difference[] {
    this.#limit = limit
    this.#budget = budget
    this.#found = []
    this.#compareChildren(expected, actual)
    return this.#found.splice(0)
  }

  #compareNodes(expected: Comparable, actual: Comparable): void {
    const { kind } = expected
    const check = (comparison: string, passes: boolean, aspect: Difference['aspect']): void => {
      if (!passes) this.#report(comparison, { aspect, expected, actual })
    }
    if (kind === 'element') {
      check('ELEMENT_TAG_NAME', expected.name === actual.name, 'node')
      // An expected element in no namespace stands for one in any.
      check('NAMESPACE_URI', !expected.namespace || expected.namespace === actual.namespace, 'namespace')
      if (expected.attributes.size + actual.attributes.size > 0) this.#compareAttributes(expected, actual)
      this.#compareChildren(expected, actual)
    } else if (kind === 'instruction') {
      check('PROCESSING_INSTRUCTION_TARGET', expected.name === actual.name, 'node')
      check('PROCESSING_INSTRUCTION_DATA', expected.value === actual.value, 'node')
    } else if (!this.#placeholders.get(expected.value)?.accepts(actual.value, this.#budget)) {
      check('NODE_TYPE', kind === actual.kind, 'node')
      check('TEXT_VALUE', expected.value === actual.value, 'value')
    }
  }

  #compareAttributes(expected: Comparable, actual: Comparable): void {
    const missing: Compared[] = []
    for (const [name, wanted] of expected.attributes) {
      const given = actual.attributes.get(name)
      const placeholder = this.#placeholders.get(wanted.value)
      if (given?.value === wanted.value || placeholder?.accepts(given?.value ?? '', this.#budget)) continue
      if (!given && isCounted(name)) missing.push(wanted)
      const comparison = LOCATION_COMPARISONS.get(name) ?? (given ? 'ATTR_VALUE' : 'ATTR_NAME_LOOKUP')
      this.#report(comparison, { aspect: 'value', expected: wanted, actual: given })
    }
    if (countedIn(expected) === countedIn(actual)) return
    if (this.#exempted.has('ATTR_NAME_LOOKUP')) {
      for (const wanted of missing) this.#report('ELEMENT_NUM_ATTRIBUTES', { aspect: 'value', expected: wanted })
    }
    for (const [name, given] of actual.attributes) {
      if (expected.attributes.has(name) || !isCounted(name)) continue
      this.#report('ELEMENT_NUM_ATTRIBUTES', { aspect: 'value', actual: given })
    }
  }

  #compareChildren({ children: expected }: Comparable, { children: actual }: Comparable): void {
    if (this.#placeholderStandsFor(expected, actual)) return
    const sameCount = expected.length === actual.length
    const countFails = !sameCount && !this.#exempted.has('CHILD_NODELIST_LENGTH')
    // The verdict is then certain, and pairing by name shows best what is missing or extra.
    const keyOf = countFails ? (node: Comparable): string => node.name : kindOf
    const partners = pairUp(expected, actual, keyOf)
    for (const [index, child] of expected.entries()) {
      if (this.#found.length >= this.#limit) return
      const partner = partners[index]
      if (partner) this.#compareNodes(child, partner)
      else this.#report(countFails ? 'CHILD_NODELIST_LENGTH' : 'CHILD_LOOKUP', { aspect: 'node', expected: child })
    }
    if (!countFails) return
    const paired = new Set(partners)
    for (const child of actual) {
      if (this.#found.length >= this.#limit) return
      if (!paired.has(child)) this.#report('CHILD_NODELIST_LENGTH', { aspect: 'node', actual: child })
    }
  }

  /** A placeholder that is the whole content may also face nothing, or one element. */
  #placeholderStandsFor(expected: Comparable[], actual: Comparable[]): boolean {
    const [only] = expected
    if (!only || expected.length > 1 || actual.length > 1 || isText(actual[0])) return false
    return this.#placeholders.get(only.value)?.accepts('') ?? false
  }

  #report(comparison: string, difference: Difference): void {
    if (this.#found.length < this.#limit && !this.#exempted.has(comparison)) this.#found.push(difference)
  }
}

/** Gives each expected node the first free actual node with the same key. */
function pairUp(
  expected: Comparable[],
  actual: Comparable[],
  keyOf: (node: Comparable) => string,
): (Comparable | undefined)[] {
  const isAligned = expected.every((node, index) => actual[index] && keyOf(node) === keyOf(actual[index]))
  if (isAligned) return actual.slice(0, expected.length)
  const waiting = new Map<string, number[]>(expected.map((node) => [keyOf(node), []]))
  for (const [index, node] of [...expected.entries()].reverse()) waiting.get(keyOf(node))?.push(index)
  const partners: Comparable[] = []
  for (const node of actual) {
    const index = waiting.get(keyOf(node))?.pop()
    if (index !== undefined) partners[index] = node
  }
  return partners
}

function kindOf(node: Comparable): string {
  return isText(node) ? 'text' : node.kind
}

function isCounted(attribute: string): boolean {
  return attribute !== XSI_TYPE && !LOCATION_COMPARISONS.has(attribute)
}

function countedIn({ attributes }: Comparable): number {
  return [...attributes.keys()].filter(isCounted).length
}
