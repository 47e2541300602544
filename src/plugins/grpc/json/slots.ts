import { type DescMessage, ScalarType } from '@bufbuild/protobuf'
import { WireType } from '@bufbuild/protobuf/wire'
import type { Field } from './shapes.ts'

/** What may come on the wire under one field number. */
export interface Slot {
  wireType: WireType
  /** Whether many of its values may come as one length-delimited run. */
  isPackable: boolean
  /** Whether each one becomes an object of its own in memory. */
  isPart: boolean
  /** What it holds, if that has fields too: a message, or a map's entry. */
  content: DescMessage | Map<number, Slot> | undefined
}

const [MAP_KEY, MAP_VALUE] = [1, 2]

export function slotOf(field: Field): Slot {
  if (field.fieldKind === 'map') {
    // An entry and its value are one object.
    const entry = new Map([
      [MAP_KEY, plainSlot(field.mapKey)],
      [MAP_VALUE, plainSlot(field.scalar, field.message)],
    ])
    return { wireType: WireType.LengthDelimited, isPackable: false, isPart: true, content: entry }
  }
  const { wireType, content } = plainSlot(field.scalar, field.message)
  return {
    wireType: 'delimitedEncoding' in field && field.delimitedEncoding ? WireType.StartGroup : wireType,
    isPackable: field.fieldKind === 'list' && wireType !== WireType.LengthDelimited,
    // The decoder sets each value of an extension aside, as bytes.
    isPart: content !== undefined || field.kind === 'extension',
    content,
  }
}

function plainSlot(scalar: ScalarType | undefined, content?: DescMessage): Slot {
  const wireType = content ? WireType.LengthDelimited : wireTypeOf(scalar)
  return { wireType, isPackable: false, isPart: false, content }
}

/** @param scalar An enum has none. */
function wireTypeOf(scalar: ScalarType | undefined): WireType {
  switch (scalar) {
    case ScalarType.STRING:
    case ScalarType.BYTES:
      return WireType.LengthDelimited
    case ScalarType.FLOAT:
    case ScalarType.FIXED32:
    case ScalarType.SFIXED32:
      return WireType.Bit32
    case ScalarType.DOUBLE:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return WireType.Bit64
    default:
      return WireType.Varint
  }
}
