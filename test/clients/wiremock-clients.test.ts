import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { EndpointFeature, MatchingAttributes, WireMock } from 'wiremock-captain'
import { WireMockRestClient } from 'wiremock-rest-client'
import { Program, WIREMOCK_JAR } from '../support/processes.ts'
import { call, testCli, testUpstream } from '../support/servers.ts'
import { describeWith } from '../support/tools.ts'

describeWith(['java', 'javac'], "WireMock's Java client", () => {
  test('stubs, verifies, edits, imports, records and resets', async () => {
    const [server, upstream] = await Promise.all([testCli(), testUpstream()])
    const source = fileURLToPath(new URL('fixtures/JavaClient.java', import.meta.url))
    const java = new Program('java', [
      '-XX:TieredStopAtLevel=1',
      '-cp',
      WIREMOCK_JAR,
      source,
      `${server.port}`,
      upstream.url,
    ])

    expect(await java.exited, java.stderr).toBe(0)
    expect(java.stdout.trim().split(/\r?\n/)).toEqual([
      'stubbed: 200 {"id": 7 }',
      'served by: true',
      'found: [a, b]',
      'by metadata: 1',
      'missed: 404',
      'unmatched: /orders/x',
      'near miss: true',
      'verification shows: true',
      'duplicate: 109',
      'edited: 200 edited',
      'read back: edited',
      'left: 0',
      'scenario: 200 off, on',
      'scenario reset: 200 off',
      'delay: 1',
      'recorded: 200',
      'after reset: 0',
    ])
  }, 180_000)
})

test('wiremock-captain registers stubs and reads the journal', async () => {
  const server = await testCli()
  const captain = new WireMock(server.url)
  const { id } = await captain.register(
    { method: 'POST', endpoint: '/pay', body: { n: 1 }, headers: { 'X-Key': 'k.*' } },
    { status: 201, body: { paid: true } },
    {
      requestEndpointFeature: EndpointFeature.UrlPath,
      requestHeaderFeatures: { 'X-Key': MatchingAttributes.Matches },
      scenario: { scenarioName: 'paying', requiredScenarioState: 'Started', newScenarioState: 'paid' },
    },
  )
  const pay = () => call(`${server.url}/pay`, { json: { n: 1 }, headers: { 'x-key': 'key' } })

  expect(await pay()).toMatchObject({ status: 201, text: '{"paid":true}' })
  expect((await pay()).status).toBe(404)
  expect(await captain.getAllScenarios()).toMatchObject([{ name: 'paying', state: 'paid' }])
  expect(await captain.getRequestsForAPI('POST', '/pay')).toHaveLength(2)
  expect(await captain.getUnmatchedRequests()).toHaveLength(1)
  await captain.resetAllScenarios()
  expect((await pay()).status).toBe(201)
  expect(await captain.getMapping(id)).toMatchObject({ id })
  await captain.clearAll()
  expect([await captain.getAllMappings(), await captain.getAllRequests()]).toEqual([[], []])
})

test('wiremock-rest-client manages stubs, requests, scenarios and recordings, and shuts the server down', async () => {
  const [server, upstream] = await Promise.all([testCli(), testUpstream()])
  const { mappings, requests, scenarios, recordings, global } = new WireMockRestClient(server.url, {
    logLevel: 'silent',
    continueOnFailure: true,
  })
  const stub = { request: { method: 'GET', urlPath: '/a' }, response: { body: 'one' }, metadata: { team: 'shop' } }

  const { id } = await mappings.createMapping(stub)
  await mappings.updateMapping(id, {
    ...stub,
    response: { body: 'two' },
    scenarioName: 's',
    requiredScenarioState: 'ready',
  })
  await scenarios.setScenarioState('s', 'ready')
  expect((await call(`${server.url}/a`)).text).toBe('two')
  await call(`${server.url}/b`)

  expect((await requests.getCount({ urlPath: '/a' })).count).toBe(1)
  expect((await requests.getUnmatchedNearMisses()).nearMisses).toMatchObject([{ stubMapping: { id } }])
  expect((await mappings.findByMetaData({ contains: 'shop' })).mappings).toMatchObject([{ id }])
  await mappings.deleteMapping(id)
  expect((await mappings.getAllMappings()).mappings).toEqual([])

  await recordings.startRecording({ targetBaseUrl: upstream.url })
  await call(`${server.url}/real`)
  expect((await recordings.stopRecording()).mappings).toMatchObject([{ request: { url: '/real' } }])
  await global.shutdown()
  expect(await server.exited).toBe(0)
})
