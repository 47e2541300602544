import { printJacksonPretty } from '../../dialects/json/print.ts'
import { JsonNumber } from '../../dialects/json/value.ts'
import type { JsonEqualityOptions, MultiValuePattern, ValuePattern, XmlEqualityOptions } from '../request-pattern.ts'
import { listOf, recordOf, setOf } from './collections.ts'
import { DATE_OPERATORS } from './date-operators.ts'
import { jsonValue } from './json.ts'
import { matcher, type Operator } from './matcher.ts'
import type { Fields } from './object.ts'
import { either, named, Reader } from './reader.ts'
import { hasMembers } from './reading.ts'
import { base64, choice, decimal, flag, strictText } from './scalars.ts'

/** Checks the shape of a matcher for one value. Whether its regex or path compiles is for matching to say. */
export function readValuePattern(input: unknown): ValuePattern {
  return valuePattern.parse(input)
}

export const valuePattern: Reader<ValuePattern> = named('valuePattern', () => matcher(OPERATORS))

/** A matcher for a body, which may be bytes. */
export const bodyPattern = named<ValuePattern>('bodyPattern', () =>
  matcher({ ...OPERATORS, binaryEqualTo: { operand: base64.about('The body is exactly these bytes, in base64.') } }),
)

/** A matcher for a header or a parameter, which may be repeated. */
export const multiValuePattern = named<MultiValuePattern>('multiValuePattern', () =>
  matcher({
    ...OPERATORS,
    hasExactly: { operand: listOf(valuePattern).about('Each of these matches a value, and there are as many values.') },
    includes: { operand: listOf(valuePattern).about('Each of these matches a value.') },
  }),
)

const XML_COMPARISONS = `
  XML_VERSION XML_STANDALONE XML_ENCODING HAS_DOCTYPE_DECLARATION DOCTYPE_NAME DOCTYPE_PUBLIC_ID DOCTYPE_SYSTEM_ID
  SCHEMA_LOCATION NO_NAMESPACE_SCHEMA_LOCATION NODE_TYPE NAMESPACE_PREFIX NAMESPACE_URI TEXT_VALUE ELEMENT_TAG_NAME
  PROCESSING_INSTRUCTION_TARGET PROCESSING_INSTRUCTION_DATA ATTR_VALUE_EXPLICITLY_SPECIFIED ELEMENT_NUM_ATTRIBUTES
  ATTR_VALUE ATTR_NAME_LOOKUP CHILD_NODELIST_LENGTH CHILD_NODELIST_SEQUENCE CHILD_LOOKUP`

const xmlEqualityOptions: Fields<XmlEqualityOptions> = {
  enablePlaceholders: flag.about('Lets the expected XML hold placeholders such as `xmlunit.ignore`.'),
  placeholderOpeningDelimiterRegex: strictText.about('What opens a placeholder, as a regular expression.'),
  placeholderClosingDelimiterRegex: strictText.about('What closes a placeholder, as a regular expression.'),
  exemptedComparisons: setOf(choice(XML_COMPARISONS.trim().split(/\s+/))).about(
    'Kinds of difference that do not count.',
  ),
  ignoreOrderOfSameNode: flag.about('Lets siblings of the same name come in any order.'),
  namespaceAwareness: choice(['STRICT', 'NONE', 'LEGACY']).about(
    'Whether names are compared by namespace or as written.',
  ),
}

export const jsonEqualityOptions: Fields<JsonEqualityOptions> = {
  ignoreArrayOrder: flag.about('Lets the items of arrays come in any order.'),
  ignoreExtraElements: flag.about('Allows members and items that the expected JSON does not have.'),
}

const xPathNamespaces = recordOf(strictText).about('The namespace URI of each prefix in the expression.')

/** An expression alone, or an object with the expression and a matcher for what it selects. */
function selection(name: string, options: Operator['options']): Reader<unknown> {
  const fields = { expression: strictText.about('Selects what the matcher beside it is applied to.'), ...options }
  return either(
    hasMembers,
    named(name, () => matcher(OPERATORS, { fields, required: ['expression'] })),
    strictText,
  )
}

