import { runInNewContext } from 'node:vm'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { parseJson } from '../../src/dialects/json/parse.ts'
import { printJson } from '../../src/dialects/json/print.ts'
import { InvalidInputError, type Problem } from '../../src/model/errors.ts'
import { didYouMean } from '../../src/model/read/did-you-mean.ts'
import { readMapping, readStubImport, stubMapping } from '../../src/model/read/read-mapping.ts'
import { readRecordSpec } from '../../src/model/read/read-record-spec.ts'
import { readRequestPattern } from '../../src/model/read/read-request-pattern.ts'
import { readResponseDefinition } from '../../src/model/read/read-response.ts'
import { readSettings } from '../../src/model/read/read-settings.ts'
import { readValuePattern } from '../../src/model/read/read-value-pattern.ts'
import { Reading } from '../../src/model/read/reading.ts'
import { holds } from '../support/property.ts'

const A = '0b0e7c1e-5a3d-4f6b-9c2a-7d1e8f4a6b3a'
const B = '0b0e7c1e-5a3d-4f6b-9c2a-7d1e8f4a6b3b'

function problemsOf(input: unknown, read: (input: unknown) => unknown = readMapping): Problem[] {
  try {
    read(input)
    return []
  } catch (error) {
    if (error instanceof InvalidInputError) return error.problems
    throw error
  }
}

const complaints = (...args: Parameters<typeof problemsOf>): string[] =>
  problemsOf(...args).map(({ pointer, message }) => `${pointer}: ${message}`)

describe('a mapping is normalised as WireMock echoes it', () => {
  test('an empty one gets an id, a method and a status', () => {
    const stub = readMapping({})
    expect(stub).toEqual({ id: stub.id, uuid: stub.id, request: { method: 'ANY' }, response: { status: 200 } })
    expect(stub.id).not.toBe(readMapping({}).id)
  })

  test.each([
    [{ id: ` ${A.toUpperCase()}\n` }, { id: A, uuid: A }],
    [
      { id: A, uuid: B },
      { id: B, uuid: B },
    ],
    [
      { uuid: B, id: A },
      { id: A, uuid: A },
    ],
    [
      { name: 5, priority: ' 3 ', persistent: 'TRUE' },
      { name: '5', priority: 3, persistent: true },
    ],
    [
      { priority: 2.7, persistent: 0 },
      { priority: 2, persistent: false },
    ],
    [{ priority: '', name: null, $schema: 'x', insertionIndex: 7, dirty: true }, {}],
    [{ metadata: { a: null, b: [null, { c: null }] } }, { metadata: { b: [null, {}] } }],
    [{ postServeActions: { webhook: { a: 1 } } }, { postServeActions: [{ name: 'webhook', parameters: { a: 1 } }] }],
  ])('%j', (input, echo) => {
    const defaults = { id: expect.any(String), uuid: expect.any(String), request: { method: 'ANY' } }
    expect(readMapping(input)).toStrictEqual({ ...defaults, response: { status: 200 }, ...echo })
  })

  test.each([
    [
      { urlPath: '/b', url: '/a', port: '80' },
      { url: '/a', port: 80 },
    ],
    [
      { headers: { A: null }, bodyPatterns: [] },
      { headers: {}, bodyPatterns: [] },
    ],
    [{ basicAuth: { username: 'a', password: 1 } }, { basicAuthCredentials: { username: 'a', password: '1' } }],
    [{ method: { noneOf: ['GET'] } }, { method: { noneOf: ['GET'] } }],
    [{ bodyPatterns: [{ binaryEqualTo: 'AA' }] }, { bodyPatterns: [{ binaryEqualTo: 'AA==' }] }],
    [
      { customMatcher: { name: 'c', parameters: { a: null } } },
      { customMatcher: { name: 'c', parameters: { a: null } } },
    ],
  ])('request %j', (input, echo) => {
    expect(readRequestPattern(input)).toStrictEqual({ method: 'ANY', ...echo })
  })

  test.each([
    [{ other: 1, contains: 'b', equalTo: 'a', caseInsensitive: true }, { contains: 'b' }],
    [{ absent: '(absent)' }, { absent: true }],
    [{ absent: false }, { absent: true }],
    [{ anything: '(always)' }, { anything: 'anything' }],
    [
      { equalToJson: null, ignoreArrayOrder: 'true' },
      { equalToJson: null, ignoreArrayOrder: true },
    ],
    [
      { matchesJsonSchema: { type: 'array' } },
      { matchesJsonSchema: '{\n  "type" : "array"\n}', schemaVersion: 'V202012' },
    ],
    [{ matchesXPath: '/a', xPathNamespaces: {} }, { matchesXPath: '/a' }],
    [
      { matchesXPath: { expression: '/n:a', contains: 'x', xPathNamespaces: { n: 'urn:n' } } },
      { matchesXPath: { expression: '/n:a', contains: 'x' }, xPathNamespaces: { n: 'urn:n' } },
    ],
    [{ before: 'now', applyTruncationLast: false }, { before: 'now +0 seconds' }],
    [{ after: 'now', expectedOffset: -2, expectedOffsetUnit: 'DAYS' }, { after: 'now -2 days' }],
    [{ after: 'now +1 days', expectedOffset: 2, expectedOffsetUnit: 'days' }, { after: 'now +1 days' }],
    [
      { after: '2030', truncateActual: 'FIRST_DAY_OF_YEAR' },
      { after: '2030', truncateActual: 'first day of year' },
    ],
    [{ lessThanNumber: 1.5 }, { lessThanNumber: 1.5 }],
    [parseJson('{"equalToNumber": 9007199254740993}'), { equalToNumber: '9007199254740993' }],
  ])('matcher %j', (input, echo) => {
    expect(readValuePattern(input)).toStrictEqual(echo)
  })

  test.each([
    [{ status: 0, jsonBody: null, transformers: [], transformerParameters: {}, fromConfiguredStub: true }, {}],
    [{ status: '404' }, { status: 404 }],
    [{ status: '{{request.query.code}}' }, { status: '{{request.query.code}}' }],
    [
      { jsonBody: 1, body: 5, bodyFileName: 'f' },
      { body: '5', bodyFileName: 'f' },
    ],
    [{ headers: { a: '1', b: ['x'], A: '2' } }, { headers: { a: ['1', '2'], b: 'x' } }],
    [{ headers: [] }, { headers: {} }],
    [
      { delayDistribution: { type: 'uniform', upper: '9' } },
      { delayDistribution: { type: 'uniform', lower: 0, upper: 9 } },
    ],
  ])('response %j', (input, echo) => {
    expect(readResponseDefinition(input)).toStrictEqual({ status: 200, ...echo })
  })

  test('numbers keep their spelling, and keys their order, whatever they are called', () => {
    const body = '{"2":1.50,"1":9007199254740993,"__proto__":{"constructor":1e3}}'
    const headers = '{"2":{"equalTo":"a"},"1":{"absent":true},"__proto__":{"contains":"b"}}'
    const stub = readMapping(parseJson(`{"request":{"headers":${headers}},"response":{"jsonBody":${body}}}`))
    expect([printJson(stub.response.jsonBody), printJson(stub.request.headers)]).toEqual([body, headers])
  })
})

