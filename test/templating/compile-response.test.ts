import { describe, expect, test, vi } from 'vitest'
import type { ResponseDefinition } from '../../src/model/mapping.ts'
import type { BodyFile } from '../../src/model/services.ts'
import { Templating } from '../../src/templating/templating.ts'
import { fileOf, type RequestParts, requestOf, servicesOf } from './support.ts'

async function respond(
  definition: ResponseDefinition,
  request: RequestParts = {},
  files: Record<string, BodyFile> = {},
): Promise<ResponseDefinition | undefined> {
  const compiled = await new Templating().compileResponse(definition)
  return compiled?.render(requestOf(request), undefined, servicesOf(files))
}

describe('a templated response', () => {
  test.each<ResponseDefinition>([
    { status: 200, body: 'a {{ b', headers: { A: 'x' } },
    { jsonBody: { a: { b: 1 } } },
    { statusMessage: '{{request.url}}', base64Body: 'e3thfX0=' },
    { body: 'wins', bodyFileName: '{{request.url}}' },
    { bodyFileName: 'a.txt', transformerParameters: { disableBodyFileTemplating: true } },
  ])('is not compiled when nothing in it can vary: %j', async (definition) => {
    expect(await new Templating().compileResponse(definition)).toBeUndefined()
  })

  test('fills in every field at once, and leaves the definition as it was', async () => {
    const definition = {
      status: '{{request.query.code}}',
      headers: { Fixed: 'x', One: '{{request.method}}', Many: ['a', '{{parameters.p}}'] },
      jsonBody: { '{{request.method}}': '{{request.query.code}}', n: 1 },
      proxyBaseUrl: 'http://{{request.host}}',
      additionalProxyRequestHeaders: { Via: '{{request.path}}' },
      transformerParameters: { p: 'b' },
    }
    const before = structuredClone(definition)
    const compiled = await new Templating().compileResponse(definition)

    expect(compiled?.render(requestOf({ url: '/p?code=418' }), undefined, servicesOf())).toEqual({
      status: 418,
      headers: { Fixed: 'x', One: 'GET', Many: ['a', 'b'] },
      body: '{"GET":"418","n":1}',
      proxyBaseUrl: 'http://localhost',
      additionalProxyRequestHeaders: { Via: '/p' },
      transformerParameters: { p: 'b' },
    })
    expect(definition).toEqual(before)
  })

  test('keeps a header on one line', async () => {
    const headers = { Echo: '{{request.body}}' }
    const rendered = await respond(
      { headers, additionalProxyRequestHeaders: headers },
      { body: 'a\r\nSet-Cookie: b\0' },
    )
    const echoed = { Echo: 'a  Set-Cookie: b ' }
    expect(rendered).toEqual({ headers: echoed, additionalProxyRequestHeaders: echoed })
  })

  test.each(['', 'teapot', '99', '101', '1000', '200.5'])('refuses the status "%s"', async (body) => {
    await expect(respond({ status: '{{request.body}}' }, { body })).rejects.toThrow(/in \/status .* not a status code/)
  })

  test('says so when a jsonBody is no longer JSON', async () => {
    await expect(respond({ jsonBody: { a: '{{request.body}}' } }, { body: '"' })).rejects.toThrow('`jsonString`')
  })

  test('lists the templates that do not compile, and fails with the first', async () => {
    const compiled = await new Templating().compileResponse({ headers: { 'A/B': ['', '{{/x}}'] }, body: '\n {{#if}}' })
    const message = 'template error at line 1, column 1: this tag closes no block'

    expect(compiled?.problems).toEqual([
      { pointer: '/headers/A~1B/1', message },
      { pointer: '/body', message: expect.stringContaining('line 2, column 2') },
    ])
    expect(() => compiled?.render(requestOf(), undefined, servicesOf())).toThrow(message)
  })

  test.each([
    ["{{matches request.body '(a+)+$'}}", 'very slow'],
    ["{{regexExtract request.body '([a-z]+)*!'}}", 'very slow'],
    ["{{jsonPath request.body '$[?(@.a =~ /(a+)+$/)]'}}", 'very slow'],
    ["{{jsonRemove request.body '$[?('}}", 'not a valid JSONPath'],
  ])('warns of %s', async (body, warning) => {
    const compiled = await new Templating().compileResponse({ body })
    expect(compiled).toMatchObject({
      problems: [],
      warnings: [{ pointer: '/body', message: expect.stringContaining(warning) }],
    })
  })
})

describe('a body file', () => {
  test('is chosen by a template and rendered', async () => {
    const files = { '7.txt': fileOf('é {{request.method}}') }
    expect(await respond({ bodyFileName: '{{request.path.0}}.txt' }, { url: '/7' }, files)).toEqual({ body: 'é GET' })
  })

  test.each([
    ['missing', undefined],
    ['free of tags', fileOf('plain')],
    ['binary', fileOf(Buffer.from('\x89PNG\0{{request.url}}\xff', 'latin1'))],
    ['very large', { ...fileOf('{{request.url}}'), size: 2 ** 30, bytes: undefined }],
  ])('is left to the server when it is %s', async (_, file) => {
    expect(await respond({ bodyFileName: 'f' }, {}, file ? { f: file } : {})).toEqual({ bodyFileName: 'f' })
  })

  test('is rendered even if the server does not keep it in memory', async () => {
    const files = { f: { ...fileOf('{{request.method}}'), bytes: undefined } }
    expect(await respond({ bodyFileName: 'f' }, {}, files)).toEqual({ body: 'GET' })
  })

  test('keeps its bytes when it is not UTF-8', async () => {
    const files = { f: fileOf(Buffer.from('\xe9 {{request.body}}', 'latin1')) }
    const rendered = await respond({ bodyFileName: 'f' }, { body: 'ü😀' }, files)
    expect(Buffer.from(rendered?.base64Body ?? '', 'base64').toString('latin1')).toBe('é ü?')
  })

  test('is named in its errors', async () => {
    await expect(respond({ bodyFileName: 'f' }, {}, { f: fileOf('\n{{#if}}') })).rejects.toThrow(
      'in __files/f at line 2',
    )
  })

  test('is compiled once for each version, whichever stubs use it', async () => {
    const review = vi.fn(() => undefined)
    const templating = new Templating({ helpers: new Map([['counted', Object.assign(() => 'x', { review })]]) })
    const files = { f: fileOf('{{counted}}1') }
    const serve = async (): Promise<string | undefined> => {
      const compiled = await templating.compileResponse({ bodyFileName: 'f' })
      return (await compiled?.render(requestOf(), undefined, servicesOf(files)))?.body
    }

    expect([await serve(), await serve(), review.mock.calls.length]).toEqual(['x1', 'x1', 1])
    files.f = fileOf('{{counted}}2')
    expect([await serve(), review.mock.calls.length]).toEqual(['x2', 2])
  })
})

test('a helper is loaded for the first template that uses it, and not again', async () => {
  const load = vi.fn(async () => () => 'x')
  const templating = new Templating({ helpers: new Map([['lazy', { load }]]) })
  const loads = []
  for (const source of ['{{now}}', '{{lazy}}', '{{lazy 2}}']) {
    await templating.compile(source)
    loads.push(load.mock.calls.length)
  }
  expect(loads).toEqual([0, 1, 1])
})
