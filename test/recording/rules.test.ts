import { describe, expect, test } from 'vitest'
import { runCli } from '../support/processes.ts'
import { call, testServer } from '../support/servers.ts'
import { record, rulesFile, serverWithRules } from './support.ts'

const MACRO = '{{ recordedValue }}'
const SAME = { equalTo: MACRO }
const ABSENT = { absent: true }
const JSON_TYPE = { 'Content-Type': 'application/json' }
const FORM = { body: 'f=a+b&f=c', headers: { 'Content-Type': 'application/x-www-form-urlencoded' } }
const ORDER = { body: '{"sku":"A1","n":42,"tags":["x","y"]}', headers: JSON_TYPE }

const jsonPath = (expression: string, matcher = SAME) => ({ matchesJsonPath: { expression, ...matcher } })
const yamlOf = (rules: string) => `import:\n  stubTemplateTransformationRules:\n${rules}`

/** The pattern that these templates make of one call. */
async function patternUnder(templates, path: string, options?) {
  const rules = templates.map((request) => ({ template: { request } }))
  const { api, upstream } = await serverWithRules({ stubTemplateTransformationRules: rules })
  const stubs = await record(api, upstream, [[path, options]])
  expect(api.logged).toEqual([])
  return stubs[0].request
}

describe('the worked examples', () => {
  test('a body is matched by one field', async () => {
    const { api, upstream } = await serverWithRules(
      yamlOf(`
    - filter: { request: { method: POST, urlPath: /orders } }
      template:
        request:
          bodyPatterns:
            - matchesJsonPath: { expression: $.sku, equalTo: "{{ recordedValue }}" }`),
    )
    const order = (at: string) => ({ json: { sku: 'A1', at }, headers: JSON_TYPE })

    const [other, ordered] = await record(api, upstream, [
      ['/orders', order('09:00')],
      ['/other', order('09:00')],
    ])

    expect(ordered.request).toEqual({
      method: 'POST',
      url: '/orders',
      bodyPatterns: [jsonPath('$.sku', { equalTo: 'A1' })],
    })
    expect(other.request.bodyPatterns).toEqual([
      { equalToJson: '{"sku":"A1","at":"09:00"}', ignoreArrayOrder: true, ignoreExtraElements: true },
    ])
    expect((await call(`${api.url}/orders`, order('17:30'))).text).toBe('1')
  })

  test('rules add up and the last wins, and a stub that would not match its request is not made', async () => {
    const { api, upstream } = await serverWithRules(
      yamlOf(`
    - template:
        request:
          headers:
            Accept: { equalTo: "{{ recordedValue }}" }
            X-Tenant: { equalTo: "{{recordedValue}}" }
    - template: { request: { headers: { Accept: { contains: json } } } }`),
    )
    const me = (Accept: string) => ['/me', { headers: { Accept, 'X-Tenant': 'north' } }]

    const stubs = await record(api, upstream, [me('application/json'), me('text/html')])

    expect(stubs.map(({ request }) => request)).toEqual([
      { method: 'GET', url: '/me', headers: { Accept: { contains: 'json' }, 'X-Tenant': { equalTo: 'north' } } },
    ])
    expect(api.logged).toEqual([
      'GET /me was not recorded: the stub that the rules make would not match it (Header Accept)',
    ])
  })

  test('a noisy parameter is dropped', async () => {
    const { api, upstream } = await serverWithRules(
      yamlOf(`
    - filter: { request: { urlPath: /find } }
      template:
        request:
          urlPath: /find
          queryParameters:
            q: { equalTo: "{{ recordedValue }}" }`),
    )
    const [{ request }] = await record(api, upstream, ['/find?q=tea&ts=171'])
    expect(request).toEqual({ method: 'GET', urlPath: '/find', queryParameters: { q: { equalTo: 'tea' } } })
  })
})

