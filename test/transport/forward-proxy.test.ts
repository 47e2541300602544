import { execFile } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { promisify } from 'node:util'
import { describe, expect, test, vi } from 'vitest'
import type { ForwardProxyOptions, TrafficEvent } from '../../src/transport/options.ts'
import { CertificateAuthority } from '../../src/transport/tls/authority.ts'
import { scratchFolder } from '../support/servers.ts'
import { dial, rawGet, serve } from './support.ts'

const authority = new CertificateAuthority()

function proxyOptions(allowTunnel: ForwardProxyOptions['allowTunnel'] = async () => {}): ForwardProxyOptions {
  return { authority, allowTunnel: vi.fn(allowTunnel) }
}

async function curl(proxy: string, ...flags: string[]): Promise<string> {
  const trusted = join(scratchFolder(), 'authority.pem')
  writeFileSync(trusted, await authority.certificate())
  const through = ['-sS', '--noproxy', '', '--proxy', proxy, '--proxy-insecure', '--cacert', trusted]
  return (await promisify(execFile)('curl', [...through, ...flags])).stdout
}

describe.each([
  ['http', false],
  ['https', false],
  ['http', true],
])('curl through an %s proxy (traffic watched: %s)', (proxyScheme, watched) => {
  test.each([
    ['http://shop.test:81/a?b', [], 'HTTP/1.1', undefined],
    ['http://shop.test:81/a?b', ['--proxytunnel'], 'HTTP/1.1', ['shop.test', 81]],
    ['https://shop.test/a?b', ['--http1.1'], 'HTTP/1.1', ['shop.test', 443]],
    ['https://shop.test:8443/a?b', ['--http2', '-H', 'Host: other.test'], 'HTTP/2.0', ['shop.test', 8443]],
    ['https://[::1]:8443/a?b', ['--http1.1'], 'HTTP/1.1', ['::1', 8443]],
  ])('reaches the handler for %s %j', async (url, flags, protocol, tunnel) => {
    const forwardProxy = proxyOptions()
    const events: TrafficEvent[] = []
    const onTraffic = watched ? (event: TrafficEvent): number => events.push(event) : undefined
    const server = await serve(undefined, { forwardProxy, onTraffic, tls: proxyScheme === 'https' ? {} : undefined })

    const output = await curl(`${proxyScheme}://127.0.0.1:${server.port}`, ...flags, '-d', 'question', url, url)

    const expected = { absoluteUrl: url, url: '/a?b', text: 'question', protocol, browserProxyRequest: true }
    expect(output).toBe('hellohello')
    expect(server.requests).toMatchObject([expected, expected])
    expect(vi.mocked(forwardProxy.allowTunnel).mock.calls).toEqual(tunnel ? [tunnel] : [])
    expect(events.filter(({ bytes }) => bytes?.includes('question'))).toHaveLength(watched ? 2 : 0)
  })
})

test('a request that follows CONNECT at once is kept, and cannot leave the target', async () => {
  const server = await serve(undefined, { forwardProxy: proxyOptions() })
  const inner = rawGet('https://other.test/a', 'Connection: close')

  const received = await dial(server.port, `CONNECT shop.test:81 HTTP/1.1\r\n\r\n${inner}`).received

  expect(received).toMatch(/^HTTP\/1.1 200 Connection Established\r\n\r\nHTTP\/1.1 200 OK.*hello/s)
  expect(server.requests[0]?.absoluteUrl).toBe('http://shop.test:81/a')
})

test('a request for the proxy itself is an ordinary request', async () => {
  const server = await serve(undefined, { forwardProxy: proxyOptions() })
  await server.send()
  expect(server.requests[0]?.browserProxyRequest).toBe(false)
})

test('a whole URL is served by its path when the server is no proxy', async () => {
  const server = await serve()
  await dial(server.port, rawGet('https://user@shop.test:81?q', 'Connection: close')).received
  expect(server.requests).toMatchObject([{ absoluteUrl: 'http://shop.test:81/?q', browserProxyRequest: false }])
})

test.each([
  ['the server is no proxy', undefined, 'shop.test:443', /^HTTP\/1.1 405 .*--enable-browser-proxying/s],
  ['the target has no port', proxyOptions(), 'shop.test', /^HTTP\/1.1 400 .*a host and a port/s],
  [
    'the rules deny it',
    proxyOptions(() => Promise.reject(new Error('Denied.'))),
    'shop.test:443',
    /^HTTP\/1.1 403 .*Denied/s,
  ],
  [
    'it is inside a tunnel',
    proxyOptions(),
    'a.test:1 HTTP/1.1\r\n\r\nCONNECT b.test:2',
    /Established.*400 .*not a tunnel/s,
  ],
])('CONNECT is refused when %s', async (_, forwardProxy, target, expected) => {
  const server = await serve(undefined, { forwardProxy })
  expect(await dial(server.port, `CONNECT ${target} HTTP/1.1\r\n\r\n`).received).toMatch(expected)
  expect(server.requests).toEqual([])
})
