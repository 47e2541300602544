import { runInNewContext } from 'node:vm'
import { describe, expect, test } from 'vitest'
import { printJson } from '../../src/dialects/json/print.ts'
import * as dsl from '../../src/index.ts'
import { readMapping } from '../../src/model/read/read-mapping.ts'

const { aMultipart, aResponse, anyUrl, equalTo, get, ok, okJson, post, webhook } = dsl

describe('a stub', () => {
  test.each([
    [dsl.get('/a?b'), { method: 'GET', url: '/a?b' }],
    [dsl.post(dsl.urlPathEqualTo('/a')), { method: 'POST', urlPath: '/a' }],
    [dsl.put(dsl.urlMatching('/a.*')), { method: 'PUT', urlPattern: '/a.*' }],
    [dsl.del(dsl.urlPathMatching('/a.*')), { method: 'DELETE', urlPathPattern: '/a.*' }],
    [dsl.patch(dsl.urlPathTemplate('/{id}')), { method: 'PATCH', urlPathTemplate: '/{id}' }],
    [dsl.head(dsl.urlEqualTo('/a')), { method: 'HEAD', url: '/a' }],
    [dsl.options(anyUrl()), { method: 'OPTIONS' }],
    [dsl.trace(anyUrl()), { method: 'TRACE' }],
    [dsl.getOrHead(anyUrl()), { method: 'GET_OR_HEAD' }],
    [dsl.any(anyUrl()), { method: 'ANY' }],
    [dsl.request({ oneOf: ['PUT', 'PATCH'] }, '/a'), { method: { oneOf: ['PUT', 'PATCH'] }, url: '/a' }],
    [dsl.requestMatching('m', { a: 1 }), { method: 'ANY', customMatcher: { name: 'm', parameters: { a: 1 } } }],
    [get('/a').withUrl(dsl.urlPathEqualTo('/b')), { method: 'GET', urlPath: '/b' }],
  ])('begins as %j', (builder, request) => {
    expect(builder.build()).toStrictEqual({ request, response: { status: 200 } })
  })

  test('can say all that a mapping can, in a form that a server accepts', () => {
    const id = '8c5db8b0-2db4-4ad7-a99f-38c9b00da3f7'
    const callback = webhook()
      .withMethod('POST')
      .withUrl('http://localhost/done')
      .withHeader('A', '1')
      .withBody('{{parameters.k}}')
      .withFixedDelay(3)
      .withExtraParameter('k', 1)
    const stub = post(dsl.urlPathTemplate('/orders/{id}'))
      .withId(id)
      .withName('order')
      .atPriority(1)
      .persistent()
      .withMetadata({ team: 'shop' })
      .withScheme('https')
      .withHost('shop')
      .withPort(443)
      .withClientIp('::1')
      .withPathParam('id', '7')
      .withQueryParams({ a: '1', b: dsl.including('2') })
      .withoutQueryParam('c')
      .withFormParams({ d: dsl.havingExactly('3', '4') })
      .withoutFormParam('e')
      .withHeader('F', dsl.containing('5'))
      .withoutHeader('G')
      .withCookie('h', '6')
      .withBasicAuth('me', 'secret')
      .withRequestBody('text')
      .withMultipartRequestBody(aMultipart('file').withFileName('a.txt').withBody('x'))
      .withAllRequestBodyParts(aMultipart().withHeader('I', '7'))
      .withAnyRequestBodyPart(aMultipart().matchingType('ALL').withFileName('b.txt'))
      .withServeEventListener('webhook', callback, { requestPhases: ['AFTER_MATCH'] })
      .withPostServeAction('webhook', webhook().withUrl('http://localhost/').withBinaryBody(Uint8Array.of(1)))
      .inScenario('shop')
      .whenScenarioStateIs(dsl.STARTED)
      .willReturn(dsl.created())
      .willSetStateTo('ordered')

    expect(stub.build()).toStrictEqual({
      id,
      name: 'order',
      priority: 1,
      persistent: true,
      metadata: { team: 'shop' },
      scenarioName: 'shop',
      requiredScenarioState: 'Started',
      newScenarioState: 'ordered',
      request: {
        method: 'POST',
        urlPathTemplate: '/orders/{id}',
        scheme: 'https',
        host: { equalTo: 'shop' },
        port: 443,
        clientIp: { equalTo: '::1' },
        pathParameters: { id: { equalTo: '7' } },
        queryParameters: { a: { equalTo: '1' }, b: { includes: [{ equalTo: '2' }] }, c: { absent: true } },
        formParameters: { d: { hasExactly: [{ equalTo: '3' }, { equalTo: '4' }] }, e: { absent: true } },
        headers: { F: { contains: '5' }, G: { absent: true } },
        cookies: { h: { equalTo: '6' } },
        basicAuthCredentials: { username: 'me', password: 'secret' },
        bodyPatterns: [{ equalTo: 'text' }],
        multipartPatterns: [
          {
            matchingType: 'ANY',
            name: 'file',
            fileName: 'a.txt',
            headers: { 'Content-Disposition': { contains: 'name="file"' } },
            bodyPatterns: [{ equalTo: 'x' }],
          },
          { matchingType: 'ALL', headers: { I: { equalTo: '7' } } },
          {
            matchingType: 'ANY',
            fileName: 'b.txt',
            headers: { 'Content-Disposition': { contains: 'filename="b.txt"' } },
          },
        ],
      },
      response: { status: 201 },
      serveEventListeners: [
        {
          name: 'webhook',
          requestPhases: ['AFTER_MATCH'],
          parameters: {
            method: 'POST',
            url: 'http://localhost/done',
            headers: { A: '1' },
            body: '{{parameters.k}}',
            delay: { type: 'fixed', milliseconds: 3 },
            k: 1,
          },
        },
      ],
      postServeActions: [{ name: 'webhook', parameters: { url: 'http://localhost/', base64Body: 'AQ==' } }],
    })
    expect(readMapping(stub.build()).id).toBe(id)
  })

  test('is changed neither by a stricter copy, nor through what it was given or what it gave', () => {
    const given = { items: [1] }
    const stub = post('/pay').withJsonBody(given).withMetadata(given).willReturn(okJson(given))
    const before = JSON.stringify(stub)

    stub.withHeader('A', '1').withRequestBody('x').inScenario('s').willReturn(ok())
    given.items.push(2)
    stub.build().request?.bodyPatterns?.pop()

    expect(JSON.stringify(stub)).toBe(before)
  })

  test('keeps only the later of two conditions on one header, however it is spelled', () => {
    const { request } = get('/').withHeader('accept', 'a').withHeader('Accept', 'b').build()
    expect(request?.headers).toStrictEqual({ Accept: { equalTo: 'b' } })
  })

  test('takes __proto__ as a name like any other', () => {
    const stub = get('/').withQueryParam('__proto__', 'a').willReturn(ok().withHeader('__proto__', 'b'))
    expect(JSON.stringify(stub)).toBe(
      '{"request":{"method":"GET","url":"/","queryParameters":{"__proto__":{"equalTo":"a"}}},' +
        '"response":{"status":200,"headers":{"__proto__":"b"}}}',
    )
  })

  test('refuses to be written as JSON while its response is a function', () => {
    const stub = get('/').willReturn(() => ok())
    expect(() => JSON.stringify(stub)).toThrow('function cannot be written as JSON')
    expect(JSON.parse(JSON.stringify(stub.willReturn(ok()))).response).toEqual({ status: 200 })
  })
})

