import fc from 'fast-check'
import { expect, test } from 'vitest'
import { parseCookies, parseForm, parseQuery } from '../../src/model/named-values.ts'
import { holds } from '../support/property.ts'

test.each([
  ['a=1&b&a=x+y%21', { a: ['1', 'x y!'], b: [''] }],
  ['&&t=YQ==&', { t: ['YQ=='] }],
  ['at=2019-03-04T10:00:00+02:00', { at: ['2019-03-04T10:00:00+02:00'] }],
  ['off=50%&x=%zz', { off: ['50%'], x: ['%zz'] }],
])('reads the query %s', (query, expected) => {
  expect(Object.fromEntries(parseQuery(query))).toEqual(expected)
})

test('gives back any query that URLSearchParams encodes', () => {
  const text = fc.string({ unit: 'grapheme', maxLength: 6 })
  holds(
    fc.property(fc.array(fc.tuple(text, text)), (pairs) => {
      const encoded = new URLSearchParams(pairs)
      const query = parseQuery(String(encoded))
      for (const [name] of pairs) expect(query.get(name)).toEqual(encoded.getAll(name))
    }),
  )
})

test('reads a form in its charset, and only under its content type', () => {
  const body = Buffer.from('a=%E9')

  expect(parseForm(body, 'application/x-www-form-urlencoded; charset=ISO-8859-1').get('a')).toEqual(['é'])
  expect(parseForm(body, 'text/plain').size).toBe(0)
})

test('takes the quotes off cookies but does not decode them', () => {
  expect(Object.fromEntries(parseCookies(['a="1"; b=x%20y', 'a=2']))).toEqual({ a: ['1', '2'], b: ['x%20y'] })
})