describe('{{ recordedValue }} becomes', () => {
  const many = { headers: { 'X-N': ['1', '2'] } }
  const xml = { body: '<o xmlns:p="urn:p"><p:id>7</p:id><p:id>8</p:id></o>' }
  const xPath = (matcher) => ({
    matchesXPath: { expression: '//q:id/text()', ...matcher },
    xPathNamespaces: { q: 'urn:p' },
  })
  const header = (matcher) => ({ headers: { 'X-N': matcher } })
  const body = (matcher) => ({ bodyPatterns: [matcher] })

  test.each([
    ["a header's first value", header(SAME), '/', many, header({ equalTo: '1' })],
    [
      'a decoded query value',
      { queryParameters: { q: SAME } },
      '/?q=t%C3%A9+a&q=b',
      {},
      { queryParameters: { q: { equalTo: 'té a' } } },
    ],
    ['a decoded form value', { formParameters: { f: SAME } }, '/', FORM, { formParameters: { f: { equalTo: 'a b' } } }],
    [
      'a cookie',
      { cookies: { c: SAME } },
      '/',
      { headers: { Cookie: 'b=1; c=2' } },
      { cookies: { c: { equalTo: '2' } } },
    ],
    [
      'a path variable',
      { urlPathTemplate: '/o/{id}', pathParameters: { id: SAME } },
      '/o/7',
      {},
      { pathParameters: { id: { equalTo: '7' } } },
    ],
    ['the whole body', body({ contains: MACRO }), '/', { body: 'all of it' }, body({ contains: 'all of it' })],
    [
      'a number found by JSONPath, as text',
      body(jsonPath('$.n')),
      '/',
      ORDER,
      body(jsonPath('$.n', { equalTo: '42' })),
    ],
    [
      'the first of several results',
      body(jsonPath('$.tags[*]')),
      '/',
      ORDER,
      body(jsonPath('$.tags[*]', { equalTo: 'x' })),
    ],
    [
      'what JSONPath finds in a header',
      header(jsonPath('$.id')),
      '/',
      { headers: { 'X-N': '{"id":5}' } },
      header(jsonPath('$.id', { equalTo: '5' })),
    ],
    ['the first result of XPath', body(xPath(SAME)), '/', xml, body(xPath({ equalTo: '7' }))],
    [
      'the enclosing value in and, or and not',
      header({ and: [SAME, { or: [{ contains: MACRO }, ABSENT] }, { not: { equalTo: `${MACRO}0` } }] }),
      '/',
      many,
      header({ and: [{ equalTo: '1' }, { or: [{ contains: '1' }, ABSENT] }, { not: { equalTo: '10' } }] }),
    ],
    [
      'each value in hasExactly',
      header({ hasExactly: [SAME, SAME] }),
      '/',
      many,
      header({ hasExactly: [{ equalTo: '1' }, { equalTo: '2' }] }),
    ],
    [
      'each value in includes',
      header({ includes: [{ matches: '.' }, SAME] }),
      '/',
      many,
      header({ includes: [{ matches: '.' }, { equalTo: '2' }] }),
    ],
    ['a number', header({ equalToNumber: MACRO }), '/', many, header({ equalToNumber: '1' })],
    [
      'a date',
      header({ equalToDateTime: MACRO }),
      '/',
      { headers: { 'X-N': '2031-02-03' } },
      header({ equalToDateTime: '2031-02-03' }),
    ],
    ['the path and query', { url: MACRO }, '/a?b=1', {}, { url: '/a?b=1' }],
    ['the path', { urlPath: MACRO }, '/a?b=1', {}, { urlPath: '/a' }],
    ['the method', { method: MACRO }, '/', { method: 'PUT' }, { method: 'PUT' }],
    ['the host, as a plain string', { host: MACRO }, '/', {}, { host: { equalTo: '127.0.0.1' } }],
    ['the host, in a matcher', { host: { contains: MACRO } }, '/', {}, { host: { contains: '127.0.0.1' } }],
    [
      'a part of a text, with any spaces',
      header({ doesNotContain: '<{{recordedValue}}|{{  recordedValue }}>' }),
      '/',
      many,
      header({ doesNotContain: '<1|1>' }),
    ],
    [
      'text that is not read again',
      header(SAME),
      '/',
      { headers: { 'X-N': `$& ${MACRO}` } },
      header({ equalTo: `$& ${MACRO}` }),
    ],
    ['absent for a missing header', header({ ...SAME, caseInsensitive: true }), '/', {}, header(ABSENT)],
    ['absent for missing values', header({ hasExactly: [SAME] }), '/', {}, header(ABSENT)],
    [
      'absent for a missing cookie',
      { cookies: { c: { or: [SAME, { equalTo: 'x' }] } } },
      '/',
      {},
      { cookies: { c: ABSENT } },
    ],
    ['absent for a missing body', body(jsonPath('$.n')), '/', {}, body(ABSENT)],
    ['absent for a missing field', body(jsonPath('$.none')), '/', ORDER, body(jsonPath('$.none', ABSENT))],
  ])('%s', async (_, template, path, options, expected) => {
    const pattern = await patternUnder([template], path, options)
    expect(Object.fromEntries(Object.keys(expected).map((key) => [key, pattern[key]]))).toEqual(expected)
  })
})