describe('a refusal names the place, the cause and the likely fix', () => {
  test.each([
    [[], ': expected an object, but found a list'],
    [undefined, ': expected an object, but found nothing'],
    [{ id: 'stub-1' }, '/id: expected a UUID such as'],
    [{ priority: 3e9 }, '/priority: expected a number within ±2147483647, but found 3000000000'],
    [{ persistent: 'yes' }, '/persistent: expected true or false, but found "yes"'],
    [{ status: 200 }, '/status: unknown field `status`; it belongs inside `response`'],
    [{ constructor: 1 }, '/constructor: unknown field `constructor`; the fields here are id,'],
    [{ serveEventListeners: [{}] }, '/serveEventListeners/0: the field `name` is missing'],
    [
      { serveEventListeners: [{ nmae: 'a' }] },
      '/serveEventListeners/0/nmae: unknown field `nmae`; did you mean `name`?',
    ],
    [{ request: { urlpath: '/' } }, '/request/urlpath: unknown field `urlpath`; did you mean `urlPath`?'],
    [{ request: { method: { oneOf: [], noneOf: [] } } }, '/request/method: give either `oneOf` or `noneOf`'],
    [{ request: { headers: { 'a/b': 'x' } } }, '/request/headers/a~1b: expected a matcher such as { "equalTo": "x" }'],
    [{ request: { host: { equalTo: 5 } } }, '/request/host/equalTo: expected a string, but found 5; put it in quotes'],
    [{ request: { host: { equalTo: null } } }, '/request/host/equalTo: expected a string, but found null'],
    [{ request: { host: { equalsTo: 'a' } } }, 'unknown operator `equalsTo`; did you mean `equalTo`?'],
    [{ request: { host: { caseInsensitive: true } } }, '/request/host: this matcher has no operator; use one of'],
    [{ request: { host: { or: [{ absent: true }] } } }, '/request/host/or: this needs at least two matchers'],
    [{ request: { host: { binaryEqualTo: '' } } }, '`binaryEqualTo` applies only to a whole body'],
    [
      { request: { host: { equalToNumber: 'ten' } } },
      '/request/host/equalToNumber: expected a number, but found "ten"',
    ],
    [{ request: { host: { matchesJsonPath: { equalTo: 'a' } } } }, 'the field `expression` is missing'],
    [{ request: { host: { matchesXPath: { expression: '/a' } } } }, 'matchesXPath: this matcher has no operator'],
    [{ request: { cookies: { a: { hasExactly: [] } } } }, '`hasExactly` applies only to a header'],
    [{ request: { bodyPatterns: { contains: 'a' } } }, 'expected a list, but found an object; put it in [ ]'],
    [{ response: { statusCode: 200 } }, 'unknown field `statusCode`; did you mean `status`?'],
    [{ response: { status: 'ok' } }, '/response/status: expected a whole number, but found "ok"'],
    [{ response: { status: 99 } }, 'expected a status code from 100 to 999, but found 99'],
    [{ response: { status: 1000 } }, 'expected a status code from 100 to 999, but found 1000'],
    [
      { response: { body: { a: 1 } } },
      '/response/body: expected a string, but found an object; for JSON, use `jsonBody`',
    ],
    [{ response: { base64Body: 'AA-_' } }, 'this is not base64: it has "-" at position 3'],
    [{ response: { base64Body: 'AA=' } }, 'this is not base64: it is cut short'],
    [{ response: { headers: { a: [] } } }, '/response/headers/a: a header needs at least one value'],
    [{ response: { fault: 'empty_response' } }, 'unknown value "empty_response"; did you mean `EMPTY_RESPONSE`?'],
    [{ response: { delayDistribution: {} } }, 'the field `type` is missing; use one of uniform, lognormal, fixed'],
    [
      { response: { delayDistribution: { type: 'lognormal', median: 9, maxValue: 1 } } },
      'must not be below the median',
    ],
  ])('%j', (input, complaint) => {
    expect(complaints(input)).toEqual([expect.stringContaining(complaint)])
  })

  test('all problems come together', () => {
    const problems = problemsOf({ priority: 'x', request: { path: '/', port: [] }, response: { headers: { a: 1 } } })
    const pointers = ['/priority', '/request/path', '/request/port', '/response/headers/a']
    expect(problems.map(({ pointer }) => pointer)).toEqual(pointers)
  })

  test('a slip that WireMock accepts without a word is accepted with a warning', () => {
    const reading = new Reading()
    const host = { equalTo: 'a', caseInsensitve: true, contains: 'b' }
    stubMapping.parse({ request: { url: '/a', urlPath: '/b', host, method: 'get' } }, reading)
    expect(reading.warnings.map(({ message }) => message)).toEqual([
      '`caseInsensitve` has no effect here; did you mean `caseInsensitive`?',
      '`contains` has no effect here; only the first operator counts, so join them with `and`',
      'clients do not send "get"; write a method in capitals, as in GET',
      '`urlPath` has no effect beside `url`; keep one of them',
    ])
  })

  test.each([
    ['root_dir', '; did you mean `root-dir`?'],
    ['prot', '; did you mean `port`?'],
    ['verbose-mode', '; did you mean `verbose`?'],
    ['colour', ''],
    ['x'.repeat(100_000), ''],
  ])('a guess is made only when a name is close (%#)', (name, advice) => {
    expect(didYouMean(name, ['port', 'root-dir', 'verbose'])).toBe(advice)
  })
})

