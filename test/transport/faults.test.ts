import { execFile } from 'node:child_process'
import { describe, expect, test, vi } from 'vitest'
import { FAULTS } from '../../src/model/mapping.ts'
import { GARBAGE } from '../../src/transport/reply/channel.ts'
import { dial, eventually, PROTOCOLS, rawGet, respond, serve } from './support.ts'

const CURL_FLAGS = {
  'HTTP/1.1': '--http1.1',
  'HTTP/1.1 with TLS': '--http1.1',
  'HTTP/2': '--http2-prior-knowledge',
  'HTTP/2 with TLS': '--http2',
}

describe.each(PROTOCOLS)('over %s', (protocol) => {
  test.each(FAULTS)('%s makes curl fail, and the server goes on', async (fault) => {
    const onDone = vi.fn()
    const server = await serve(
      ({ path }) => (path === '/' ? { response: respond('fine') } : { response: respond('', { fault }), onDone }),
      {},
      protocol,
    )
    const url = `${protocol.endsWith('TLS') ? 'https' : 'http'}://127.0.0.1:${server.port}/broken`

    const [failure, output] = await new Promise<[Error | null, string]>((resolve) => {
      execFile('curl', ['-sSki', '--noproxy', '*', CURL_FLAGS[protocol], url], (error, output) =>
        resolve([error, output]),
      )
    })

    expect(failure).not.toBeNull()
    expect(/reset by peer/i.test(`${failure}`)).toBe(fault === 'CONNECTION_RESET_BY_PEER')
    expect(/^HTTP\S+ 200/.test(output)).toBe(fault === 'MALFORMED_RESPONSE_CHUNK')
    await eventually(() => expect(onDone).toHaveBeenCalledOnce())
    expect((await server.send()).text).toBe('fine')
  })

  test.each(FAULTS)("%s makes Node's client fail", async (fault) => {
    const server = await serve({ response: respond('', { fault }), delay: 5 }, {}, protocol)
    const headers = protocol.startsWith('HTTP/2') ? {} : { connection: 'keep-alive' }
    await expect(server.send({ headers })).rejects.toThrow()
  })
})

test.each([
  ['EMPTY_RESPONSE', /^$/],
  ['RANDOM_DATA_THEN_CLOSE', /^(?!HTTP).{20,}$/],
  ['MALFORMED_RESPONSE_CHUNK', /^HTTP\/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n[^\da-f]/i],
] as const)('%s waits for the reply to an earlier pipelined request', async (fault, expected) => {
  const server = await serve(({ path }) =>
    path === '/' ? { response: respond('first'), delay: 20 } : { response: respond('', { fault }) },
  )
  const received = await dial(server.port, rawGet() + rawGet('/broken')).received
  expect(received.split('first\r\n0\r\n\r\n')[1]).toMatch(expected)
})

test('MALFORMED_RESPONSE_CHUNK is a body of garbage for a client that asks to close the connection', async () => {
  const server = await serve({ response: respond('', { fault: 'MALFORMED_RESPONSE_CHUNK' }) })
  const answer = await server.send({ headers: { connection: 'close' } })
  expect(answer).toMatchObject({ status: 200, text: GARBAGE })
})
