import type { DescExtension, DescField, DescMessage, Registry } from '@bufbuild/protobuf'
import { hasCustomJsonRepresentation, isWrapperDesc } from '@bufbuild/protobuf/wkt'

export type Field = DescField | DescExtension

/** How a type is written in JSON. `free` is any JSON, and `text` a string such as a timestamp. */
export type Shape = 'fields' | 'any' | 'wrapper' | 'free' | 'text'

const FREE = new Set(['google.protobuf.Struct', 'google.protobuf.Value', 'google.protobuf.ListValue'])

export function shapeOf(type: DescMessage): Shape {
  if (!hasCustomJsonRepresentation(type)) return 'fields'
  if (type.typeName === 'google.protobuf.Any') return 'any'
  if (FREE.has(type.typeName)) return 'free'
  return isWrapperDesc(type) ? 'wrapper' : 'text'
}

/** The type that the `@type` of an `Any` names. */
export function packedType(url: string, registry: Registry): DescMessage | undefined {
  return registry.getMessage(url.slice(url.lastIndexOf('/') + 1))
}
