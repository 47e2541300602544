import { expect, test } from 'vitest'
import { MockRequest } from '../../src/model/request.ts'
import { JSON_BODY, LENIENT_JSON_BODY, loadXmlBodyView } from '../../src/model/request-views.ts'

const requestWith = (body: string) => new MockRequest({ method: 'POST', url: '/', body: Buffer.from(body) })

test.each([
  ['null', null, null],
  ["{'a':1}", { a: 1 }, { a: 1 }],
  ['{a:1,}', undefined, { a: 1 }],
  ['{', undefined, undefined],
])('reads %s as JSON, strictly and leniently', (body, json, lenientJson) => {
  const request = requestWith(body)

  expect([request.view(JSON_BODY), request.view(LENIENT_JSON_BODY)]).toEqual([json, lenientJson])
})

test('parses standard JSON once for both views', () => {
  const request = requestWith('{"a":1}')

  expect(request.view(JSON_BODY)).toBe(request.view(LENIENT_JSON_BODY))
})

test('parses XML once, however often its view is loaded', async () => {
  const request = requestWith('<a/>')

  const document = request.view(await loadXmlBodyView())

  expect(document).toBeDefined()
  expect(request.view(await loadXmlBodyView())).toBe(document)
  expect(requestWith('<a>').view(await loadXmlBodyView())).toBeUndefined()
})
