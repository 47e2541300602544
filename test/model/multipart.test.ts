import fc from 'fast-check'
import { expect, test } from 'vitest'
import { hasTooManyParts, MAX_PARTS, parseMultipart } from '../../src/model/multipart.ts'
import { holds } from '../support/property.ts'

const TYPE = 'multipart/form-data; boundary=B'
const partsOf = (text: string, type = TYPE) => parseMultipart(Buffer.from(text), type)

test('reads the name, file name, headers and body of each part', () => {
  const parts = partsOf(
    '--B\r\nContent-Disposition: form-data; filename="é;\\"1\\".txt"; name=doc\r\nX-Tag: a\r\nX-Tag: b,\r\n c\r\n\r\nhi\r\n' +
      '--B\r\nContent-ID: <x>\r\n\r\nthere\r\n--B--\r\n',
  )

  expect(parts.map(({ name, fileName, body }) => [name, fileName, String(body)])).toEqual([
    ['doc', 'é;"1".txt', 'hi'],
    ['part-1', undefined, 'there'],
  ])
  expect(parts[0]?.headers.raw.slice(2)).toEqual(['X-Tag', 'a', 'X-Tag', 'b, c'])
})

test.each([
  ['a part without headers', '--B\r\n\r\none\r\n--B--', ['one']],
  ['an empty part', '--B\r\nA: 1\r\n\r\n\r\n--B\r\nA: 1\r\n\r\n--B--', ['', '']],
  ['a line that only starts with the boundary', '--B\r\n\r\n--Bx\r\n a--B\r\n--B--', ['--Bx\r\n a--B']],
  ['a preamble, padding and an epilogue', 'before\r\n--B \t\r\n\r\none\r\n--B--\r\n--B\r\n\r\nafter\r\n--B', ['one']],
  ['bare line feeds', '--B\nA: 1\n\none\n--B--\n', ['one']],
  ['a last part that never ends', '--B\r\n\r\none\r\n--B\r\n\r\ntwo', ['one']],
])('copes with %s', (_, text, bodies) => {
  expect(partsOf(text).map(({ body }) => String(body))).toEqual(bodies)
})

test.each(['text/plain; boundary=B', 'multipart/mixed'])('finds no parts under %s', (type) => {
  expect(partsOf('--B\r\n\r\none\r\n--B--', type)).toEqual([])
})

test('reads a body with too many parts as having none', () => {
  const bodyOf = (count: number) => Buffer.from(`${'--B\r\n\r\nx\r\n'.repeat(count)}--B--`)

  expect(parseMultipart(bodyOf(MAX_PARTS), TYPE)).toHaveLength(MAX_PARTS)
  expect(hasTooManyParts(bodyOf(MAX_PARTS), TYPE)).toBe(false)
  expect(parseMultipart(bodyOf(MAX_PARTS + 1), TYPE)).toEqual([])
  expect(hasTooManyParts(bodyOf(MAX_PARTS + 1), TYPE)).toBe(true)
})

test('gives back any files that FormData encodes', async () => {
  const file = fc.record({ name: fc.stringMatching(/^[\w ;=.é]{1,8}$/), bytes: fc.uint8Array({ maxLength: 40 }) })
  await holds(
    fc.asyncProperty(fc.array(file, { maxLength: 4 }), async (files) => {
      const form = new FormData()
      for (const { name, bytes } of files) form.append(name, new Blob([bytes]), name)
      const encoded = new Response(form)

      const parts = parseMultipart(Buffer.from(await encoded.arrayBuffer()), encoded.headers.get('content-type') ?? '')

      expect(parts.map(({ name, fileName, body }) => [name, fileName, [...body]])).toEqual(
        files.map(({ name, bytes }) => [name, name, [...bytes]]),
      )
    }),
    50,
  )
})
