import { expect, test } from 'vitest'
import { charsetOf, decodeText } from '../../src/dialects/charset.ts'

test.each([
  ['text/plain; charset=UTF-16', 'UTF-16'],
  ['text/xml;a=b; Charset="latin1"', 'latin1'],
  ['text/plain', undefined],
  [undefined, undefined],
])('the charset of %s is %s', (contentType, charset) => {
  expect(charsetOf(contentType)).toBe(charset)
})

test.each([
  [undefined, 'efbbbfc3a9', '\ufeffé'],
  ['no-such-charset', 'c3a9', 'é'],
  ['ISO8859_1', '80e9', '\x80é'],
  ['Cp1252', '80e981', '€é\ufffd'],
  ['US-ASCII', '61e9', 'a\ufffd'],
  ['ISO-8859-9', '80f0', '\x80ğ'],
  ['ISO8859_15', 'a4', '€'],
  ['UTF-16', '006100e9', 'aé'],
  ['UTF-16', 'fffe6100', 'a'],
  ['UTF-16', '006100', 'a\ufffd'],
  ['UTF-16LE', 'fffe6100', '\ufeffa'],
  ['UnicodeLittle', '6100', 'a'],
  ['UTF-32', '0001f600', '😀'],
  ['UTF-32', 'fffe000061000000', 'a'],
  ['UTF_32BE', '0011000000', '\ufffd\ufffd'],
  ['SJIS', '93fa', '日'],
  ['EUC_KR', 'c7d1', '한'],
  ['KOI8_R', 'f6', 'Ж'],
])('%s reads %s as %j', (charset, hex, text) => {
  expect(decodeText(Buffer.from(hex, 'hex'), charset)).toBe(text)
})
