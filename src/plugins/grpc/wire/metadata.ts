import type { IncomingHttpHeaders } from 'node:http2'
import { HeaderList } from '../../../model/headers.ts'
import { percentEncode } from '../../../proxy/target-url.ts'
import { REASON_HEADER, STATUS_HEADER } from '../status.ts'

/** Headers or trailers as HTTP/2 carries them: lower-case names, and binary values in Base64. */
export type Metadata = Record<string, string[]>

/** What belongs to the transport, or tells us what to do, and is nobody's metadata. */
const NOT_METADATA = new Set([
  ...['connection', 'http2-settings', 'keep-alive', 'proxy-connection', 'te', 'transfer-encoding', 'upgrade'],
  ...['content-encoding', 'content-length', 'content-type', 'date', 'host'],
  ...['grpc-accept-encoding', 'grpc-encoding', 'grpc-message', 'grpc-status'],
  ...['matched-stub-id', 'matched-stub-name', STATUS_HEADER, REASON_HEADER],
])
const BYTE_LIST = /^\[(?:-?\d+(?:, ?-?\d+)*)?\]$/

/** A call's metadata as WireMock shows it to stubs: the last value of each name, and bytes as `[1, 2, -1]`. */
export function asRequestHeaders({ raw }: HeaderList): HeaderList {
  const last = new Map<string, string>()
  for (let at = 0; at < raw.length; at += 2) last.set(raw[at] as string, raw[at + 1] as string)
  const shown: string[] = []
  for (const [name, value] of last) {
    const bytes = name.endsWith('-bin') && Buffer.from(value.slice(value.lastIndexOf(',') + 1), 'base64')
    shown.push(name, bytes ? `[${new Int8Array(bytes).join(', ')}]` : value)
  }
  return new HeaderList(shown)
}

/** The metadata among these headers, or undefined if there is none. Bytes may be in Base64 or as stubs see them. */
export function toMetadata(headers: Iterable<[string, string]>): Metadata | undefined {
  let metadata: Metadata | undefined
  for (const [spelled, given] of headers) {
    const name = spelled.toLowerCase()
    if (NOT_METADATA.has(name)) continue
    const value = given.trim()
    const isByteList = name.endsWith('-bin') && BYTE_LIST.test(value)
    metadata ??= Object.create(null) as Metadata
    metadata[name] ??= []
    metadata[name].push(isByteList ? base64Of(value) : value.replace(/[^ -~]+/g, percentEncode))
  }
  return metadata
}

/** The metadata among the fields that another server sent. */
export function metadataIn(fields: IncomingHttpHeaders): [name: string, value: string][] {
  return Object.entries(fields)
    .filter(([name]) => !name.startsWith(':') && !NOT_METADATA.has(name))
    .flatMap(([name, values = []]) => [values].flat().map((value): [string, string] => [name, value]))
}

function base64Of(byteList: string): string {
  return Buffer.from((byteList.match(/-?\d+/g) ?? []).map(Number)).toString('base64')
}
