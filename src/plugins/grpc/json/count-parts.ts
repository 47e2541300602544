import type { DescMessage } from '@bufbuild/protobuf'
import { BinaryReader, WireType } from '@bufbuild/protobuf/wire'

/** Whether a message holds more than `limit` messages. Two bytes on the wire can be hundreds in memory. */
export function hasMorePartsThan(limit: number, type: DescMessage, bytes: Uint8Array): boolean {
  if (bytes.length <= 2 * limit) return false
  const waiting: [DescMessage, Uint8Array][] = [[type, bytes]]
  let count = 0
  for (let next = waiting.pop(); next; next = waiting.pop()) {
    const reader = new BinaryReader(next[1])
    while (reader.pos < reader.len) {
      const [number, wireType] = reader.tag()
      const field = next[0].fields.find((each) => each.number === number)
      const isPart = field?.message !== undefined || field?.fieldKind === 'map'
      if (isPart && ++count > limit) return true
      if (field?.message && field.fieldKind !== 'map' && wireType === WireType.LengthDelimited) {
        waiting.push([field.message, reader.bytes()])
      } else reader.skip(wireType, number)
    }
  }
  return false
}
