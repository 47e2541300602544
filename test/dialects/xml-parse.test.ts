import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { expect, onTestFinished, test } from 'vitest'
import { formatXml, parseXml, tryParseXml } from '../../src/dialects/xml/xml.ts'

test.each([
  [
    '<?xml version="1.0" encoding="UTF-16"?>\n<a z=\'1\' b="&#x26;&quot;"> <c></c> </a>',
    '<a b="&amp;&quot;" z="1"><c/></a>',
  ],
  ['<a k="1\n2&#10;">x\r\ny&#13;😀</a>', '<a k="1 2&#10;">x\ny&#13;&#128512;</a>'],
  ['<!--c--><a><?go now?><![CDATA[<]]></a>', '<!--c--><a><?go now?><![CDATA[<]]></a>'],
  ['<p:a><q:b/></p:a>', '<p:a><q:b/></p:a>'],
  ['<café é="1">a\rb</café>', '<café é="1">a\nb</café>'],
  ['<a a="1"><?a a?></a>', '<a a="1"><?a a?></a>'],
  ['<!DOCTYPE a [<!ENTITY b "<b>&c;</b>"><!ENTITY c "x">]><a k="&c;">&b;</a>', '<a k="x"><b>x</b></a>'],
  ['<!DOCTYPE a [<!ELEMENT a ANY><!ATTLIST a k CDATA "1" t NMTOKEN #IMPLIED>]><a t=" x "/>', '<a k="1" t="x"/>'],
  [`<!DOCTYPE a [<!ENTITY % p "<!ENTITY e 'x'>">%p;]><a>&e;</a>`, '<a>x</a>'],
])('%j is read and printed compactly as %j', (text, compact) => {
  expect(formatXml(text, 'compact')).toBe(compact)
})

test.each([
  ['<a><b k="1">x</b><c><d/></c></a>', '<a>\n  <b k="1">x</b>\n  <c>\n    <d/>\n  </c>\n</a>\n'],
  ['<a>t<b/>v</a>', '<a>\n  t\n  <b/>\n  v\n</a>\n'],
  ['<a><b/><![CDATA[z]]></a>', '<a>\n  <b/><![CDATA[z]]></a>\n'],
  ['<a xml:space="preserve"><b/></a>', '<a xml:space="preserve"><b/></a>\n'],
  ['<s:a xmlns="d" xmlns:s="s"><s:b xmlns:s="s"/></s:a>', '<s:a xmlns:s="s" xmlns="d">\n  <s:b/>\n</s:a>\n'],
])('%j is indented as Java does it', (text, pretty) => {
  expect(formatXml(text, 'pretty')).toBe(pretty)
})

test.each([
  ['', 'Expected the `<` of the root element (at line 1, column 1'],
  ['<a>\n<b></a>', 'Expected `</b>` (at line 2, column 6'],
  ['<a></ab>', 'Expected `</a>`'],
  ['<a/><a/>', 'may follow the root element'],
  ['\n<?xml version="1.0"?><a/>', 'come first'],
  ['<a>R & D</a>', '`&` is written `&amp;`'],
  ['<a>&nbsp;</a>', '`nbsp` is not declared'],
  ['<a>x]]>y</a>', '`]]>` is written `]]&gt;` (at line 1, column 5'],
  ['<1a/>', 'Expected a name'],
  ['<a k="1" k="2"/>', '`k` is given twice'],
  ['<a k="<"/>', '`<` is written `&lt;`'],
  ['<a>&#0;</a>', 'not to a character that XML allows'],
  ['<a>\x01</a>', 'does not allow this character'],
  ['<a><!-- -- --></a>', 'may not hold `--`'],
  ['<!DOCTYPE a [<!ENTITY e "&e;">]><a>&e;</a>', 'nested more than 32 deep'],
  ['<a>'.repeat(100_000), 'nested more than 500 deep'],
])('bad document %# is refused with its cause', (text, cause) => {
  expect(() => parseXml(text)).toThrow(cause)
  expect(tryParseXml(text)).toBeUndefined()
})

test.each(['ha', ''])('an entity bomb of %j is refused', (seed) => {
  const levels = Array.from({ length: 12 }, (_, level) => `<!ENTITY e${level + 1} "${`&e${level};`.repeat(10)}">`)
  const doctype = `<!DOCTYPE a [<!ENTITY e0 "${seed}">${levels.join('')}]>`
  expect(() => parseXml(`${doctype}<a>&e12;</a>`)).toThrow('expand to more than')
  expect(() => parseXml(`${doctype}<a k="&e12;"/>`)).toThrow('expand to more than')
})

test('external entities and DTDs are never read', () => {
  const folder = mkdtempSync(join(tmpdir(), 'stubwire-xml-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, 'note.txt'), 'read')
  writeFileSync(join(folder, 'a.dtd'), '<!ENTITY declared "read">')
  const base = pathToFileURL(folder)
  const doctype = `<!DOCTYPE a SYSTEM "${base}/a.dtd" [<!ENTITY note SYSTEM "${base}/note.txt">]>`
  expect(formatXml(`${doctype}<a>[&note;&declared;]</a>`, 'compact')).toBe('<a>[]</a>')
})

test.each([
  ['more nodes than its length suggests', `<r>${'x<a/>'.repeat(1000)}</r>`],
  ['a text of thousands of references', `<r>${Array.from({ length: 2500 }, (_, n) => `&lt;${n}`).join('')}<a/>z</r>`],
])('a document with %s prints as it was written', (_, text) => {
  expect(formatXml(text, 'compact')).toBe(text)
})

test('a document with more nodes than the limit is refused', () => {
  expect(() => parseXml(`<r>${'<a/>'.repeat(2_000_001)}</r>`)).toThrow(
    'more than 2000000 elements, attributes and texts',
  )
})
