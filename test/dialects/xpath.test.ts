import { describe, expect, test } from 'vitest'
import { compileTemplateXPath, compileXPath, parseXml } from '../../src/dialects/xml/xml.ts'

const CART = parseXml(
  '<!DOCTYPE r [<!ATTLIST i k ID #IMPLIED>]>' +
    '<r xml:lang="en-GB"><i k="a">0.1</i><i k="b"> 0.2 </i><div>x<![CDATA[<]]>y</div><!--c--><?go now?></r>',
)
const SOAP = parseXml('<s:E xmlns:s="urn:s" xmlns="urn:d"><s:B s:k="v"><Id>7</Id></s:B></s:E>')

test.each([
  ['/r/i/text()', ['0.1', ' 0.2 ']],
  ['//i[last()]/@k | r/i[1]/@k', ['a', 'b']],
  ['//i[. > 0.15]', ['<i k="b"> 0.2 </i>\n']],
  ['//div/text()', ['x<y']],
  ['//div/preceding-sibling::*[1]/@k', ['b']],
  ['//comment() | //processing-instruction("go")', ['c', 'now']],
  ['id("b")/@k', ['b']],
  ['count(//*[lang("EN")])', ['4']],
  ['sum(//i)', ['0.3']],
  ['1 div 16', ['0.062']],
  ['-2000 * count(//div) mod 3000', ['-2000']],
  ['string(1 div 10000000)', ['0.0000001']],
  ['substring("12345", 1.5, 2.6)', ['234']],
  ['translate(normalize-space(" a  b- "), "ab-", "AB")', ['A B']],
  ['concat(substring-before("a/b", "/"), substring-after("a/b", "x"))', ['a']],
  ['//none = false()', ['true']],
  ['//none', []],
])('%s selects %j', (expression, texts) => {
  expect(compileXPath(expression).select(CART)).toEqual(texts)
})

test('any value matches, even false, but no nodes do not', () => {
  expect(['1 = 2', '""', '//i', '//none'].map((source) => compileXPath(source).matches(CART))).toEqual([
    true,
    true,
    true,
    false,
  ])
})

describe('namespaces', () => {
  const prefixes = { n: 'urn:s' }

  test.each([
    ['/E/B/@k', undefined, ['v']],
    ['//B', {}, ['<s:B s:k="v">\n  <Id>7</Id>\n</s:B>\n']],
    ['/s:E', undefined, []],
    ['namespace-uri(/*)', undefined, ['']],
    ['namespace-uri(/*)', prefixes, ['urn:s']],
    ['//n:*/@n:k', prefixes, ['v']],
    ['//Id', prefixes, []],
    ['count(/*/namespace::*)', prefixes, ['3']],
    ['//n:B', prefixes, ['<s:B xmlns:s="urn:s" s:k="v">\n  <Id xmlns="urn:d">7</Id>\n</s:B>\n']],
  ])('%s with %j selects %j', (expression, namespaces, texts) => {
    expect(compileXPath(expression, namespaces).select(SOAP)).toEqual(texts)
  })

  test('an undeclared prefix in the body matters only if the stub names namespaces', () => {
    const document = parseXml('<p:a><b/></p:a>')
    expect(compileXPath('//b').matches(document)).toBe(true)
    expect(compileXPath('//b', prefixes).matches(document)).toBe(false)
  })
})

test.each([
  ['//a[', 'at character 5'],
  ['//a b', 'Expected an operator or the end'],
  ['sideways::a', 'Expected an axis'],
  ['ends-with(., "x")', 'no function `ends-with`'],
  ['constructor()', 'no function `constructor`'],
  ['contains(.)', 'cannot take 1 argument'],
  ['count("a")', 'a string where it needs nodes'],
  ['//q:a', 'does not define the prefix `q`'],
  ['('.repeat(500), 'nested more than 100 deep'],
])('bad expression %# never matches and says why', (expression, cause) => {
  const xPath = compileXPath(expression, { n: 'urn:s' })
  expect(xPath.problem).toContain(cause)
  expect(xPath.matches(CART)).toBe(false)
})

test('each element is in the namespace that it declares, whatever the one before it declared', () => {
  const document = parseXml('<r><a xmlns="u">1</a><a xmlns="u">2</a><a xmlns="v">3</a><a>4</a><a xmlns="u">5</a></r>')
  expect(compileXPath('//n:a/text()', { n: 'u' }).select(document)).toEqual(['1', '2', '5'])
})

test('an expression that would stall the server is given up', () => {
  const document = parseXml(`<r>${'<i/>'.repeat(20_000)}</r>`)
  expect(compileXPath('count(//i[following-sibling::i[1]])').select(document)).toEqual(['19999'])
  expect(() => compileXPath('//i[count(//i) = 0]').matches(document)).toThrow('visits more than')
})

test('a template gets nodes as plain data, or a printed value, and an error for a bad expression', () => {
  expect(compileTemplateXPath('/E/B')(SOAP)).toEqual([
    { name: 's:B', text: '7', attributes: new Map([['s:k', 'v']]), printed: '<s:B s:k="v">\n  <Id>7</Id>\n</s:B>\n' },
  ])
  expect(compileTemplateXPath('//Id div 2')(SOAP)).toBe('3.5')
  expect(() => compileTemplateXPath('//a[')).toThrow('at character 5')
})