/** Namespaces may be written beside the expression, but are echoed beside `matchesXPath`. */
function hoistNamespaces({ matchesXPath, xPathNamespaces }: Record<string, unknown>): Record<string, unknown> {
  if (hasMembers(matchesXPath) && 'xPathNamespaces' in matchesXPath) {
    const { xPathNamespaces: inner, ...rest } = matchesXPath
    return hoistNamespaces({ matchesXPath: rest, xPathNamespaces: xPathNamespaces ?? inner })
  }
  return Object.keys(xPathNamespaces ?? {}).length > 0 ? { matchesXPath, xPathNamespaces } : { matchesXPath }
}

// A number that a double would change is kept as text, so that the comparison can be exact.
const exactNumber = new Reader<number | string>(
  (input, reading) => {
    const value = decimal.read(input, reading)
    return value !== undefined && (typeof input === 'string' || input instanceof JsonNumber) ? `${input}`.trim() : value
  },
  () => ({ type: ['number', 'string'] }),
)

const operands = listOf(valuePattern)
  .withSchema({ minItems: 2 })
  .refine((patterns, reading) => (patterns.length < 2 ? reading.refuse('this needs at least two matchers') : patterns))

const absent = new Reader<true>(
  (input, reading) => {
    if (input === false) reading.warn('`absent: false` still means absent; to require a value, use `matches: ".*"`')
    return true
  },
  () => ({ const: true }),
)

const OPERATORS: Record<string, Operator> = {
  equalTo: {
    operand: strictText.about('The value is exactly this.'),
    options: { caseInsensitive: flag.about('Lets `equalTo` ignore case.') },
  },
  contains: { operand: strictText.about('The value holds this text.') },
  doesNotContain: { operand: strictText.about('The value does not hold this text.') },
  matches: { operand: strictText.about('The whole value matches this Java regular expression.') },
  doesNotMatch: { operand: strictText.about('The whole value does not match this Java regular expression.') },
  absent: { operand: absent.about('There is no such value.') },
  anything: { operand: strictText.refine(() => 'anything').about('Matches any value, and a missing one too.') },
  equalToJson: {
    operand: jsonValue.about('The value is JSON that equals this, which is given as JSON or as its text.'),
    options: jsonEqualityOptions,
  },
  matchesJsonPath: {
    operand: selection('jsonPathSelection', {}).about('The value is JSON in which this finds something.'),
  },
  matchesJsonSchema: {
    operand: jsonValue
      .refine((schema) => (typeof schema === 'string' ? schema : printJacksonPretty(schema)))
      .withSchema({ type: ['object', 'string'] })
      .about('The value is JSON that this JSON Schema allows.'),
    options: {
      schemaVersion: choice(['V4', 'V6', 'V7', 'V201909', 'V202012']).about('The draft, if the schema names none.'),
    },
    normalise: (pattern) => ({ ...pattern, schemaVersion: pattern.schemaVersion ?? 'V202012' }),
  },
  equalToXml: { operand: strictText.about('The value is XML that equals this.'), options: xmlEqualityOptions },
  matchesXPath: {
    operand: selection('xPathSelection', { xPathNamespaces }).about('The value is XML in which this finds something.'),
    options: { xPathNamespaces },
    normalise: hoistNamespaces,
  },
  ...DATE_OPERATORS,
  equalToNumber: { operand: exactNumber.about('The value is a number equal to this.') },
  greaterThanNumber: { operand: exactNumber.about('The value is a number above this.') },
  greaterThanEqualNumber: { operand: exactNumber.about('The value is a number not below this.') },
  lessThanNumber: { operand: exactNumber.about('The value is a number below this.') },
  lessThanEqualNumber: { operand: exactNumber.about('The value is a number not above this.') },
  and: { operand: operands.about('All of these match.') },
  or: { operand: operands.about('At least one of these matches.') },
  not: { operand: valuePattern.about('This does not match.') },
}
