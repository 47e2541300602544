import { once } from 'node:events'
import { request } from 'node:http'
import { createServer } from 'node:https'
import { connect } from 'node:net'
import { pipeline } from 'node:stream'
import { onTestFinished, vi } from 'vitest'
import { makeCertificate, makeKey, printKey } from '../../src/transport/tls/certificate.ts'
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

/** A plain forward proxy, as companies run them. `asked` collects its request lines, with any credentials. */
export async function testForwardProxy({ refusesTunnels = false } = {}) {
  const asked: string[] = []
  const note = ({ method, url, headers }) => asked.push([method, url, headers['proxy-authorization']].join(' ').trim())
  const proxy = await testUpstream((incoming, reply) => {
    note(incoming)
    const onward = request(incoming.url, { method: incoming.method, agent: false }, (answer) => answer.pipe(reply))
    onward.end(incoming.body)
  })
  proxy.server.on('connect', (incoming, client) => {
    note(incoming)
    if (refusesTunnels) return client.end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n')
    const onward = connect(new URL(`http://${incoming.url}`).port, '127.0.0.1', () =>
      client.write('HTTP/1.1 200 OK\r\n\r\n'),
    )
    pipeline(client, onward, client, () => {})
    onTestFinished(() => void client.destroy())
  })
  return { address: `127.0.0.1:${proxy.port}`, asked }
}

/** A private authority, which issues certificates in PEM. */
export function testAuthority() {
  const key = makeKey()
  const certificate = makeCertificate({ commonName: 'Test authority', key, isAuthority: true })
  const issue = (commonName: string, hosts?: string[]) => {
    const own = makeKey()
    return {
      key: printKey(own),
      cert: `${makeCertificate({ commonName, key: own, hosts, issuer: { key, certificate } })}`,
    }
  }
  return { pem: `${certificate}`, issue }
}

/** An HTTPS upstream. */
export function secureUpstream(options, handle?) {
  return testUpstream(handle, createServer(options))
}
