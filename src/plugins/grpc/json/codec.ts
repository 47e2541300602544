import { type DescMessage, fromBinary, type Registry, toBinary } from '@bufbuild/protobuf'
import type { JsonValue } from '../../../dialects/json/value.ts'
import { messageOf } from '../../../model/errors.ts'
import { StatusError } from '../status.ts'
import { printMessage } from './print-message.ts'
import { readMessage } from './read-message.ts'

/** Between one type's bytes and its JSON. What cannot be converted is a `StatusError`. */
export class Codec {
  constructor(
    readonly type: DescMessage,
    private readonly registry: Registry,
  ) {}

  toJson(bytes: Uint8Array): string {
    const { type, registry } = this
    try {
      return printMessage(type, fromBinary(type, bytes), registry)
    } catch (error) {
      throw new StatusError('INTERNAL', `The message cannot be read as ${type.typeName}: ${messageOf(error)}`)
    }
  }

  /** @param path Where the message is within the body, if it is not all of it. */
  toBytes(json: JsonValue, path?: string): Uint8Array {
    const { type, registry } = this
    try {
      return toBinary(type, readMessage(type, json, registry, path))
    } catch (error) {
      throw new StatusError('UNKNOWN', `The body does not fit ${type.typeName}: ${messageOf(error)}`)
    }
  }
}
