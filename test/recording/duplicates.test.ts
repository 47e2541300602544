import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { connect } from '../../src/client/connect.ts'
import { scratchFolder, testCli } from '../support/servers.ts'
import { countingUpstream, record, rulesFile, savedMappings, serverWithRules, textsOf } from './support.ts'

const IGNORE_THE_QUERY = [{ template: { request: { urlPath: '{{ recordedValue }}' } } }]
const rulesWith = (duplicatePolicy) => ({ duplicatePolicy, stubTemplateTransformationRules: IGNORE_THE_QUERY })
const THRICE = ['/a?t=1', '/a?t=2', '/a?t=3']

describe.each([
  [undefined, 1, ['3', '3', '3', '3'], 1, ['5', '5', '5']],
  ['overwrite', 1, ['3', '3', '3', '3'], 1, ['5', '5', '5']],
  ['ALWAYS_OVERWRITE', 1, ['3', '3', '3', '3'], 1, ['5', '5', '5']],
  ['ignore', 1, ['1', '1', '1', '1'], 1, ['1', '1', '1']],
  ['create_new', 3, ['3', '3', '3', '3'], 5, ['5', '5', '5']],
  ['ALWAYS_CREATE_NEW', 3, ['3', '3', '3', '3'], 5, ['5', '5', '5']],
  ['create_scenarios', 3, ['1', '2', '3', '3'], 5, ['4', '5', '5']],
])('the duplicate policy %s', (policy, count, played, countAfterSecond, playedAfterSecond) => {
  test('holds within a recording, against an earlier one, and after a reload', async () => {
    const rootDir = scratchFolder()
    const { api, upstream } = await serverWithRules(rulesWith(policy), { rootDir })
    const spec = { extractBodyCriteria: { textSizeThreshold: 0 } }

    expect(await record(api, upstream, THRICE, spec)).toHaveLength(count)
    expect(await textsOf(api, '/a', '/a', '/a', '/a')).toEqual(played)

    await record(api, upstream, ['/a', '/a'], spec)
    expect(await textsOf(api, '/a', '/a', '/a')).toEqual(playedAfterSecond)
    await api.resetAll()
    expect(await textsOf(api, '/a', '/a', '/a')).toEqual(playedAfterSecond)
    expect(savedMappings(rootDir)).toHaveLength(countAfterSecond)
    expect(readdirSync(join(rootDir, '__files'))).toHaveLength(countAfterSecond)
  })

  test('holds for a snapshot, and leaves the proxy stub alone', async () => {
    const { api, upstream } = await serverWithRules(rulesWith(policy))
    const proxy = await api.stubFor({
      request: { method: 'GET', urlPath: '/a' },
      response: { proxyBaseUrl: upstream.url },
    })
    await textsOf(api, ...THRICE)

    expect((await api.admin.takeSnapshot()).mappings).toHaveLength(count)

    expect(await textsOf(api, '/a', '/a', '/a', '/a')).toEqual(played)
    expect(await api.admin.getStub(proxy.id)).toEqual(proxy)
  })

  test('holds for --record-mappings', async () => {
    const [rootDir, upstream] = [scratchFolder(), await countingUpstream()]
    const { api } = await serverWithRules(rulesWith(policy), { rootDir, recordMappings: true, proxyAll: upstream.url })
    await textsOf(api, ...THRICE)
    await api.resetAll()

    expect(await textsOf(api, '/a', '/a', '/a', '/a')).toEqual(played)
    expect(savedMappings(rootDir)).toHaveLength(count)
  })
})

test('create_scenarios names its scenario and states', async () => {
  const { api, upstream } = await serverWithRules(rulesWith('create_scenarios'))
  const [single, ...steps] = await record(api, upstream, ['/a/b', '/a/b', '/a/b', '/once'])
  const { scenarioName: name } = steps[0]

  expect(name).toMatch(/^scenario-GET-a-b-[\da-f]{8}-[\da-f]{8}$/)
  expect(steps.reverse().map((stub) => [stub.scenarioName, stub.requiredScenarioState, stub.newScenarioState])).toEqual(
    [
      [name, 'Started', `step-2-${name}`],
      [name, `step-2-${name}`, `step-3-${name}`],
      [name, `step-3-${name}`, undefined],
    ],
  )
  expect(single).not.toHaveProperty('scenarioName')
})

test('overwrite rewrites the file of a stub that was written by hand', async () => {
  const request = { method: 'GET', url: '/a', headers: { host: { contains: '.' } } }
  const root = scratchFolder({ 'mappings/mine.json': { request, response: { body: 'old' } } })
  const rules = {
    stubTemplateTransformationRules: [{ template: { request: { headers: { Host: { contains: '.' } } } } }],
  }
  const [server, upstream] = [
    await testCli('--root-dir', root, '--import-config-file', rulesFile(rules)),
    await countingUpstream(),
  ]

  await record(await connect(server.url), upstream, ['/a'])

  expect(readdirSync(join(root, 'mappings'))).toEqual(['mine.json'])
  expect(savedMappings(root)[0].response.body).toBe('1')
})
