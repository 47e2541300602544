import { once } from 'node:events'
import { request } from 'node:http'
import { describe, expect, test, vi } from 'vitest'
import { compileTargetRules } from '../../src/proxy/target-rules.ts'
import { call, testServer, testUpstream } from '../support/servers.ts'
import { eventually, testForwardProxy } from './support.ts'

// A name whose answer changes after the first look-up. Both of its addresses are loopback ones.
vi.mock('node:dns/promises', async (original) => {
  const real = await original()
  let asked = 0
  const shifty = () => [{ address: asked++ === 0 ? '127.0.0.1' : '127.0.0.2', family: 4 }]
  const twofold = [
    { address: '127.0.0.2', family: 4 },
    { address: '127.0.0.1', family: 4 },
  ]
  const lookup = async (host, options) => {
    if (host === 'shifty.test') return shifty()
    return host === 'twofold.test' ? twofold : real.lookup(host, options)
  }
  return { ...real, lookup }
})

// Nothing here opens a socket.
describe('the rules', () => {
  test.each([
    [{}, 'a.test', '10.0.0.1', undefined],
    [{ deny: ['10.0.0.1'] }, 'a.test', '10.0.0.1', /deny/],
    [{ deny: ['10.0.0.1-10.0.0.9'] }, 'a.test', '10.0.0.9', /deny/],
    [{ deny: ['10.0.0.1-10.0.0.9'] }, 'a.test', '10.0.0.10', undefined],
    [{ deny: ['10.0.0.0/8'] }, 'a.test', '::ffff:a01:203', /deny/],
    [{ deny: ['10.1.*'] }, 'a.test', '::ffff:a01:203', /deny/],
    [{ deny: ['fc00::/7'] }, 'a.test', 'fd12::1', /deny/],
    [{ deny: ['127.0.0.1'] }, '0.0.0.0', '0.0.0.0', /deny/],
    [{ deny: ['127.0.0.1'] }, 'a.test', '::ffff:0:0', /deny/],
    [{ deny: ['::1'] }, '::', '::', /deny/],
    [{ deny: ['*.corp.test'] }, 'DB.corp.test.', undefined, /deny/],
    [{ deny: ['*.corp.test'] }, 'corp.test', '10.0.0.1', undefined],
    [{ deny: ['*'] }, '::1', '::1', /deny/],
    [{ allow: ['a.test'] }, 'axtest', '10.0.0.1', /allow/],
    [{ allow: ['10.0.*'] }, '10.0.other.test', '192.0.2.1', /allow/],
    [{ allow: ['10.0.0.1'] }, 'a.test', undefined, /allow/],
    [{ allow: ['*.test'], deny: ['10.0.0.1'] }, 'a.test', '10.0.0.1', /deny/],
    [{}, 'a.test', '169.254.0.7', /link-local/],
    [{}, 'a.test', '::ffff:169.254.0.7', /link-local/],
    [{}, 'a.test', 'fe80::7%eth0', /link-local/],
    [{ allow: ['*', '169.254.0.0/16'] }, 'a.test', '169.254.0.7', /link-local/],
    [{ allow: ['169.254.0.7'] }, 'a.test', '169.254.0.7', undefined],
    [{ allow: ['a.test'] }, 'a.test', '169.254.0.7', undefined],
  ])('%j say of %s at %s: %s', (lists, host, address, reason) => {
    expect(compileTargetRules(lists)(host, address)).toEqual(reason && expect.stringMatching(reason))
  })

  test.each(['10.0.0', '10.0.0.9-10.0.0.1', '10.0.0.0/40', 'http://a.test', 'a.test:80'])(
    'refuse the entry %s',
    (entry) => {
      expect(() => compileTargetRules({ deny: [entry] })).toThrow(`"${entry}" is not a proxy target`)
    },
  )
})

async function tunnel(api, target: string) {
  const [reply, socket] = await once(
    request(api.url, { method: 'CONNECT', path: new URL(target).host }).end(),
    'connect',
  )
  socket.destroy()
  return reply.statusCode === 200
}

/** Each way out, and whether it was open. */
const PATHS = {
  async proxying(api, target) {
    await api.stubFor({ response: { proxyBaseUrl: target } })
    return (await call(api.url)).status === 200
  },
  async recording(api, target) {
    await api.admin.startRecording({ targetBaseUrl: target })
    await call(api.url)
    return (await api.admin.stopRecording()).mappings.length === 1
  },
  async webhook(api, url) {
    await api.stubFor({ serveEventListeners: [{ name: 'webhook', parameters: { url } }] })
    await call(api.url)
    const outcome = async () => (await api.admin.listServeEvents()).requests[0].subEvents[1].type
    return (await eventually(outcome)) === 'WEBHOOK_RESPONSE'
  },
  forwardProxy: async (api, target) => (await call(api.url, { path: `${target}/` })).status === 200,
  tunnel,
}

describe.each(Object.keys(PATHS))('%s', (way) => {
  test.each([
    [{ denyProxyTargets: ['127.0.0.0/8', '::1'] }, 'localhost', false],
    [{ denyProxyTargets: ['local*'] }, 'localhost', false],
    [{ denyProxyTargets: ['127.0.0.1'] }, '2130706433', false],
    [{ allowProxyTargets: ['127.0.0.2-127.0.0.9'] }, '127.0.0.1', false],
    [{ allowProxyTargets: ['127.0.0.1'] }, 'twofold.test', true],
    [{ allowProxyTargets: ['localhost'] }, 'localhost', true],
  ])('under %j reaches %s: %s', async (options, host, isOpen) => {
    const [api, upstream] = [await testServer({ enableBrowserProxying: true, ...options }), await testUpstream()]
    let connections = 0
    upstream.server.on('connection', () => connections++)

    expect(await PATHS[way](api, `http://${host}:${upstream.port}`)).toBe(isOpen)
    expect(connections).toBe(isOpen && way !== 'tunnel' ? 1 : 0)
  })
})

test('a connection goes to the address that was checked, and each new one is checked again', async () => {
  const upstream = await testUpstream()
  const proxyAll = `http://shifty.test:${upstream.port}`
  const api = await testServer({ proxyAll, denyProxyTargets: ['127.0.0.2'], disableConnectionReuse: true })

  expect((await call(api.url)).text).toBe('from upstream')
  expect(await call(api.url)).toMatchObject({ status: 500, text: expect.stringContaining('shifty.test is refused') })
})

test('a proxy server is not asked for a host of which any address is refused', async () => {
  const via = await testForwardProxy()
  const api = await testServer({ proxyVia: via.address, denyProxyTargets: ['127.0.0.2'] })
  for (const scheme of ['http', 'https']) expect(await PATHS.proxying(api, `${scheme}://twofold.test`)).toBe(false)
  expect(via.asked).toEqual([])
})