describe('plain JavaScript', () => {
  test('is read as JSON.stringify would read it, but a bigint keeps its digits', () => {
    const date = new Date('2030-01-02T03:04:05Z')
    const stub = readMapping({
      name: undefined,
      request: { host: { equalTo: undefined, before: date } },
      response: {
        proxyBaseUrl: new URL('http://a.test'),
        jsonBody: { date, no: undefined, list: [undefined], n: 2n ** 64n },
      },
    })
    expect(stub.request.host).toEqual({ before: date.toISOString() })
    expect(stub.response.proxyBaseUrl).toBe('http://a.test/')
    expect(printJson(stub.response.jsonBody)).toBe(
      `{"date":"${date.toISOString()}","list":[null],"n":18446744073709551616}`,
    )
  })

  test('may come from another realm', () => {
    const input = runInNewContext('({ response: { jsonBody: { list: [new Date(0)] } } })')
    expect(readMapping(input).response).toStrictEqual({ status: 200, jsonBody: { list: ['1970-01-01T00:00:00.000Z'] } })
  })

  test.each([
    [() => 1, 'a JavaScript function'],
    [new Map(), 'a JavaScript Map'],
    [/a/, 'a JavaScript RegExp'],
    [Promise.resolve(), 'a JavaScript Promise'],
    [Buffer.from('a'), 'bytes'],
    [new Date(Number.NaN), 'an invalid Date'],
    [Number.NaN, 'NaN'],
  ])('that JSON would lose is refused (%#)', (value, found) => {
    expect(complaints({ metadata: { value } })).toEqual([`/metadata/value: expected JSON data, but found ${found}`])
  })

  test('shares nothing with what is read from it', () => {
    const input = { request: { method: { oneOf: ['GET'] } }, response: { jsonBody: { list: [{ a: 1 }] } } }
    const untouched = structuredClone(input)
    const stub = readMapping(input)
    expect(input).toEqual(untouched)
    input.request.method.oneOf.push('PUT')
    input.response.jsonBody.list[0].a = 2
    expect(stub).toMatchObject(untouched)
  })

  test('may repeat a value, but not contain itself', () => {
    const shared = { a: 1 }
    expect(complaints({ metadata: { x: shared, y: shared } })).toEqual([])
    const loop: Record<string, unknown> = {}
    Object.assign(loop, { left: loop, right: loop })
    expect(complaints({ metadata: loop })).toEqual(['/metadata/left: this value contains itself'])
  })

  test.each(['not', 'x'])('may nest only so deep (%s)', (key) => {
    const nest = (depth: number): object =>
      Array.from({ length: depth }).reduce((inner) => ({ [key]: inner }), { absent: true })
    const within = (value: object): object => (key === 'not' ? { request: { host: value } } : { metadata: value })
    expect(complaints(within(nest(490)))).toEqual([])
    expect(complaints(within(nest(50_000)))).toEqual([expect.stringContaining('nested more than 500 levels deep')])
  })

  test('of any shape is either refused, or read into a form that reads as itself', () => {
    const keys =
      `request response headers bodyPatterns host method status jsonBody body name id uuid metadata equalTo not
      and absent before matchesXPath expression hasExactly delayDistribution type postServeActions __proto__`.split(
        /\s+/,
      )
    const { tree } = fc.letrec((tie) => ({
      tree: fc.dictionary(fc.constantFrom(...keys), tie('value'), { maxKeys: 2 }),
      value: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom('now', 'fixed', A, 201, true, null),
        tie('tree'),
        fc.array(tie('tree'), { maxLength: 2 }),
      ),
    }))
    const property = fc.property(tree, (input) => {
      if (problemsOf(input).length > 0) return
      const stub = readMapping(input)
      expect(readMapping(stub)).toEqual(stub)
    })
    holds(property, 2000)
  })
})