test.each([
  ['GET', dsl.getRequestedFor],
  ['POST', dsl.postRequestedFor],
  ['PUT', dsl.putRequestedFor],
  ['DELETE', dsl.deleteRequestedFor],
  ['PATCH', dsl.patchRequestedFor],
  ['HEAD', dsl.headRequestedFor],
  ['OPTIONS', dsl.optionsRequestedFor],
  ['TRACE', dsl.traceRequestedFor],
  ['ANY', dsl.anyRequestedFor],
])('a verification of %s requests is a bare request pattern', (method, requestedFor) => {
  expect(requestedFor('/a').withPort(1).build()).toStrictEqual({ method, url: '/a', port: 1 })
})

const JSON_TYPE = { 'Content-Type': 'application/json' }

test.each([
  [ok('a'), { body: 'a' }],
  [ok(Uint8Array.of(0, 255)), { base64Body: 'AP8=' }],
  [okJson({ at: new Date(0), no: undefined }), { jsonBody: { at: '1970-01-01T00:00:00.000Z' }, headers: JSON_TYPE }],
  [okJson('{"n": {{n}} }'), { body: '{"n": {{n}} }', headers: JSON_TYPE }],
  [okJson(null), { body: 'null', headers: JSON_TYPE }],
  [dsl.jsonResponse([], 409), { status: 409, jsonBody: [], headers: JSON_TYPE }],
  [dsl.okXml('<a/>'), { body: '<a/>', headers: { 'Content-Type': 'application/xml' } }],
  [dsl.okTextXml('<a/>'), { body: '<a/>', headers: { 'Content-Type': 'text/xml' } }],
  [okJson([]).withHeader('content-type', 'a/b'), { jsonBody: [], headers: { 'content-type': 'a/b' } }],
  [
    ok()
      .withHeader('A', '1')
      .withHeaders({ a: ['2', '3'], B: '4' }),
    { headers: { A: ['1', '2', '3'], B: '4' } },
  ],
  [ok('a').withBodyFile('b.txt'), { bodyFileName: 'b.txt' }],
  [ok().withGzipDisabled(), { headers: { 'Content-Encoding': 'none' } }],
  [dsl.status(418).withStatusMessage('Tea'), { status: 418, statusMessage: 'Tea' }],
  [dsl.permanentRedirect('/a'), { status: 301, headers: { Location: '/a' } }],
  [dsl.temporaryRedirect('/a'), { status: 302, headers: { Location: '/a' } }],
  [dsl.seeOther('/a'), { status: 303, headers: { Location: '/a' } }],
  [dsl.noContent(), { status: 204 }],
  [dsl.badRequest(), { status: 400 }],
  [dsl.unauthorized(), { status: 401 }],
  [dsl.forbidden(), { status: 403 }],
  [dsl.notFound(), { status: 404 }],
  [dsl.badRequestEntity(), { status: 422 }],
  [dsl.serverError(), { status: 500 }],
  [dsl.serviceUnavailable(), { status: 503 }],
  [ok().withFixedDelay(5), { fixedDelayMilliseconds: 5 }],
  [ok().withLogNormalRandomDelay(90, 0.1), { delayDistribution: { type: 'lognormal', median: 90, sigma: 0.1 } }],
  [ok().withUniformRandomDelay(1, 2), { delayDistribution: { type: 'uniform', lower: 1, upper: 2 } }],
  [ok().withChunkedDribbleDelay(5, 100), { chunkedDribbleDelay: { numberOfChunks: 5, totalDuration: 100 } }],
  [ok().withFault(dsl.Fault.EMPTY_RESPONSE), { fault: 'EMPTY_RESPONSE' }],
  [
    ok().withTransformer('t', 'a', 1).withTransformerParameters({ b: 2 }),
    { transformers: ['t'], transformerParameters: { a: 1, b: 2 } },
  ],
  [
    aResponse()
      .proxiedFrom('http://localhost')
      .withAdditionalRequestHeader('A', '1')
      .withRemoveRequestHeader('X-B')
      .withProxyUrlPrefixToRemove('/p'),
    {
      proxyBaseUrl: 'http://localhost',
      additionalProxyRequestHeaders: { A: '1' },
      removeProxyRequestHeaders: ['x-b'],
      proxyUrlPrefixToRemove: '/p',
    },
  ],
])('a response is built as %j', (builder, fields) => {
  expect(builder.build()).toStrictEqual({ status: 200, ...fields })
})

