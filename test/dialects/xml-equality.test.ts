import { describe, expect, test } from 'vitest'
import type { XmlEqualityOptions } from '../../src/dialects/xml/equality.ts'
import { compileXmlEquality, parseXml } from '../../src/dialects/xml/xml.ts'

const XSI = 'xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
const exempt = (...exemptedComparisons: string[]) => ({ exemptedComparisons })
const placeholder = (name: string) => `\${xmlunit.${name}}`

function check(expected: string, options: XmlEqualityOptions, hits: string[], misses: string[]): void {
  const equality = compileXmlEquality(expected, options)
  const bodies = [...hits, ...misses]
  expect(bodies.filter((body) => equality.matches(parseXml(body)))).toEqual(hits)
  expect(bodies.filter((body) => equality.differences(parseXml(body)).length === 0)).toEqual(hits)
}

test.each<[string, XmlEqualityOptions, string[], string[]]>([
  ['<a k="1">xy</a>', {}, ['<a k=" 1"> x<!--c-->y\n</a>'], ['<a k="1"><![CDATA[xy]]></a>', '<a k="1">\xa0xy</a>']],
  ['<r><a/><i>1</i><i>2</i></r>', {}, ['<r><i>1</i><a/><i>2</i></r>'], ['<r><a/><i>2</i><i>1</i></r>']],
  [
    '<r><i>1</i><i>2</i></r>',
    { ignoreOrderOfSameNode: true },
    ['<r><i>2</i><i>1</i></r>'],
    ['<r><i>1</i><i>1</i></r>'],
  ],
  ['<p>a<b/>c</p>', {}, ['<p>a <b/> c</p>'], ['<p>c<b/>a</p>']],
  ['<a><?go 1?></a>', {}, ['<a><?go 1?></a>'], ['<a><?go 2?></a>', '<a/>']],
  ['<p:a xmlns:p="u"/>', {}, ['<a xmlns="u"/>'], ['<a/>', '<p:a/>', '<p:a xmlns:p="v"/>']],
  ['<a/>', {}, ['<p:a xmlns:p="u"/>'], ['<a k="1"/>', '<p:a/>']],
  ['<p:a/>', { namespaceAwareness: 'NONE' }, ['<p:a/>'], ['<q:a/>', '<p:a xmlns:p="u"/>']],
  ['<p:a>x</p:a>', { namespaceAwareness: 'LEGACY' }, ['<q:a><![CDATA[x]]></q:a>'], ['<p:b>x</p:b>']],
  [
    `<a ${XSI} xmlns:p="u" xsi:type="p:T"/>`,
    {},
    [`<a ${XSI} xmlns:q="u" xsi:type="q:T"/>`],
    [`<a ${XSI} xsi:type="T"/>`],
  ],
  ['<a>x<b/>y</a>', { namespaceAwareness: 'LEGACY' }, ['<a>x<b/><![CDATA[y]]></a>'], ['<a>y<b/><![CDATA[x]]></a>']],
  ['<p:a xmlns="u"/>', { namespaceAwareness: 'LEGACY' }, ['<a xmlns="u"/>'], ['<p:a xmlns:p="u"/>']],
  ['<a/>', {}, [`<a ${XSI} xsi:schemaLocation="x"/>`], [`<a ${XSI} xsi:nil="true"/>`]],
  [`<a ${XSI} xsi:schemaLocation="x"/>`, exempt('SCHEMA_LOCATION'), ['<a/>'], ['<b/>']],
  ['<a k="1"/>', exempt('ELEMENT_NUM_ATTRIBUTES'), ['<a k="1" j="2"/>'], ['<a/>']],
  ['<a k="1"/>', exempt('ATTR_NAME_LOOKUP'), ['<a j="2"/>'], ['<a/>', '<a k="2"/>']],
  ['<a k="1">x</a>', exempt('ATTR_VALUE', 'TEXT_VALUE'), ['<a k="2">y</a>'], ['<a k="1"/>']],
  ['<r><b/></r>', exempt('CHILD_NODELIST_LENGTH'), ['<r><c/><b/></r>'], ['<r/>', '<r><a/><b/></r>']],
  ['<a xmlns="u">x</a>', exempt('ELEMENT_TAG_NAME', 'NAMESPACE_URI', 'NODE_TYPE'), ['<b><![CDATA[x]]></b>'], ['<b/>']],
])('%s with %j equals what it does in WireMock', check)

describe('placeholders', () => {
  const enabled = { enablePlaceholders: true }

  test.each([
    ['ignore', ['x', '', '<b/>', '<![CDATA[x]]>'], ['x<b/>']],
    ['isNumber', ['-1.5', '.5', '1e3'], ['', '1.', '0x1F']],
    ['matchesRegex(^(a|b)\\d{1,2}$)', ['b12'], ['b123', '']],
    ['isDateTime', ['2015-06-10', '2015-06-10 10:00', '6/10/15'], ['soon', '2015-06']],
    ['isDateTime(dd.MM.yyyy)', ['10.06.2015'], ['2015-06-10']],
    ['isDateTime(HH:mm)', ['10:15'], ['soon']],
    ['nope', [placeholder('nope')], ['x']],
    ['matchesRegex([)', [], ['[']],
  ])('%s stands for the right content', (name, hits, misses) => {
    const wrap = (content: string) => `<a>${content}</a>`
    check(wrap(placeholder(name)), enabled, hits.map(wrap), misses.map(wrap))
  })

  test('an ignored attribute may be missing, but makes no room for more', () => {
    check(`<a i="${placeholder('ignore')}"/>`, enabled, ['<a i="1"/>', '<a/>'], ['<a i="1" j="2"/>'])
  })

  test('they are plain text unless enabled', () => {
    check(`<a>${placeholder('ignore')}</a>`, {}, [], ['<a>x</a>'])
  })

  test('their delimiters are regular expressions', () => {
    const delimiters = { placeholderOpeningDelimiterRegex: '(\\[)+', placeholderClosingDelimiterRegex: ']]' }
    check('<a>[[ xmlunit.isNumber ]]</a>', { ...enabled, ...delimiters }, ['<a>1</a>'], ['<a>x</a>'])
  })

  test('a risky regular expression is named', () => {
    expect(compileXmlEquality(`<a>${placeholder('matchesRegex((a+)+$)')}</a>`, enabled).riskyPatterns).toEqual([
      '(a+)+$',
    ])
  })
})

test('each difference has a path and both sides', () => {
  const equality = compileXmlEquality('<r xmlns="u" k="1"><i>1</i><i>2</i><m/></r>')
  expect(equality.differences(parseXml('<r xmlns="u" j="0" k="2"><a/><b/><i xmlns="v">1</i><i>3</i></r>'))).toEqual([
    { path: '/r/@k', expected: '1', actual: '2' },
    { path: '/r/@j', actual: '0' },
    { path: '/r/i[1]', expected: 'namespace u', actual: 'namespace v' },
    { path: '/r/i[2]/text()', expected: '2', actual: '3' },
    { path: '/r/m', expected: '<m>' },
    { path: '/r/a', actual: '<a>' },
    { path: '/r/b', actual: '<b>' },
  ])
})

test('an undeclared prefix in the expected XML is refused', () => {
  expect(() => compileXmlEquality('<p:a/>')).toThrow('Nothing declares the prefix of `p:a`')
})
