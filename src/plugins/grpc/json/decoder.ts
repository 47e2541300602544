import { type DescMessage, fromBinary, type Message } from '@bufbuild/protobuf'
import { StatusError } from '../status.ts'
import type { Layouts } from './layouts.ts'
import { sift } from './sift.ts'

/** Decodes a message and all that it packs in an `Any`, under one limit: two bytes on the wire can be hundreds in memory. */
export class Decoder {
  #parts = 0

  constructor(
    readonly layouts: Layouts,
    private readonly maxParts = Number.POSITIVE_INFINITY,
  ) {}

  decode(type: DescMessage, bytes: Uint8Array): Message {
    const sifted = sift(type, bytes, this.layouts, () => this.#countPart())
    // What the library sets aside, such as a closed enum's unknown values, costs much to keep. Only extensions are of use.
    return fromBinary(type, sifted, { readUnknownFields: this.layouts.isExtensible(type) })
  }

  #countPart(): void {
    if (++this.#parts <= this.maxParts) return
    throw new StatusError(
      'RESOURCE_EXHAUSTED',
      `The message holds more than the limit of ${this.maxParts} messages. To allow more, raise --max-request-body-size.`,
    )
  }
}