describe('other documents', () => {
  test('an import overwrites and keeps other stubs unless it says otherwise', () => {
    expect(readStubImport({ mappings: [{ id: A }], meta: { total: 1 }, importOptions: {} })).toMatchObject({
      mappings: [{ id: A, response: { status: 200 } }],
      importOptions: { duplicatePolicy: 'OVERWRITE', deleteAllNotInImport: false },
    })
    expect(complaints({}, readStubImport)).toEqual([': the field `mappings` is missing'])
    expect(problemsOf({ mappings: [{}, { x: 1 }] }, readStubImport)).toMatchObject([{ pointer: '/mappings/1/x' }])
  })

  test('settings may come bare, or wrapped as they are listed', () => {
    expect(readSettings({ fixedDelay: '5' })).toEqual({ fixedDelay: 5, proxyPassThrough: false })
    expect(readSettings({ settings: { proxyPassThrough: true } })).toEqual({ proxyPassThrough: true })
    expect(complaints({ delay: 5 }, readSettings)).toEqual([expect.stringContaining('did you mean `fixedDelay`?')])
  })

  test("a record spec may be what WireMock's Java client sends", () => {
    const spec = readRecordSpec({
      filters: { url: '/a', ids: [A.toUpperCase()], allowNonProxied: false },
      captureHeaders: { A: {}, B: null },
      extractBodyCriteria: { textSizeThreshold: '1.5 Kb', binarySizeThreshold: '0' },
      outputFormat: 'ids',
      requestBodyPatternFactory: { matcher: 'equalToXml' },
    })
    expect(spec).toEqual({
      filters: { url: '/a', method: 'ANY', ids: [A], allowNonProxied: false },
      captureHeaders: { A: {}, B: {} },
      extractBodyCriteria: { textSizeThreshold: 1536, binarySizeThreshold: 0 },
      outputFormat: 'IDS',
      requestBodyPattern: { matcher: 'equalToXml' },
    })
    expect(problemsOf({ extractBodyCriteria: { textSizeThreshold: '1 tb' }, nope: 1 }, readRecordSpec)).toHaveLength(2)
  })
})
