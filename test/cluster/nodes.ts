import { Agent } from 'node:http'
import { expect, onTestFinished, vi } from 'vitest'
import { connect } from '../../src/client/connect.ts'
import { call, testCli, testServer } from '../support/servers.ts'

export const stub = (url: string, body = url, more = {}) => ({ request: { url }, response: { body }, ...more })

/** A scenario that answers `0`, `1`, … and then starts again. */
export function loop(url: string, length: number, scenarioName = 'loop') {
  const state = (at: number) => (at % length === 0 ? 'Started' : `state ${at}`)
  return Array.from({ length }, (_, at) =>
    stub(url, `${at}`, { scenarioName, requiredScenarioState: state(at), newScenarioState: state(at + 1) }),
  )
}

export const textAt = async (node: { url: string }, path: string, options = {}) =>
  (await call(node.url + path, options)).text

export const statusAt = async (node: { url: string }, path: string, options = {}) =>
  (await call(node.url + path, options)).status

export const countAt = async (node, url: string) => (await node.admin.countRequests({ url })).count

export const urlsAt = async (node) => (await node.admin.listStubs()).mappings.map(({ request }) => request.url)

/** Nodes in this process. */
export function testNodes(count: number, options: object) {
  return Promise.all(Array.from({ length: count }, () => testServer(options)))
}

/** A node that is a process, so that it can be paused and killed. */
export async function nodeProcess({ store, storePrefix }, ...flags: string[]) {
  const node = await testCli('--store', store, '--store-prefix', storePrefix, ...flags)
  const api = connect(node.url)
  onTestFinished(() => api.stop())
  return Object.assign(node, { admin: api.admin })
}

/** Keeps up to this many connections to each node open until the test ends. */
export function connectionPool(maxSockets: number) {
  const agent = new Agent({ keepAlive: true, maxSockets })
  onTestFinished(() => agent.destroy())
  return agent
}

export const eventually = (check: () => unknown) => vi.waitFor(check, { timeout: 30_000, interval: 25 })

export const healthTurns = (status: number, ...nodes: { url: string }[]) =>
  Promise.all(nodes.map((node) => eventually(async () => expect(await statusAt(node, '/__admin/health')).toBe(status))))

export function tally(values: string[]) {
  const counts = {}
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1
  return counts
}