describe('merging', () => {
  const is = (equalTo: string) => ({ equalTo })
  const part = (text: string) => ({ bodyPatterns: [{ contains: text }] })
  const multipart = {
    headers: { 'Content-Type': 'multipart/form-data; boundary=B' },
    body: '--B\r\nContent-Disposition: form-data; name="a"\r\n\r\nxy\r\n--B--\r\n',
  }

  test.each([
    [
      'header names ignore case',
      [{ headers: { 'x-a': is('no'), 'X-B': ABSENT } }, { headers: { 'X-A': SAME } }],
      '/',
      { headers: { 'X-A': '1' } },
      { method: 'GET', url: '/', headers: { 'X-A': is('1'), 'X-B': ABSENT } },
    ],
    [
      'one query matcher replaces one of the automatic ones',
      [{ queryParameters: { a: { matches: '.*' }, A: ABSENT } }],
      '/?a=1&b=2',
      {},
      {
        method: 'GET',
        urlPath: '/',
        queryParameters: { a: { matches: '.*' }, A: ABSENT, b: { hasExactly: [is('2')] } },
      },
    ],
    [
      'single elements are replaced',
      [
        { method: 'PUT', scheme: 'https', host: 'a', port: 1, basicAuth: { username: 'a', password: 'b' } },
        { method: 'ANY', scheme: 'http', host: 'b', port: 2, basicAuthCredentials: { username: 'u', password: 'p' } },
      ],
      '/',
      { auth: 'u:p', headers: { Host: 'b:2' } },
      {
        method: 'ANY',
        url: '/',
        scheme: 'http',
        host: is('b'),
        port: 2,
        basicAuthCredentials: { username: 'u', password: 'p' },
      },
    ],
    [
      "the URL forms are one element, which takes the automatic query with it but not a rule's",
      [
        { urlPathTemplate: '/{x}', pathParameters: { x: SAME }, queryParameters: { a: SAME } },
        { urlPathPattern: '/p.*' },
      ],
      '/p?a=1&b=2',
      {},
      { method: 'GET', urlPathPattern: '/p.*', queryParameters: { a: is('1') } },
    ],
    [
      "a rule may name the variable of a later rule's path",
      [{ pathParameters: { x: SAME } }, { urlPathTemplate: '/{x}' }],
      '/p',
      {},
      { method: 'GET', urlPathTemplate: '/{x}', pathParameters: { x: is('p') } },
    ],
    [
      'body patterns add up, and the same expression replaces',
      [
        { bodyPatterns: [jsonPath('$.sku'), jsonPath('$.n')] },
        { bodyPatterns: [{ matchesJsonPath: '$.n' }, { contains: 'x' }] },
      ],
      '/',
      ORDER,
      {
        method: 'POST',
        url: '/',
        bodyPatterns: [jsonPath('$.sku', is('A1')), { matchesJsonPath: '$.n' }, { contains: 'x' }],
      },
    ],
    [
      'the same XPath replaces',
      [
        { bodyPatterns: [{ matchesXPath: { expression: '/a', equalTo: 'no' } }] },
        { bodyPatterns: [{ matchesXPath: '/a' }] },
      ],
      '/',
      { body: '<a/>' },
      { method: 'POST', url: '/', bodyPatterns: [{ matchesXPath: '/a' }] },
    ],
    ['an empty list leaves the body unmatched', [{ bodyPatterns: [] }], '/', ORDER, { method: 'POST', url: '/' }],
    [
      'multipart patterns add up, in place of the automatic matcher',
      [{ multipartPatterns: [part('x')] }, { multipartPatterns: [part('y')] }],
      '/',
      multipart,
      { method: 'POST', url: '/', multipartPatterns: [part('x'), part('y')] },
    ],
    [
      'the macro in a recorded body is only text',
      [{ method: MACRO }],
      '/',
      { body: MACRO },
      { method: 'POST', url: '/', bodyPatterns: [{ equalTo: MACRO, caseInsensitive: false }] },
    ],
  ])('%s', async (_, templates, path, options, expected) => {
    expect(await patternUnder(templates, path, options)).toEqual(expected)
  })

  test('a filter sees the recorded request, not what earlier rules made of it, and may use an extension', async () => {
    const rules = [
      { template: { request: { method: 'ANY', customMatcher: { name: 'never' } } } },
      {
        filter: { request: { method: 'GET', host: '127.0.0.1', customMatcher: { name: 'always' } } },
        template: { request: { customMatcher: { name: 'always' } } },
      },
    ]
    const extensions = [{ name: 'own', matchers: { always: () => true, never: () => false } }]
    const { api, upstream } = await serverWithRules({ stubTemplateTransformationRules: rules }, { extensions })
    const stubs = await record(api, upstream, ['/a', ['/b', { method: 'PUT' }]])
    expect(stubs.map(({ request }) => request)).toEqual([
      { method: 'ANY', url: '/a', customMatcher: { name: 'always' } },
    ])
  })

  test('copiedHeaderNames are captured, and settings that mean nothing here are pointed out', async () => {
    const { api, upstream } = await serverWithRules('import:\n  copiedHeaderNames: [X-A, x-b, X-C]\n  basePath: /v1\n')
    const calls = [['/', { headers: { 'X-A': '1', 'X-B': '2' } }]]
    const [{ request }] = await record(api, upstream, calls, { captureHeaders: { 'X-B': { caseInsensitive: true } } })
    expect(request.headers).toEqual({ 'X-A': is('1'), 'X-B': { equalTo: '2', caseInsensitive: true } })
    expect(api.logged).toEqual([expect.stringMatching(/rules\.yaml:3:3 at \/import\/basePath: .* is ignored/)])
  })
})

