import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { flagName, SERVER_FLAGS } from '../src/cli/flags.ts'
import { parseArguments } from '../src/cli/parse-arguments.ts'
import { decodeText } from '../src/dialects/charset.ts'
import { compileDateTimeMatch } from '../src/dialects/date/date-time-match.ts'
import { DialectError } from '../src/dialects/dialect-error.ts'
import { locatePointer } from '../src/dialects/json/locate.ts'
import { PathTemplate } from '../src/dialects/path-template.ts'
import { compileXmlEquality, formatXml, parseXml } from '../src/dialects/xml/xml.ts'
import { YamlFile } from '../src/dialects/yaml.ts'
import { SetupError } from '../src/model/errors.ts'
import { parseMultipart } from '../src/model/multipart.ts'
import { parseCookies, parseForm, parseQuery } from '../src/model/named-values.ts'
import { readOptions } from '../src/server/read-options.ts'
import { holds } from './support/property.ts'
import { mayRefuse, soup } from './support/soup.ts'

// The parsers that are not here have such a test beside their others.
const RUNS = 1000

describe('any text gives a result or a DialectError', () => {
  const declarations = soup(
    `<!ENTITY <!ATTLIST <!ELEMENT e a % %e; "&e;" "<a>" '&#60;' SYSTEM CDATA ID #FIXED > (a|b)`,
    8,
  )
  const content = soup(`<a> </a> <p:b/> <a b="&e;" xmlns:p='u' > /> &e; &#0; &amp; <![CDATA[ ]]> <!-- --> <?x ?>`, 6)
  const xml = fc.oneof(
    content.map((inside) => `<r>${inside}</r>`),
    fc.tuple(declarations, content).map(([doctype, inside]) => `<!DOCTYPE a [${doctype}]><a>${inside}</a>`),
  )
  const date = soup('now + - 3 99999999999 days years 2021 -02 -30 T 10:00 :60 .5 Z +05:30 [UTC] Mon, Feb GMT', 6)
  const path = soup('/ / a { } {x} {.x*} ** * ( \\ %', 8)
  const yaml = soup('a: b - ? : , [ ] { } &x *x <<: !!set !!omap !!binary !x | > " \' # --- %YAML 1.1 .inf 0x1F ~')
  const json = soup('{ } [ ] , : "a" 1 /* */ // \' /a /0 ~1')

  test.each<[string, fc.Arbitrary<string>, (first: string, second: string) => unknown]>([
    ['as XML to print', xml, (text) => formatXml(text, 'pretty')],
    ['as XML to compare', xml, (expected, actual) => compileXmlEquality(expected).differences(parseXml(actual))],
    ['as a date to compare', date, (expected, actual) => compileDateTimeMatch('before', expected, {})(actual, 0)],
    ['as a path template', path, (source, actual) => new PathTemplate(source).read(actual)],
    ['as YAML', yaml, (text) => new YamlFile(text).locate('/a/0')],
    ['as JSON to find a place in', json, locatePointer],
  ])('%s', (_, texts, use) => {
    holds(
      fc.property(texts, texts, (first, second) => mayRefuse(DialectError, () => use(first, second))),
      RUNS,
    )
  })
})

describe('whatever a request holds can be read', () => {
  const charset = fc.constantFrom('utf-8', 'UTF-16', 'utf-32', 'latin1', 'Cp1252', 'Shift_JIS', 'iso-2022-jp', 'x', '')
  const fields = soup('a = & ; , + % %2 %41 %C3 %FF %00 " \\ __proto__ constructor')

  test('as text, in any charset', () => {
    holds(
      fc.property(fc.uint8Array(), charset, (bytes, name) => typeof decodeText(Buffer.from(bytes), name) === 'string'),
      RUNS,
    )
  })

  test('as a query, a form or cookies, in which every name has a value', () => {
    const property = fc.property(fields, charset, (text, name) => {
      const form = parseForm(Buffer.from(text), `application/x-www-form-urlencoded; charset=${name}`)
      for (const [, values] of [...parseQuery(text), ...form, ...parseCookies([text])]) expect(values).not.toEqual([])
    })
    holds(property, RUNS)
  })

  test('as parts, which hold nothing but what was sent', () => {
    const line = fc.oneof(
      fc.constantFrom('--b', '--b', '--b--', '', 'Content-Disposition: form-data; name="a"'),
      soup(`--b Content-Disposition: Content-Type: form-data; name= filename*= UTF-8'' % " \\ ; :`, 6),
    )
    const property = fc.property(
      fc.array(line, { size: 'medium' }),
      fc.constantFrom('\r\n', '\n'),
      (lines, newline) => {
        const body = Buffer.from(lines.join(newline))
        for (const part of parseMultipart(body, 'multipart/form-data; boundary=b'))
          expect(body.includes(part.body)).toBe(true)
      },
    )
    holds(property, RUNS)
  })
})

test('any command line gives options or a SetupError', () => {
  const flag = fc.constantFrom(...Object.keys(SERVER_FLAGS).map(flagName))
  const value = soup('-- - = , 1 -1 1.5 1e99 MB true false a * ( : / http:// __proto__ port', 3)
  const words = fc.array(
    fc.oneof(
      flag,
      value,
      fc.tuple(flag, value).map((pair) => pair.join('=')),
    ),
    { maxLength: 4 },
  )
  const read = (given: string[]): unknown => readOptions(parseArguments(given, SERVER_FLAGS).flags)
  holds(
    fc.property(words, (given) => mayRefuse(SetupError, () => read(given))),
    RUNS,
  )
})
