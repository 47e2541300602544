import type { DescMessage } from '@bufbuild/protobuf'
import { BinaryReader, WireType } from '@bufbuild/protobuf/wire'
import type { Layouts } from './layouts.ts'
import { Remainder } from './remainder.ts'
import type { Slot } from './slots.ts'

/** Far past what can be decoded and printed. It keeps this walk itself within the stack. */
const MAX_DEPTH = 500

/**
 * A message's bytes without the fields that its type does not declare, or declares with another wire type, which gRPC's
 * own libraries skip. The decoder looks at neither wire types nor where a value ends, and would misread what follows.
 * @param onPart Is told of each message within, and may throw.
 */
export function sift(type: DescMessage, bytes: Uint8Array, layouts: Layouts, onPart: () => void): Uint8Array {
  const reader = new BinaryReader(bytes)
  const remainder = new Remainder(bytes)

  /** @param group The number of the field whose closing tag ends these, if they have no length. */
  function siftFields(content: NonNullable<Slot['content']>, end: number, depth: number, group?: number): void {
    if (depth > MAX_DEPTH) throw new Error('its messages nest to a depth that is over the limit')
    const slots = content instanceof Map ? content : layouts.of(content).slots
    while (reader.pos < end) {
      const start = reader.pos
      const [number, wireType] = reader.tag()
      if (wireType === WireType.EndGroup && number === group) return
      const slot = slots.get(number) ?? (content instanceof Map ? undefined : layouts.extensionSlot(content, number))
      if (slot?.wireType === wireType || (slot?.isPackable && wireType === WireType.LengthDelimited)) {
        if (slot.isPart) onPart()
        if (slot.wireType !== wireType) skipPacked(slot.wireType, number)
        else if (!slot.content) skip(wireType, number)
        else if (wireType === WireType.StartGroup) siftFields(slot.content, end, depth + 1, number)
        else siftDelimited(slot.content, depth + 1)
      } else {
        skip(wireType, number)
        remainder.drop(start, reader.pos)
      }
      if (reader.pos > end) throw new Error(`field ${number} runs past the end of its message`)
    }
    if (group !== undefined) throw new Error(`the group of field ${group} is not closed`)
  }

  function siftDelimited(content: NonNullable<Slot['content']>, depth: number): void {
    const lengthAt = reader.pos
    const length = reader.uint32()
    const width = reader.pos - lengthAt
    const droppedBefore = remainder.dropped
    siftFields(content, reader.pos + length, depth)
    const dropped = remainder.dropped - droppedBefore
    if (dropped > 0) remainder.setLength(lengthAt - droppedBefore, width, length - dropped)
  }

  function skipPacked(wireType: WireType, number: number): void {
    const length = reader.uint32()
    reader.pos += length
    const isWhole =
      wireType === WireType.Varint
        ? (bytes[reader.pos - 1] ?? 0) < 0x80
        : length % (wireType === WireType.Bit32 ? 4 : 8) === 0
    if (!isWhole) throw new Error(`field ${number} ends in the middle of a number`)
  }

  // The reader's own `skip` makes a view of what it skips, which takes longer than all the rest.
  function skip(wireType: WireType, number: number): void {
    if (wireType === WireType.Varint) reader.bool()
    else if (wireType === WireType.LengthDelimited) reader.pos = reader.uint32() + reader.pos
    else if (wireType === WireType.Bit32) reader.pos += 4
    else if (wireType === WireType.Bit64) reader.pos += 8
    else reader.skip(wireType, number)
  }

  siftFields(type, bytes.length, 0)
  return remainder.finish()
}
