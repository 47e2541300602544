import { DialectError } from '../dialect-error.ts'
import {
  type Comparable,
  type ComparableAttribute,
  NO_NAMESPACE_SCHEMA_LOCATION,
  type Reading,
  SCHEMA_LOCATION,
  toComparable,
  XSI_TYPE,
} from './comparable.ts'
import { type Difference, describeDifference, type XmlDifference } from './difference.ts'
import { parseXml, type XmlDocument } from './document.ts'
import { isText } from './node.ts'
import { type Placeholder, placeholderReader } from './placeholders.ts'

const MAX_DIFFERENCES = 100

/** Attributes that XMLUnit compares on their own, and does not count. */
const LOCATION_COMPARISONS = new Map([
  [SCHEMA_LOCATION, 'SCHEMA_LOCATION'],
  [NO_NAMESPACE_SCHEMA_LOCATION, 'NO_NAMESPACE_SCHEMA_LOCATION'],
])

export interface XmlEqualityOptions extends Partial<Reading> {
  enablePlaceholders?: boolean
  placeholderOpeningDelimiterRegex?: string
  placeholderClosingDelimiterRegex?: string
  /** Names of XMLUnit's comparison types, such as `TEXT_VALUE`. */
  exemptedComparisons?: readonly string[]
}

export interface XmlEquality {
  matches(document: XmlDocument): boolean
  /** The first hundred, each with an XPath to its place. */
  differences(document: XmlDocument): XmlDifference[]
}

/** Equality as `equalToXml` means it. Throws if the expected text is not XML. */
export function compileXmlEquality(expectedText: string, options: XmlEqualityOptions = {}): XmlEquality {
  const { namespaceAwareness = 'STRICT', ignoreOrderOfSameNode = false } = options
  const reading = { namespaceAwareness, ignoreOrderOfSameNode }
  const readingKey = `comparable ${namespaceAwareness} ${ignoreOrderOfSameNode}`
  const unboundNameIn = ({ tree }: XmlDocument): string | undefined =>
    namespaceAwareness === 'STRICT' ? tree.unboundName : undefined

  const expectedDocument = parseXml(expectedText)
  const unbound = unboundNameIn(expectedDocument)
  if (unbound)
    throw new DialectError(`Nothing declares the prefix of \`${unbound}\`; add its xmlns attribute to the XML`)
  const expected = toComparable(expectedDocument.tree.root, reading)
  const comparer = new Comparer(new Set(options.exemptedComparisons), placeholdersIn(expected, options))

  const compare = (document: XmlDocument, limit: number): Difference[] =>
    comparer.compare(
      expected,
      document.derive(readingKey, () => toComparable(document.tree.root, reading)),
      limit,
    )
  return {
    matches: (document) => !unboundNameIn(document) && compare(document, 1).length === 0,
    differences(document) {
      const name = unboundNameIn(document)
      if (name) return [{ path: '/', expected: 'a declaration for each prefix', actual: `none for ${name}` }]
      return compare(document, MAX_DIFFERENCES).map(describeDifference)
    },
  }
}

function placeholdersIn(root: Comparable, options: XmlEqualityOptions): Map<string, Placeholder | undefined> {
  if (!options.enablePlaceholders) return new Map()
  const read = placeholderReader(options.placeholderOpeningDelimiterRegex, options.placeholderClosingDelimiterRegex)
  const valuesIn = (node: Comparable): string[] => [
    ...[node, ...node.attributes.values()].map(({ value }) => value).filter((value) => value.includes('xmlunit.')),
    ...node.children.flatMap(valuesIn),
  ]
  return new Map(valuesIn(root).map((value) => [value, read(value)]))
}

/** Makes XMLUnit's comparisons, under its names, since a stub can exempt each of them. */
class Comparer {
  readonly #exempted: ReadonlySet<string>
  readonly #placeholders: ReadonlyMap<string, Placeholder | undefined>
  #found: Difference[] = []
  #limit = 0

  constructor(exempted: ReadonlySet<string>, placeholders: ReadonlyMap<string, Placeholder | undefined>) {
    this.#exempted = exempted
    this.#placeholders = placeholders
  }

  compare(expected: Comparable, actual: Comparable, limit: number): Difference[] {
    this.#limit = limit
    this.#found = []
    this.#compareChildren(expected, actual)
    return this.#found.splice(0)
  }

  #compareNodes(expected: Comparable, actual: Comparable): void {
    const { kind } = expected.source
    const check = (comparison: string, passes: boolean, aspect: Difference['aspect']): void => {
      if (!passes) this.#report(comparison, { aspect, expected: expected.source, actual: actual.source })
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
    } else if (!this.#placeholders.get(expected.value)?.(actual.value)) {
      check('NODE_TYPE', kind === actual.source.kind, 'node')
      check('TEXT_VALUE', expected.value === actual.value, 'value')
    }
  }

  #compareAttributes(expected: Comparable, actual: Comparable): void {
    const missing: ComparableAttribute[] = []
    for (const [name, wanted] of expected.attributes) {
      const given = actual.attributes.get(name)
      const placeholder = this.#placeholders.get(wanted.value)
      if (given?.value === wanted.value || placeholder?.(given?.value ?? '')) continue
      if (!given && isCounted(name)) missing.push(wanted)
      const comparison = LOCATION_COMPARISONS.get(name) ?? (given ? 'ATTR_VALUE' : 'ATTR_NAME_LOOKUP')
      this.#report(comparison, { aspect: 'value', expected: wanted.source, actual: given?.source })
    }
    if (countedIn(expected) === countedIn(actual)) return
    if (this.#exempted.has('ATTR_NAME_LOOKUP')) {
      for (const { source } of missing) this.#report('ELEMENT_NUM_ATTRIBUTES', { aspect: 'value', expected: source })
    }
    for (const [name, { source }] of actual.attributes) {
      if (expected.attributes.has(name) || !isCounted(name)) continue
      this.#report('ELEMENT_NUM_ATTRIBUTES', { aspect: 'value', actual: source })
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
      else
        this.#report(countFails ? 'CHILD_NODELIST_LENGTH' : 'CHILD_LOOKUP', { aspect: 'node', expected: child.source })
    }
    if (!countFails) return
    const paired = new Set(partners)
    for (const child of actual) {
      if (this.#found.length >= this.#limit) return
      if (!paired.has(child)) this.#report('CHILD_NODELIST_LENGTH', { aspect: 'node', actual: child.source })
    }
  }

  /** A placeholder that is the whole content may also face nothing, or one element. */
  #placeholderStandsFor(expected: Comparable[], actual: Comparable[]): boolean {
    const [only] = expected
    if (!only || expected.length > 1 || actual.length > 1 || isText(actual[0]?.source)) return false
    return this.#placeholders.get(only.value)?.('') ?? false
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

function kindOf({ source }: Comparable): string {
  return isText(source) ? 'text' : source.kind
}

function isCounted(attribute: string): boolean {
  return attribute !== XSI_TYPE && !LOCATION_COMPARISONS.has(attribute)
}

function countedIn({ attributes }: Comparable): number {
  return [...attributes.keys()].filter(isCounted).length
}
