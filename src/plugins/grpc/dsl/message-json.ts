import { types } from 'node:util'
import { printJson } from '../../../dialects/json/print.ts'
import { hasMethod } from '../../../dsl/json-input.ts'
import { toBase64 } from '../../../dsl/value-patterns.ts'

/** A message of protobuf-es, which knows the name of its type and nothing else about it. */
export interface GeneratedMessage {
  readonly $typeName: string
}

/** A service as protobuf-es generates it. */
export interface GeneratedService {
  readonly kind: 'service'
  readonly typeName: string
}

/** Where the types of a service's messages are to be had: from its generated descriptor, or else from the server. */
export interface TypeSource {
  url: string
  name: string
  descriptor: GeneratedService | undefined
}

/** A message as proto3 JSON. A plain object is that already, but for values that JSON has no way to write. */
export function messageJson(message: object, convertGenerated: (message: GeneratedMessage) => unknown): string {
  const convert = (value: unknown): unknown => {
    if (typeof value === 'bigint' || (typeof value === 'number' && !Number.isFinite(value))) return String(value)
    if (typeof value !== 'object' || value === null) return value
    if (types.isUint8Array(value)) return toBase64(value)
    if (isGenerated(value)) return convertGenerated(value)
    // The messages of protobuf-es 1 convert themselves, and so do dates.
    if (hasMethod(value, 'toJson')) return value.toJson()
    if (hasMethod(value, 'toJSON')) return value.toJSON()
    if (Array.isArray(value)) return value.map(convert)
    const entries = types.isMap(value) ? [...value] : Object.entries(value)
    return Object.fromEntries(entries.map(([key, member]) => [key, convert(member)]))
  }
  return printJson(convert(message))
}

/** The full names of the types that must be known to convert a message, with those packed in an `Any`. */
export function typeNamesIn(value: unknown): string[] {
  if (typeof value !== 'object' || value === null || types.isUint8Array(value)) return []
  const inner = (types.isMap(value) ? [...value.values()] : Object.values(value)).flatMap(typeNamesIn)
  if (!isGenerated(value)) return inner
  const { $typeName, typeUrl } = value as GeneratedMessage & { typeUrl?: string }
  const packed = $typeName === 'google.protobuf.Any' && typeUrl ? typeUrl.split('/').slice(-1) : []
  return [$typeName, ...packed, ...inner]
}

export function checkMessage(message: unknown): void {
  if (typeof message === 'object' && message !== null && !Array.isArray(message) && !hasMethod(message, 'then')) return
  throw new TypeError('Expected a message, as an object. For JSON text use json(…), and for several, stream([…]).')
}

function isGenerated(value: object): value is GeneratedMessage {
  return typeof (value as Partial<GeneratedMessage>).$typeName === 'string'
}