describe('a bad rules file is refused with its line and the reason', () => {
  const template = (request: string) => yamlOf(`    - template:\n        request:\n          ${request}`)

  test.each([
    ['', /:1:1: the field `import` is missing/],
    ['imports: {}', /:1:1 .*did you mean `import`/],
    ['import:\n  duplicatePolicy: ovrwrite', /:2:3 .*did you mean `overwrite`/],
    ['import:\n  copiedHeaderNames: [X-A X-B]', /:2:23 .*expected the name of one header/],
    ['import:\n\tduplicatePolicy: ignore', /:2:1: YAML is indented with spaces/],
    [yamlOf('    - filter: {}'), /:3:7 .*`template` is missing/],
    [yamlOf('    - template: { response: {} }'), /:3:19 .*neither test nor change the response/],
    [yamlOf('    - template: { method: GET }'), /:3:19 .*belongs inside `request`/],
    [yamlOf(`    - template: {}\n      filter: { request: { url: "${MACRO}" } }`), /:4:28 .*cannot stand in a filter/],
    [template('urlpath: /a'), /:5:11 .*did you mean `urlPath`/],
    [template('urlPattern: "a("'), /:5:11 at .*\/urlPattern: /],
    [template(`url: ${MACRO}`), /:5:16: .*in quotes/],
    [template(`urlPattern: "${MACRO}"`), /:5:11 .*cannot stand here/],
    [template(`port: "${MACRO}"`), /:5:11 .*cannot stand here/],
    [template(`headers: { A: { matches: "${MACRO}" } }`), /:5:27 .*cannot stand here/],
    [template(`headers: { "${MACRO}": { absent: true } }`), /:5:22 .*cannot stand here/],
    [template(`bodyPatterns: [equalToXml: "${MACRO}"]`), /:5:26 .*cannot stand here/],
    [template(`bodyPatterns: [equalToJson: { equalTo: "${MACRO}" }]`), /:5:41 .*cannot stand here/],
    [template(`bodyPatterns: [matchesJsonPath: "$.${MACRO}"]`), /:5:26 .*cannot stand here/],
  ])('%j', async (text, message) => {
    await expect(testServer({ importConfigFile: rulesFile(text) })).rejects.toThrow(message)
  })

  test('by the command, with every fault of a JSON file', async () => {
    const rules = [{ template: { request: { urlPattern: '(' } } }, { template: { request: { port: 'x' } } }]
    const file = rulesFile({ stubTemplateTransformationRules: rules })
    const { status, stdout, stderr } = await runCli('--port', '0', '--import-config-file', file)
    expect([status, stdout]).toEqual([1, ''])
    expect(stderr).toMatch(/found 2 problems\n.*rules\.json:7:13 .*\n.*rules\.json:14:13 .*expected a whole number/)
  })

  test('and a missing one is named', async () => {
    await expect(testServer({ importConfigFile: 'no.yaml' })).rejects.toThrow(
      'rules file no.yaml: there is no such file',
    )
  })

  test('but a misspelt macro, which may be meant as text, is only pointed out', async () => {
    const api = await testServer({ importConfigFile: rulesFile(template('url: "{{ recordedvalue }}"')) })
    expect(api.logged).toEqual([expect.stringMatching(/:5:11 .*the only macro is/)])
  })
})

test('a rules file may be UTF-16 with Windows line ends', async () => {
  const bytes = Buffer.from('\ufeffimport:\r\n  copiedHeaderNames: [X-A]\r\n', 'utf16le')
  const api = await testServer({ importConfigFile: rulesFile(bytes, 'rules.yml') })
  await call(api.url, { headers: { 'X-A': '1' } })
  const { mappings } = await api.admin.takeSnapshot({ filters: { allowNonProxied: true } })
  expect(mappings[0].request.headers).toEqual({ 'X-A': { equalTo: '1' } })
})
