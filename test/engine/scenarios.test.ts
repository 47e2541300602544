import { Agent } from 'node:http'
import { expect, test } from 'vitest'
import { call, testServer } from '../support/servers.ts'

const STATES = ['Started', 'second', 'third', 'fourth']

const loop = (response = {}) =>
  STATES.map((state, at) => ({
    request: { url: '/next' },
    response: { body: state, ...response },
    scenarioName: 'loop',
    requiredScenarioState: state,
    newScenarioState: STATES[(at + 1) % STATES.length],
  }))

async function tally(url, clients, requestsEach) {
  const agent = new Agent({ keepAlive: true })
  const counts = {}
  const client = async () => {
    for (let sent = 0; sent < requestsEach; sent++) {
      const { text } = await call(url, { agent })
      counts[text] = (counts[text] ?? 0) + 1
    }
  }
  await Promise.all(Array.from({ length: clients }, client))
  agent.destroy()
  return counts
}

test('4,000 requests from 32 clients around a four-state loop get exactly 1,000 of each reply', async () => {
  const api = await testServer()
  await api.admin.importStubs({ mappings: loop() })

  expect(await tally(`${api.url}/next`, 32, 125)).toEqual({ Started: 1000, second: 1000, third: 1000, fourth: 1000 })
})

test('a step stays atomic when filters, listeners and transformers wait', async () => {
  const pause = () => new Promise((done) => setTimeout(done, 1))
  const slow = {
    name: 'slow',
    requestFilter: pause,
    listeners: { slow: { global: true, beforeMatch: pause, afterMatch: pause } },
    responseDefinitionTransformers: { slow: (definition) => pause().then(() => definition) },
  }
  const api = await testServer({ extensions: [slow] })
  await api.admin.importStubs({ mappings: loop({ transformers: ['slow'] }) })

  expect(await tally(`${api.url}/next`, 32, 10)).toEqual({ Started: 80, second: 80, third: 80, fourth: 80 })
})

test('a scenario whose name has a space or a slash can be set', async () => {
  const api = await testServer()
  await api.stubFor({ request: { url: '/a' }, scenarioName: 'to do/list', requiredScenarioState: 'done' })

  await call(`${api.url}/__admin/scenarios/to%20do%2Flist/state`, { method: 'PUT', json: { state: 'done' } })

  expect((await call(`${api.url}/a`)).status).toBe(200)
})
