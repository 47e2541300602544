import type { ServerHttp2Stream } from 'node:http2'
import { MockRequest, type RequestFields } from '../../../model/request.ts'
import { asRequestHeaders } from '../wire/metadata.ts'

/** Makes the request that stubs see for each of a call's messages, given as JSON. */
export function requestMaker(stream: ServerHttp2Stream, head: MockRequest): (json: string) => MockRequest {
  const fields: RequestFields = {
    method: head.method,
    url: head.path,
    headers: asRequestHeaders(head.headers),
    scheme: head.scheme,
    protocol: 'HTTP/2',
    remoteAddress: head.clientIp,
    authority: (head.browserProxyRequest ? undefined : localAuthority(stream)) ?? head.authority,
    browserProxyRequest: head.browserProxyRequest,
  }
  return (json) => new MockRequest({ ...fields, body: Buffer.from(json) })
}

/** As in WireMock, a call's URL has the address that it came to, and not the name that the client gave. */
function localAuthority({ session }: ServerHttp2Stream): string | undefined {
  const { localAddress, localPort } = session?.socket ?? {}
  const address = localAddress?.replace(/^::ffff:/, '')
  return address && `${address.includes(':') ? `[${address}]` : address}:${localPort}`
}
