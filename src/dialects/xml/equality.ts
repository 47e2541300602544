import { DialectError } from '../dialect-error.ts'
import { RegexBudget } from '../regex/budget.ts'
import { Comparable, type Reading } from './comparable.ts'
import { Comparer } from './comparer.ts'
import { type Difference, describeDifference, type XmlDifference } from './difference.ts'
import { parseXml, type XmlDocument } from './document.ts'
import { type Placeholder, placeholderReader } from './placeholders.ts'

const MAX_DIFFERENCES = 100

export interface XmlEqualityOptions extends Partial<Reading> {
  enablePlaceholders?: boolean
  placeholderOpeningDelimiterRegex?: string
  placeholderClosingDelimiterRegex?: string
  /** Names of XMLUnit's comparison types, such as `TEXT_VALUE`. */
  exemptedComparisons?: readonly string[]
}

export interface XmlEquality {
  /** The regular expressions of placeholders that deserve a warning. */
  readonly riskyPatterns: readonly string[]
  matches(document: XmlDocument, budget?: RegexBudget): boolean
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
  const expected = new Comparable(expectedDocument.tree.root, reading)
  const placeholders = placeholdersIn(expected, options)
  const comparer = new Comparer(new Set(options.exemptedComparisons), placeholders)

  const compare = (document: XmlDocument, limit: number, budget = new RegexBudget()): Difference[] =>
    comparer.compare(
      expected,
      document.derive(readingKey, () => new Comparable(document.tree.root, reading)),
      limit,
      budget,
    )
  return {
    riskyPatterns: [...placeholders.values()].flatMap((found) => (found?.regex?.risky ? [found.regex.source] : [])),
    matches: (document, budget) => !unboundNameIn(document) && compare(document, 1, budget).length === 0,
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
