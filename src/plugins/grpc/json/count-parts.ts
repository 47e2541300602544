import { type DescMessage, fromBinary } from '@bufbuild/protobuf'
import { BinaryReader, WireType } from '@bufbuild/protobuf/wire'
import { AnySchema } from '@bufbuild/protobuf/wkt'
import type { Layouts } from './layouts.ts'
import { type Field, packedType } from './shapes.ts'

/** Far past what can be decoded and printed. It keeps the count itself within the stack. */
const MAX_DEPTH = 500
const MAP_VALUE = 2

interface Part {
  fieldKind: Field['fieldKind'] | 'map value'
  message: DescMessage | undefined
}

/** Whether a message holds more than `limit` messages. Two bytes on the wire can be hundreds in memory. */
export function hasMorePartsThan(limit: number, type: DescMessage, bytes: Uint8Array, layouts: Layouts): boolean {
  if (bytes.length <= 2 * limit) return false
  const reader = new BinaryReader(bytes)
  let count = 0

  function countMessage(type: DescMessage, end: number, depth: number): void {
    if (depth > MAX_DEPTH) throw new Error('its messages nest to a depth that is over the limit')
    if (layouts.of(type).shape === 'any') countPacked(end, depth)
    else countFields((number) => layouts.fieldAt(type, number), end, depth)
  }

  function countPacked(end: number, depth: number): void {
    const { typeUrl, value } = fromBinary(AnySchema, bytes.subarray(reader.pos, end), { readUnknownFields: false })
    const packed = packedType(typeUrl, layouts.registry)
    if (packed && value.length > 0) {
      // The decoder gives a view of our bytes, not a copy.
      reader.pos = value.byteOffset - bytes.byteOffset
      countMessage(packed, reader.pos + value.length, depth + 1)
    }
    reader.pos = end
  }

  function countFields(fieldAt: (number: number) => Part | undefined, end: number, depth: number): void {
    while (reader.pos < end && count <= limit) {
      const [number, wireType] = reader.tag()
      if (wireType === WireType.EndGroup) return
      const field = fieldAt(number)
      if (!field?.message && field?.fieldKind !== 'map') skip(wireType, number)
      else countPart(field, wireType === WireType.StartGroup ? end : reader.uint32() + reader.pos, depth + 1)
    }
  }

  function countPart({ fieldKind, message }: Part, end: number, depth: number): void {
    // A map's entry and its value are one object in memory.
    if (fieldKind !== 'map value') count++
    if (fieldKind !== 'map') countMessage(message as DescMessage, end, depth)
    else countFields((number) => (number === MAP_VALUE ? { fieldKind: 'map value', message } : undefined), end, depth)
  }

  // The reader's own `skip` makes a view of what it skips, which takes longer than all the rest.
  function skip(wireType: WireType, number: number): void {
    if (wireType === WireType.Varint) reader.bool()
    else if (wireType === WireType.LengthDelimited) reader.pos = reader.uint32() + reader.pos
    else if (wireType === WireType.Bit32) reader.pos += 4
    else if (wireType === WireType.Bit64) reader.pos += 8
    else reader.skip(wireType, number)
  }

  countMessage(type, bytes.length, 0)
  return count > limit
}
