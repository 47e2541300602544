import { Validator } from '@cfworker/json-schema'
import { expect, test } from 'vitest'
import { mappingFileSchema } from '../../src/model/mapping-schema.ts'
import { readMapping } from '../../src/model/read/read-mapping.ts'
import { mappingFile } from '../../src/model/read/read-mapping-file.ts'

const validator = new Validator(mappingFileSchema(), '7')
const allows = (file: unknown): boolean => validator.validate(file).valid

const STUB = {
  id: '0b0e7c1e-5a3d-4f6b-9c2a-7d1e8f4a6b3c',
  name: 'Pay',
  priority: 1,
  persistent: true,
  scenarioName: 'cart',
  requiredScenarioState: 'Started',
  newScenarioState: 'paid',
  metadata: { team: ['a'] },
  serveEventListeners: [{ name: 'webhook', parameters: { url: '/' }, requestPhases: ['AFTER_COMPLETE'] }],
  postServeActions: { webhook: { url: '/' } },
  request: {
    method: { oneOf: ['PUT', 'POST'] },
    urlPathTemplate: '/pay/{id}',
    host: { not: { equalTo: 'a', caseInsensitive: true } },
    pathParameters: { id: { and: [{ greaterThanNumber: 0 }, { lessThanNumber: '1e3' }] } },
    queryParameters: { tag: { hasExactly: [{ matches: 'a+' }] } },
    headers: { Date: { after: 'now', expectedOffset: -1, expectedOffsetUnit: 'days' } },
    cookies: { old: { absent: true } },
    basicAuth: { username: 'a', password: 'b' },
    bodyPatterns: [
      { binaryEqualTo: 'AA==' },
      { equalToJson: { a: 1 }, ignoreExtraElements: true },
      { matchesJsonPath: { expression: '$.a', contains: 'b' } },
      { matchesJsonSchema: { type: 'object' }, schemaVersion: 'V7' },
      { matchesXPath: '/n:a', xPathNamespaces: { n: 'urn:n' } },
      { equalToXml: '<a/>', exemptedComparisons: ['TEXT_VALUE'] },
    ],
    multipartPatterns: [{ matchingType: 'ALL', headers: { A: { includes: [] } } }],
    customMatcher: { name: 'mine', parameters: { a: 1 } },
  },
  response: {
    status: '{{request.query.code}}',
    headers: { A: 'a', B: ['b', 'c'] },
    jsonBody: [null],
    delayDistribution: { type: 'lognormal', median: 20, sigma: 0.5 },
    chunkedDribbleDelay: { numberOfChunks: 2, totalDuration: 10 },
    fault: 'EMPTY_RESPONSE',
    transformers: ['response-template'],
  },
}

test.each([
  ['one stub', { $schema: 'mapping.schema.json', ...STUB }],
  ['a list of stubs', { $schema: 'mapping.schema.json', mappings: [STUB, {}], meta: { total: 2 } }],
  ['a stub as it is saved', { ...readMapping(STUB), insertionIndex: 3 }],
])('the schema and the readers both accept %s', (_, file) => {
  expect(allows(file)).toBe(true)
  expect(mappingFile.parse(file)).toBeDefined()
})

test("the schema refuses a slip in any key that is not the user's own", () => {
  const usersOwn = new Set(['team', 'url', 'webhook', 'tag', 'Date', 'old', 'a', 'n', 'A', 'B'])
  const text = JSON.stringify(STUB).replace('{"type":"object"}', '{}').replace('{"id":{', '{"a":{')
  const slips = [...text.matchAll(/"(\w+)":/g)].filter(([, key]) => !usersOwn.has(key))
  const allowed = slips.filter(({ index }) =>
    allows(JSON.parse(`${text.slice(0, index + 1)}x${text.slice(index + 1)}`)),
  )
  expect(slips.length).toBeGreaterThan(60)
  expect(allowed.map(([, key]) => key)).toEqual([])
})

test.each([
  [[STUB]],
  [{ response: { status: 99 } }],
  [{ response: { status: 'ok' } }],
  [{ request: { host: {} } }],
  [{ request: { host: { or: [{ absent: true }] } } }],
  [{ request: { host: { matchesJsonPath: { equalTo: 'a' } } } }],
  [{ request: { cookies: { a: { hasExactly: [] } } } }],
])('the schema and the readers both refuse wrong values (%#)', (file) => {
  expect(allows(file)).toBe(false)
  expect(() => mappingFile.parse(file)).toThrow('Invalid input')
})

test('every field has a description for editors to show', () => {
  const bare: string[] = []
  JSON.stringify(mappingFileSchema(), (key, value) => {
    if (key === 'properties') bare.push(...Object.keys(value).filter((name) => !value[name].description))
    return value
  })
  expect(bare).toEqual([])
})
