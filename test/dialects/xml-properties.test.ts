import fc from 'fast-check'
import { XmlDocument as ReferenceDocument } from 'libxml2-wasm'
import { expect, test } from 'vitest'
import { compileXmlEquality, compileXPath, formatXml, parseXml, tryParseXml } from '../../src/dialects/xml/xml.ts'
import { holds } from '../support/property.ts'

const oneOf = (words: string) => fc.constantFrom(...words.split(' '))
const joined = (...parts: fc.Arbitrary<string>[]) => fc.tuple(...parts).map((texts) => texts.join(''))

function elements(depth: number): fc.Arbitrary<string> {
  const leaf = oneOf('1 2 x &lt;é <!--c--> <?p?>')
  const children = fc.array(depth > 0 ? fc.oneof(leaf, elements(depth - 1)) : leaf, { maxLength: 4 })
  return fc
    .tuple(oneOf('a b c'), fc.constantFrom('', ' k="1"', ' j="2" k="&quot;"'), children)
    .map(([name, attributes, content]) => `<${name}${attributes}>${content.join('')}</${name}>`)
}

function askLibxml2<T>(text: string, ask: (document: ReferenceDocument) => T): T | undefined {
  let document: ReferenceDocument | undefined
  try {
    document = ReferenceDocument.fromString(text)
    return ask(document)
  } catch {
    return undefined
  } finally {
    document?.dispose()
  }
}

test('the parser accepts what libxml2 accepts', () => {
  const markup = oneOf('<a> </a> <b/> <a \tk="1" > /> &amp; &e; &#65; &#0; & <!-- --> - <![CDATA[ ]]> <?p\t ?> x " <')
  const prolog = fc.constantFrom('', '<?xml version="1.0"?>', '<!DOCTYPE r [<!ENTITY e "<b>&#38;lt;</b>">]>')
  holds(
    fc.property(prolog, fc.string({ unit: markup, maxLength: 5 }), (head, content) => {
      const text = `${head}<r>${content}</r>`
      expect(tryParseXml(text) !== undefined).toBe(askLibxml2(text, () => true) ?? false)
    }),
    1000,
  )
})

test('a document equals its printed form', () => {
  holds(
    fc.property(elements(2), (text) => {
      expect(compileXmlEquality(text).differences(parseXml(formatXml(text, 'compact')))).toEqual([])
    }),
  )
})

test('XPath counts the nodes that libxml2 counts', () => {
  const axes =
    'descendant ancestor ancestor-or-self following-sibling preceding-sibling following preceding self parent'
  const axis = fc.oneof(
    fc.constant(''),
    oneOf(axes).map((name) => `${name}::`),
  )
  const predicate = oneOf(
    '  [1] [2] [last()] [@k] [.=1] [b!=2] [not(*)] [position()>1] [count(*)] [@k][1] [contains(.,"x")]',
  )
  const step = joined(oneOf('/ //'), axis, oneOf('a b * * node() text()'), predicate)
  holds(
    fc.property(elements(2), fc.array(step, { minLength: 1, maxLength: 2 }), (text, steps) => {
      const expression = `count(/*${steps.join('')})`
      const count = askLibxml2(text, (document) => document.eval(expression))
      expect(compileXPath(expression).select(parseXml(text))).toEqual([String(count)])
    }),
    500,
  )
})

test('any expression either has a problem or can be evaluated', () => {
  const unit = oneOf('/ // a * [ ] ( ) @ . .. | = - 1 " , :: self text() count( $ div')
  const document = parseXml('<a k="1"><a>1</a></a>')
  holds(
    fc.property(fc.string({ unit, maxLength: 6 }), (expression) => {
      const xPath = compileXPath(expression)
      expect(xPath.select(document).length > 0).toBe(xPath.matches(document))
    }),
    1000,
  )
})