test.each([
  [dsl.equalToIgnoreCase('a'), { equalTo: 'a', caseInsensitive: true }],
  [dsl.binaryEqualTo(Uint8Array.of(1)), { binaryEqualTo: 'AQ==' }],
  [dsl.notContaining('a'), { doesNotContain: 'a' }],
  [dsl.notMatching('a+'), { doesNotMatch: 'a+' }],
  [dsl.or('a', dsl.not('b')), { or: [{ equalTo: 'a' }, { not: { equalTo: 'b' } }] }],
  [dsl.noValues(), { absent: true }],
  [dsl.equalToJson([1], { ignoreArrayOrder: true }), { equalToJson: [1], ignoreArrayOrder: true }],
  [dsl.equalToJson('{"a":1.0}'), { equalToJson: '{"a":1.0}' }],
  [dsl.matchingJsonPath('$.a'), { matchesJsonPath: '$.a' }],
  [dsl.matchingJsonPath('$.a', ''), { matchesJsonPath: { expression: '$.a', equalTo: '' } }],
  [dsl.matchingJsonSchema({}, { schemaVersion: 'V7' }), { matchesJsonSchema: {}, schemaVersion: 'V7' }],
  [dsl.equalToXml('<a/>', { enablePlaceholders: true }), { equalToXml: '<a/>', enablePlaceholders: true }],
  [dsl.matchingXPath('/a', 'b'), { matchesXPath: { expression: '/a', equalTo: 'b' } }],
  [dsl.matchingXPath('/s:a', { namespaces: { s: 'u' } }), { matchesXPath: '/s:a', xPathNamespaces: { s: 'u' } }],
  [
    dsl.matchingXPath('/s:a', equalTo('b'), { namespaces: { s: 'u' } }),
    { matchesXPath: { expression: '/s:a', equalTo: 'b' }, xPathNamespaces: { s: 'u' } },
  ],
  [dsl.before(new Date(0)), { before: '1970-01-01T00:00:00.000Z' }],
  [dsl.afterNow({ actualFormat: 'unix' }), { after: 'now', actualFormat: 'unix' }],
  [dsl.isNow({ within: 1500 }), { and: [{ after: 'now -2 seconds' }, { before: 'now +2 seconds' }] }],
  [dsl.equalToNumber(2n ** 64n), { equalToNumber: '18446744073709551616' }],
  [dsl.greaterThanNumber(1), { greaterThanNumber: 1 }],
  [dsl.greaterThanEqualNumber(1), { greaterThanEqualNumber: 1 }],
  [dsl.lessThanNumber(1), { lessThanNumber: 1 }],
  [dsl.lessThanEqualNumber(1), { lessThanEqualNumber: 1 }],
])('a value pattern is built as %j', (pattern, expected) => {
  expect(pattern).toStrictEqual(expected)
})

