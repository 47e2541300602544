import { once } from 'node:events'
import { request } from 'node:http'
import { vi } from 'vitest'
import { testServer, testUpstream } from '../support/servers.ts'

/** Tries a check until it holds. */
export const eventually = (check) => vi.waitFor(check, { timeout: 20_000, interval: 10 })

/** An upstream, and a server that proxies everything to it. `response` adds to the proxy stub. */
export async function proxied(handle?, { options = {}, response = {} } = {}) {
  const [api, upstream] = [await testServer(options), await testUpstream(handle)]
  await api.stubFor({ response: { proxyBaseUrl: upstream.url, ...response } })
  return { api, upstream }
}

/** The reply as soon as its head has come, with its body unread. */
export async function open(url: string) {
  const [reply] = await once(request(url, { agent: false }).end(), 'response')
  return reply.on('error', () => {})
}
