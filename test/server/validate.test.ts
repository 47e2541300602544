import { describe, expect, test } from 'vitest'
import { describeFileProblem } from '../../src/model/errors.ts'
import { validateFolder } from '../../src/server/validate/validate.ts'
import { fixture } from '../grpc/support.ts'
import { runCli } from '../support/processes.ts'
import { scratchFolder } from '../support/servers.ts'

async function check(mappings, files = {}, options = {}) {
  const rootDir = scratchFolder({ 'mappings/a.json': { mappings }, ...files })
  const { errors, warnings } = await validateFolder({ rootDir, ...options })
  return { errors: errors.map(describeFileProblem), warnings: warnings.map(describeFileProblem) }
}

const transformers = ['response-template']
const one = (pointer, text) => [
  expect.stringMatching(new RegExp(`^mappings/a.json:\\d+:\\d+ at /mappings/0${pointer}: .*${text}`)),
]

test('the warnings of a gRPC schema are listed with the others', async () => {
  const { errors, warnings } = await check([], { 'grpc/cart.dsc': fixture('cart-alone.dsc') })
  expect(errors).toEqual([])
  expect(warnings).toContainEqual(expect.stringMatching(/^grpc\/cart.dsc: .*`shop.Item` is missing/))
})

describe('errors', () => {
  test.for([
    [{ request: { urlpath: '/a' } }, '/request/urlpath', 'did you mean'],
    [{ request: { urlPattern: '(' } }, '/request/urlPattern', ''],
    [{ response: { body: '{{#if a}}', transformers } }, '/response/body', 'line 1'],
    [{ response: { body: "{{random 'Name.first'}}", transformers } }, '/response/body', 'random'],
    [{ response: { bodyFileName: 'gone.json' } }, '/response/bodyFileName', 'no file __files/gone.json'],
    [{ response: { bodyFileName: 'broken.txt', transformers } }, '/response/bodyFileName', '__files/broken.txt:2:'],
    [{ response: { transformers: ['body-transformer'] } }, '/response/transformers/0', 'unknown transformer'],
    [{ request: { customMatcher: { name: 'state-matcher' } } }, '/request/customMatcher/name', 'state-matcher'],
    [{ serveEventListeners: [{ name: 'recordState' }] }, '/serveEventListeners/0', 'unknown listener'],
  ])('%j', async ([mapping, pointer, text]) => {
    expect(await check([mapping], { '__files/broken.txt': 'a\n{{#each a}}' })).toEqual({
      errors: one(pointer, text),
      warnings: [],
    })
  })

  test('depend on the options that the folder is served with', async () => {
    const extensions = [{ name: 'mine', responseTransformers: { mine: (response) => response } }]
    const mappings = [{ response: { body: '{{#if a}}', transformers: ['mine'] } }]

    expect((await check(mappings, {}, { extensions })).errors).toEqual([])
    expect((await check(mappings, {}, { extensions, globalResponseTemplating: true })).errors).toHaveLength(1)
  })
})

describe('warnings', () => {
  test.for([
    [{ request: { urlPath: '/a?b=1' } }, '/request/urlPath', 'without the query'],
    [{ request: { url: 'a' } }, '/request/url', 'starts with /'],
    [{ request: { url: '/a', queryParameters: { b: { equalTo: '1' } } } }, '/request/url', 'lacks the parameter `b`'],
    [{ scenarioName: 's', requiredScenarioState: 'started' }, '/requiredScenarioState', 'did you mean `Started`'],
    [
      { scenarioName: 's', requiredScenarioState: 'x', newScenarioState: 'x' },
      '/requiredScenarioState',
      'nothing leads',
    ],
    [{ response: { body: '{{request.path}}' } }, '/response', 'sent as it is'],
    [{ request: { urlPattern: '(a+)+$' } }, '/request/urlPattern', ''],
  ])('%j', async ([mapping, pointer, text]) => {
    expect(await check([mapping])).toEqual({ errors: [], warnings: one(pointer, text) })
  })

  const accept = { Accept: { equalTo: 'a' } }
  test.for([
    [{ url: '/a' }, { url: '/a' }, true],
    [{ url: '/a?b=1', method: 'GET' }, { urlPath: '/a' }, true],
    [{ urlPath: '/a/1' }, { urlPathTemplate: '/a/{id}' }, true],
    [{ urlPathPattern: '/a/.+' }, { urlPattern: '.*' }, true],
    [
      { url: '/a', headers: accept, bodyPatterns: [{ contains: 'x' }] },
      { url: '/a', headers: { accept: accept.Accept } },
      true,
    ],
    [{ url: '/a', method: 'GET' }, { url: '/a', method: { noneOf: ['POST'] } }, true],
    [{ urlPath: '/a' }, { url: '/a' }, false],
    [{ urlPath: '/a' }, { urlPattern: '/a' }, false],
    [{ url: '/a' }, { url: '/a', method: 'GET' }, false],
    [{ url: '/a' }, { url: '/a', headers: accept }, false],
    [{ urlPathTemplate: '/a/{id}' }, { urlPath: '/a/1' }, false],
  ])('%j beneath %j is hidden: %s', async ([older, newer, isHidden]) => {
    const { warnings } = await check([{ request: older }, { request: newer }])
    expect(warnings).toEqual(isHidden ? one('/request', 'mappings/a.json at /mappings/1') : [])
  })

  test('priorities and scenario states keep stubs apart', async () => {
    const request = { url: '/a' }
    const mappings = [
      { request, scenarioName: 's', requiredScenarioState: 'Started', newScenarioState: 'next' },
      { request, scenarioName: 's', requiredScenarioState: 'next' },
      { request: {}, priority: 9 },
    ]
    expect(await check(mappings)).toEqual({ errors: [], warnings: [] })
  })
})

describe('the command', () => {
  test('exits with 1 on errors, and can print JSON', async () => {
    const rootDir = scratchFolder({
      'mappings/a.json': { response: { bodyFileName: 'gone' } },
      'mappings/b.yml': 'request: [',
    })

    const plain = await runCli('validate', '--root-dir', rootDir)
    const json = await runCli('validate', '--root-dir', rootDir, '--json')

    expect([plain.status, json.status]).toEqual([1, 1])
    expect(plain.stdout).toMatch(
      /^error: mappings\/a.json:3:.*\nerror: mappings\/b.yml:1:.*\n1 stub checked: 2 errors, 0 warnings\n$/,
    )
    expect(JSON.parse(json.stdout)).toMatchObject({
      valid: false,
      errors: [
        { file: 'mappings/a.json', line: 3, pointer: '/response/bodyFileName' },
        { file: 'mappings/b.yml', line: 1 },
      ],
    })
  })

  test('passes with only warnings, but not for a path that is no root folder', async () => {
    const rootDir = scratchFolder({ 'mappings/a.json': { request: { urlPath: '/a?b' } } })
    expect((await runCli('validate', '--root-dir', rootDir)).status).toBe(0)
    expect(await runCli('validate', '--root-dir', `${rootDir}/mappings`)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('has no mappings folder'),
    })
  })
})