test('a bigint keeps all its digits', () => {
  expect(printJson(okJson({ id: 9007199254740993n }).build().jsonBody)).toBe('{"id":9007199254740993}')
})

test('values from another realm are told for what they are', () => {
  const [regExp, bytes, date] = runInNewContext('[/a/i, Uint8Array.of(1), new Date(0)]')

  expect(get(regExp).withHeader('A', regExp).build()).toEqual(get(/a/i).withHeader('A', /a/i).build())
  expect(ok(bytes).build().base64Body).toBe('AQ==')
  expect(dsl.after(date)).toEqual(dsl.after(new Date(0)))
})

describe('misuse from JavaScript', () => {
  const circular: { self?: object } = {}
  circular.self = circular

  test.each<[() => unknown, string]>([
    [() => get(undefined as never), 'Expected a path'],
    [() => get(new URL('http://localhost/a') as never), 'Expected a path'],
    [() => get('/').withHeader('A', 1 as never), 'Expected a string, a RegExp or a pattern'],
    [() => get('/').willReturn('text' as never), 'Expected a response, such as ok(), but got a string'],
    [() => ok({} as never), 'For JSON, use withJsonBody'],
    [() => okJson(undefined as never), 'but got undefined'],
    [() => okJson({ user: Promise.resolve() }), 'Is an `await` missing?'],
    [() => dsl.equalToJson({ id: /^a/ }), 'but got the RegExp /^a/. To match by it, use'],
    [() => okJson({ tags: runInNewContext('new Set([1])') }), 'but got a Map or a Set'],
    [() => okJson(new Map([['a', 1]])), 'but got a Map or a Set'],
    [() => get('http://localhost/a'), 'but got the whole URL http://localhost/a'],
    [() => dsl.urlPathEqualTo('https://localhost/a'), 'but got the whole URL'],
    [() => dsl.urlPathTemplate('http://localhost/{id}'), 'but got the whole URL'],
    [() => okJson(circular), 'contains itself'],
    [() => dsl.equalToJson('{}', true as never), 'Options are an object'],
    [() => dsl.equalTo('a', true as never), 'such as { caseInsensitive: true }'],
    [() => dsl.exactly(1.5), 'whole number'],
    [() => dsl.lessThan(0), '1 or more'],
    [() => dsl.isNow({ within: -1 }), 'must be milliseconds'],
  ])('%s says what is wrong', (misuse, message) => {
    expect(misuse).toThrow(message)
  })
})
