import fc from 'fast-check'
import type { RequestPattern } from '../../src/model/request-pattern.ts'
import type { Sent } from './support.ts'

// The alphabets are tiny, so that a random request often matches a random pattern.
const oneOf = fc.constantFrom
const some = <T>(item: fc.Arbitrary<T>, maxLength: number, minLength = 0) => fc.array(item, { minLength, maxLength })
const joined = (pieces: string[], maxLength: number) => some(oneOf(...pieces), maxLength, 1).map((all) => all.join(''))
const pathOf = (pieces: string[]) => some(joined(pieces, 2), 3, 1).map((segments) => `/${segments.join('/')}`)
const word = oneOf('a', 'A', 'b', '1', '1.0')

const path = pathOf(['a', 'b', '1', ''])
const url = fc.tuple(path, oneOf('', '', '?q=a', '?q=b&q=A', '?q=a/b')).map((pieces) => pieces.join(''))
const regex = pathOf([
  'a',
  'b',
  '\\d+',
  '[^/]*',
  '.*',
  '(a|b)',
  'a?',
  '(?:/a)?',
  '(b)',
  '(?i:A)',
  '(?!b)',
  '\\?q=a',
  '|/',
  '(.)\\1',
])

export const urlPatterns: fc.Arbitrary<RequestPattern> = fc.oneof(
  fc.record({ url }),
  fc.record({ urlPath: path }),
  fc.record({ urlPattern: regex }),
  fc.record({ urlPathPattern: regex }),
  fc.record({ urlPathTemplate: pathOf(['a', 'b', '{x}', '{y}', '**', '']) }),
  fc.record({
    urlPathTemplate: oneOf('/{x}/**', '/{y}/{x}'),
    pathParameters: fc.record({ x: fc.record({ equalTo: word }) }),
  }),
)

const equalTo = fc.record({ equalTo: word, caseInsensitive: fc.boolean() })
const value = fc.oneof(
  equalTo,
  oneOf({ absent: true }, { contains: 'a' }),
  fc.record({ not: equalTo }),
  fc.record({ and: some(equalTo, 2, 2) }),
  fc.record({ or: some(equalTo, 2, 2) }),
)
const values = fc.oneof(value, fc.record({ includes: some(value, 2) }), fc.record({ hasExactly: some(value, 2) }))

const jsonOf = (scalar: fc.Arbitrary<string>) => {
  const member = fc.oneof(
    scalar,
    scalar,
    some(scalar, 2).map((items) => `[${items}]`),
  )
  const object = fc.tuple(member, oneOf('', '', ',"b":1', ',"b":"a"')).map(([a, b]) => `{"a":${a}${b}}`)
  return fc.oneof(
    object,
    object,
    some(object, 2).map((items) => `[${items}]`),
    scalar,
  )
}
const scalar = oneOf('1', '1.0', '"1"', '"a"', 'null', '{"a":1}')
const jsonPath = oneOf(
  '$.a',
  '$.a[0]',
  '$..a',
  '$[*].a',
  "$[?(@.a == 'a')]",
  "$[?(@.a == '1' && @.b == 1)].a",
  '$.a[?(@ == 1)]',
  "$[?(@.a == 1 || @.b == 'a')]",
  '$.a[?($.b == 1)]',
  '$[?(@.a[1] == 1)]',
)

const xmlOf = (...texts: string[]) => {
  const leaf = fc
    .tuple(oneOf('i', 'i', 'p:i', 'j'), oneOf('', '', ' k="1"', ' k=" a"'), oneOf(...texts))
    .map(([name, attribute, text]) => `<${name}${attribute}>${text}</${name}>`)
  return some(leaf, 2, 1).map((leaves) => `<r xmlns:p="urn:p">${leaves.join('')}</r>`)
}
const xmlTexts = ['1', '1', ' 1.0 ', 'a', '', 'a<!---->1', '<![CDATA[a]]>1', '<j>a</j>1']
const xPath = fc
  .tuple(
    oneOf('//i', '/r/j', '/r', "//*[local-name()='i']", '(//i)', '//@k', '//i/text()', '//*', '/r/*/self::i'),
    oneOf(
      '',
      "[.='1']",
      "[text()='1']",
      "['a1'=.]",
      '[.=1]',
      "[@k='1' and j]",
      "[i='a' or j='1']",
      "[normalize-space(@k)='a']",
      "[string(j)='']",
      '[not(j)]',
      "[.//text()='a']",
      "[../j='1']",
      '[2]',
    ),
    oneOf('', '', '/text()', ' | //j', " = 'x'"),
  )
  .map((pieces) => pieces.join(''))

const xmlPattern = fc.oneof(
  fc.record({
    equalToXml: xmlOf(...xmlTexts, '[[xmlunit.ignore]]'),
    enablePlaceholders: fc.boolean(),
    placeholderOpeningDelimiterRegex: oneOf('\\[\\['),
    placeholderClosingDelimiterRegex: oneOf(']]'),
    ignoreOrderOfSameNode: fc.boolean(),
    exemptedComparisons: fc.subarray(
      ['TEXT_VALUE', 'ELEMENT_TAG_NAME', 'ELEMENT_NUM_ATTRIBUTES', 'NODE_TYPE', 'CHILD_NODELIST_LENGTH'],
      { maxLength: 2 },
    ),
  }),
  fc.record({ matchesXPath: xPath }),
  fc.tuple(xPath, value).map(([expression, inner]) => ({ matchesXPath: { expression, ...inner } })),
)

export const bodyPattern = fc.oneof(
  xmlPattern,
  xmlPattern,
  fc.record({
    equalToJson: jsonOf(fc.oneof(scalar, oneOf('"#{json-unit.ignore}"', '"#{json-unit.ignore-element}"'))),
    ignoreArrayOrder: fc.boolean(),
    ignoreExtraElements: fc.boolean(),
  }),
  fc.record({ matchesJsonPath: jsonPath }),
  fc.tuple(jsonPath, value).map(([expression, inner]) => ({ matchesJsonPath: { expression, ...inner } })),
  value,
)

const rarely = <T>(arbitrary: fc.Arbitrary<T>) =>
  fc.oneof({ arbitrary: fc.constant({}), weight: 4 }, { arbitrary, weight: 1 })

export const patterns = fc
  .tuple(
    fc.oneof(urlPatterns, fc.constant({})),
    rarely(fc.record({ method: oneOf('GET', 'POST', 'GET_OR_HEAD', { noneOf: ['GET'] }) })),
    rarely(fc.record({ headers: fc.dictionary(oneOf('H', 'h'), values) })),
    rarely(fc.record({ queryParameters: fc.record({ q: values }) })),
    rarely(fc.record({ cookies: fc.record({ c: value }) })),
    rarely(fc.record({ customMatcher: fc.record({ name: oneOf('word'), parameters: fc.record({ word }) }) })),
    fc.oneof(fc.record({ bodyPatterns: some(bodyPattern, 1, 1) }), fc.constant({})),
  )
  .map((pieces): RequestPattern => Object.assign({}, ...pieces))

export const requests: fc.Arbitrary<Sent> = fc.record({
  method: oneOf('GET', 'POST', 'HEAD'),
  url,
  headers: fc.record({
    H: some(word, 2),
    'X-Word': some(word, 2),
    Cookie: some(
      word.map((text) => `c=${text}`),
      2,
    ),
  }),
  body: fc.oneof(jsonOf(scalar), xmlOf(...xmlTexts), oneOf('', '{a:1}', 'a', '1')),
})
