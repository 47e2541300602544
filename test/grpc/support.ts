import { once } from 'node:events'
import { readdirSync, readFileSync } from 'node:fs'
import { connect } from 'node:http2'
import { join } from 'node:path'
import { BinaryWriter, WireType } from '@bufbuild/protobuf/wire'
import * as grpc from '@grpc/grpc-js'
import { loadSync } from '@grpc/proto-loader'
import { onTestFinished } from 'vitest'
import { scratchFolder, testServer } from '../support/servers.ts'

// The descriptor sets in fixtures/ were made by buf 1.76.0, run in fixtures/protos as
//   buf build --as-file-descriptor-set --exclude-source-info … -o ../NAME.dsc#format=binpb
// with `--path shop` for shop.dsc, `--path shop/cart.proto --exclude-imports` for cart-alone.dsc,
// and `--path grammar --exclude-imports` for grammar.dsc.
const FIXTURES = join(import.meta.dirname, 'fixtures')

export const fixture = (path: string): Buffer => readFileSync(join(FIXTURES, path))

/** A folder of fixtures/protos, as files of a root folder. */
export function protosOf(folder: string, under = 'grpc') {
  const names = readdirSync(join(FIXTURES, 'protos', folder))
  return Object.fromEntries(names.map((name) => [`${under}/${folder}/${name}`, fixture(`protos/${folder}/${name}`)]))
}

export const SOURCES = {
  '.proto files': protosOf('shop'),
  'a descriptor set': { 'grpc/shop.dsc': fixture('shop.dsc') },
}

export const LOADER_OPTIONS = { longs: String, enums: String, json: true }

/** The client's types come from its own parser, so it shares no code with the server. */
export function definitionOf(file: string) {
  return loadSync(file, { ...LOADER_OPTIONS, includeDirs: [join(FIXTURES, 'protos')] })
}

export const SHOP = definitionOf('shop/cart.proto')

export function clientFor(port: number, { service = SHOP['shop.Cart'], credentials, options } = {}) {
  const Client = grpc.makeClientConstructor(service, 'Client')
  const client = new Client(`127.0.0.1:${port}`, credentials ?? grpc.credentials.createInsecure(), {
    'grpc.use_local_subchannel_pool': 1,
    'grpc.enable_http_proxy': 0,
    ...options,
  })
  onTestFinished(() => client.close())
  return client
}

/** A server with the shop's services, and a client of its `Cart`. */
export async function shop({ files = SOURCES['.proto files'], ...options } = {}) {
  const rootDir = scratchFolder(files)
  const api = await testServer({ rootDir, ...options })
  const stub = (method: string, response, request = {}, more = {}) =>
    api.stubFor({ request: { method: 'POST', urlPath: `/shop.Cart/${method}`, ...request }, response, ...more })
  return { api, rootDir, stub, client: clientFor(api.port) }
}

export const withSku = (sku: string) => ({ bodyPatterns: [{ matchesJsonPath: { expression: '$.sku', equalTo: sku } }] })

export const failing = (name: string, reason: string) => ({ 'grpc-status-name': name, 'grpc-status-reason': reason })

/** Starts a call of any kind. `result` has all that came back, once the call has ended. */
export function start(client, method: string, request?, { metadata = {}, ...options } = {}) {
  const { requestStream, responseStream } = client[method]
  const sent = new grpc.Metadata()
  for (const [name, values] of Object.entries(metadata)) for (const value of [values].flat()) sent.add(name, value)
  const messages = []
  const keep = (_error, message) => message && messages.push(message)
  const call = client[method](...(requestStream ? [] : [request]), sent, options, ...(responseStream ? [] : [keep]))
  let headers: object | undefined
  call.on('metadata', (received) => {
    headers = received.toJSON()
  })
  call.on('error', () => {}).on('data', (message) => messages.push(message))
  const result = new Promise((resolve) => call.on('status', resolve)).then(async ({ code, details, metadata }) => {
    await new Promise(setImmediate)
    return { status: grpc.status[code], details, messages, headers, trailers: metadata.toJSON() }
  })
  return { call, messages, result }
}

/** A whole call. For a stream from the client, `request` is a list. */
export function invoke(client, method: string, request, options?) {
  const { call, result } = start(client, method, request, options)
  if (client[method].requestStream) {
    for (const message of request) call.write(message)
    call.end()
  }
  return result
}

export function framed(message: Buffer, flag = 0, length = message.length): Buffer {
  const prefix = Buffer.from([flag, 0, 0, 0, 0])
  prefix.writeUInt32BE(length, 1)
  return Buffer.concat([prefix, message])
}

/** A bare HTTP/2 client, for what no gRPC library would send. */
export function rawClient(url: string) {
  const session = connect(url)
  onTestFinished(() => session.destroy())
  return async (path: string, pieces: Buffer[], { headers = {}, end = true } = {}) => {
    const stream = session.request({ ':method': 'POST', ':path': path, 'content-type': 'application/grpc', ...headers })
    const fields = {}
    const chunks = []
    const keep = (received) => Object.assign(fields, received)
    stream
      .on('response', keep)
      .on('trailers', keep)
      .on('data', (chunk) => chunks.push(chunk))
    const closed = once(stream, 'close')
    for (const piece of pieces) await new Promise((done) => stream.write(piece, done))
    if (end) stream.end()
    await closed
    const details = decodeURIComponent(fields['grpc-message'] ?? '')
    return { status: grpc.status[fields['grpc-status']], details, fields, body: Buffer.concat(chunks) }
  }
}

/** A length-delimited field of a message. */
export const field = (number: number, bytes: Buffer) =>
  Buffer.from(new BinaryWriter().tag(number, WireType.LengthDelimited).bytes(bytes).finish())

/** The requests in the journal, oldest first. */
export async function journalled(api) {
  return (await api.admin.listServeEvents()).requests.map(({ request }) => request).reverse()
}
