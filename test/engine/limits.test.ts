import { describe, expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'

const MULTIPART = { 'content-type': 'multipart/form-data; boundary=B' }
const parts = (count, boundary = 'B') => `${`--${boundary}\r\n\r\nx\r\n`.repeat(count)}--${boundary}--`
const filesOfOneField = (count) =>
  `--B\r\nContent-Disposition: form-data; name=f\r\nContent-Type: multipart/mixed; boundary=C\r\n\r\n${parts(count, 'C')}\r\n--B--`
const json = (depth) => '['.repeat(depth) + ']'.repeat(depth)
const xml = (depth) => '<a>'.repeat(depth) + '</a>'.repeat(depth)
const entities = Array.from({ length: 9 }, (_, n) => `<!ENTITY e${n + 1} "${`&e${n};`.repeat(10)}">`).join('')
const attributes = Array.from({ length: 10_001 }, (_, n) => `a${n}=""`).join(' ')
const PADDING = 'x'.repeat(300_000)

const READING_STUBS = [
  { request: { bodyPatterns: [{ matchesJsonPath: '$.wanted' }] } },
  { request: { bodyPatterns: [{ matchesXPath: '/wanted' }] } },
  { request: { multipartPatterns: [{ fileName: 'wanted' }] } },
]

describe.each([
  ['stubs read it', READING_STUBS],
  ['no stub reads it', []],
])('an unmatched body, when %s,', (_, mappings) => {
  async function send(body, headers) {
    const api = await testServer()
    await api.admin.importStubs({ mappings })
    return { api, ...(await call(`${api.url}/a`, { body, headers })) }
  }

  test.each([
    ['too many parts', parts(10_001), MULTIPART, 413, 'limit of 10000'],
    ['too many files in one field', filesOfOneField(10_001), MULTIPART, 413, 'limit of 10000'],
    ['JSON that nests too deep', json(1001), {}, 422, 'limit of 1000 levels'],
    ['XML that nests too deep', xml(501), {}, 422, 'more than 500 deep'],
    [
      'an entity bomb',
      `<!DOCTYPE a [<!ENTITY e0 "x">${entities}]><a>&e9;</a>`,
      {},
      422,
      'more than 1000000 characters',
    ],
    ['too many attributes', `<a ${attributes}/>`, {}, 422, 'more than 10000 attributes'],
  ])('is refused for %s, with the limit', async (_, body, headers, expected, limit) => {
    const { api, status, text } = await send(body, headers)

    expect([status, text]).toEqual([expected, expect.stringContaining(limit)])
    expect((await api.admin.findUnmatchedRequests()).requests).toHaveLength(1)
    expect((await call(`${api.url}/next`)).status).toBe(404)
  })

  test.each([
    ['as many parts as are allowed', parts(10_000), MULTIPART],
    ['JSON at the limit', json(1000), {}],
    ['XML at the limit', xml(500), {}],
    ['brackets inside a string', JSON.stringify([json(2000)]), {}],
    ['broken JSON', '{"a":', {}],
    ['long XML', `<a>${PADDING}</a>`, {}],
  ])('is a plain miss for %s', async (_, body, headers) => {
    expect((await send(body, headers)).status).toBe(404)
  })
})

test('nesting far into a body is refused once a stub has read that far', async () => {
  const api = await testServer()
  await api.admin.importStubs({ mappings: READING_STUBS })

  expect((await call(api.url, { body: `["${PADDING}", ${json(1001)}]` })).status).toBe(422)
  expect((await call(api.url, { body: `<a>${PADDING}${xml(501)}</a>` })).status).toBe(422)
})

test('a stub that does not read the body serves it, however deep it nests', async () => {
  const api = await testServer()
  await api.stubFor({ request: { url: '/a' } })

  expect((await call(`${api.url}/a`, { body: json(5000) })).status).toBe(200)
})

test('a regular expression in an XML placeholder that can run away gets a warning', async () => {
  const api = await testServer()
  const equalToXml = `<a>\${xmlunit.matchesRegex((a+)+$)}</a>`

  await api.stubFor({ request: { bodyPatterns: [{ equalToXml, enablePlaceholders: true }] } })

  expect(api.logged).toEqual([expect.stringContaining('can take very long')])
})
