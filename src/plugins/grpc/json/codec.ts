import { type DescMessage, toBinary } from '@bufbuild/protobuf'
import type { JsonValue } from '../../../dialects/json/value.ts'
import { messageOf } from '../../../model/errors.ts'
import { DEFAULT_MAX_MESSAGE_BYTES } from '../settings.ts'
import { StatusError } from '../status.ts'
import { Decoder } from './decoder.ts'
import type { Layouts } from './layouts.ts'
import { printMessage } from './print-message.ts'
import { readMessage } from './read-message.ts'

const BYTES_PER_PART = 64

/** Between one type's bytes and its JSON. What cannot be converted is a `StatusError`. */
export class Codec {
  constructor(
    readonly type: DescMessage,
    private readonly layouts: Layouts,
    /** The size limit of a message, from which follows how many messages it may hold. */
    private readonly maxBytes = DEFAULT_MAX_MESSAGE_BYTES,
  ) {}

  toJson(bytes: Uint8Array): string {
    const { type, layouts } = this
    const maxParts = Math.ceil(Math.max(this.maxBytes, DEFAULT_MAX_MESSAGE_BYTES) / BYTES_PER_PART)
    const decoder = new Decoder(layouts, maxParts)
    try {
      return printMessage(type, decoder.decode(type, bytes), decoder)
    } catch (error) {
      if (error instanceof StatusError) throw error
      throw new StatusError('INTERNAL', `The message cannot be read as ${type.typeName}: ${messageOf(error)}`)
    }
  }

  /** @param path Where the message is within the body, if it is not all of it. */
  toBytes(json: JsonValue, path?: string): Uint8Array {
    const { type, layouts } = this
    try {
      return toBinary(type, readMessage(type, json, layouts.registry, path))
    } catch (error) {
      throw new StatusError('UNKNOWN', `The body does not fit ${type.typeName}: ${messageOf(error)}`)
    }
  }
}
