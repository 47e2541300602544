import {
  type DescEnum,
  type DescField,
  type DescMessage,
  getExtension,
  isFieldSet,
  isMessage,
  type JsonValue,
  type Message,
  ScalarType,
  toJson,
} from '@bufbuild/protobuf'
import { type Any, FeatureSet_FieldPresence } from '@bufbuild/protobuf/wkt'
import type { Decoder } from './decoder.ts'
import { JsonWriter } from './json-writer.ts'
import { printScalar } from './print-scalar.ts'
import { type Field, packedType } from './shapes.ts'

// The decoder's own limit starts afresh within each `Any`.
const MAX_DEPTH = 100

/** Canonical JSON, laid out as protobuf-java does it, since text matchers and recordings from WireMock depend on that. */
export function printMessage(type: DescMessage, message: Message, decoder: Decoder): string {
  const out = new JsonWriter()
  new Printer(out, decoder).message(type, message)
  return out.toString()
}

class Printer {
  #depth = 0
  /** Whether the innermost open object has no member yet. */
  #isEmpty = true

  constructor(
    private readonly out: JsonWriter,
    private readonly decoder: Decoder,
  ) {}

  message(type: DescMessage, message: Message): void {
    const { shape } = this.decoder.layouts.of(type)
    if (shape === 'fields') this.#object(() => this.#members(type, message))
    else if (shape === 'any') this.#any(message as Any)
    else if (shape === 'wrapper') this.#unwrapped(type, (message as Message & { value: unknown }).value)
    else if (shape === 'free') this.#free(toJson(type, message))
    else this.out.text(JSON.stringify(toJson(type, message)))
  }

  #members(type: DescMessage, message: Message): void {
    for (const field of this.decoder.layouts.of(type).fields) {
      if (isFieldSet(message, field)) this.#field(field, valueIn(field, message))
      else if (field.presence === FeatureSet_FieldPresence.LEGACY_REQUIRED) {
        throw new Error(`the required ${field} is missing`)
      }
    }
    if (!message.$unknown) return
    for (const number of new Set(message.$unknown.map(({ no }) => no))) {
      const extension = this.decoder.layouts.registry.getExtensionFor(type, number)
      if (extension) this.#field(extension, getExtension(message, extension))
    }
  }

  #field(field: Field, value: unknown): void {
    this.#key(field.jsonName)
    if (field.fieldKind === 'list') this.#list(value as unknown[], (item) => this.#item(field, item))
    else if (field.fieldKind === 'map') this.#map(value as Record<string, unknown>, (item) => this.#item(field, item))
    else this.#item(field, value)
  }

  #item({ message: type, enum: enumType, scalar }: Field, item: unknown): void {
    if (enumType?.typeName === 'google.protobuf.NullValue') this.out.raw('null')
    else if (enumType) this.#enum(enumType, item as number)
    else if (!type) printScalar(this.out, scalar, item)
    // The library holds a struct as plain JSON, and in some places a wrapper as its value.
    else if (type.typeName === 'google.protobuf.Struct') this.#free(item as JsonValue)
    else if (isMessage(item)) this.message(type, item)
    else this.#unwrapped(type, item)
  }

  #enum(type: DescEnum, number: number): void {
    const name = type.value[number]?.jsonName
    if (name === undefined) this.out.raw(String(number))
    else this.out.string(name)
  }

  #unwrapped(wrapper: DescMessage, value: unknown): void {
    printScalar(this.out, wrapper.fields[0]?.scalar, value)
  }

  #any({ typeUrl, value }: Any): void {
    const type = packedType(typeUrl, this.decoder.layouts.registry)
    if (typeUrl === '') this.out.raw('{}')
    else if (!type) throw new Error(`it packs ${typeUrl}, which is not a loaded type`)
    else if (this.#depth > MAX_DEPTH) throw new Error('its messages nest to a depth that is over the limit')
    else this.#object(() => this.#packed(typeUrl, type, this.decoder.decode(type, value)))
  }

  #packed(typeUrl: string, type: DescMessage, message: Message): void {
    this.#key('@type')
    this.out.string(typeUrl)
    if (this.decoder.layouts.of(type).shape === 'fields') this.#members(type, message)
    else {
      this.#key('value')
      this.message(type, message)
    }
  }

  #free(json: JsonValue): void {
    if (Array.isArray(json)) this.#list(json, (item) => this.#free(item))
    else if (typeof json === 'object' && json !== null) this.#map(json, (item) => this.#free(item))
    else printScalar(this.out, typeof json === 'string' ? ScalarType.STRING : ScalarType.DOUBLE, json)
  }

  #list<T>(items: readonly T[], print: (item: T) => void): void {
    this.out.raw('[')
    for (let at = 0; at < items.length; at++) {
      if (at > 0) this.out.raw(', ')
      print(items[at] as T)
    }
    this.out.raw(']')
  }

  #map<T>(entries: Record<string, T>, print: (item: T) => void): void {
    this.#object(() => {
      for (const key of Object.keys(entries)) {
        this.#key(key)
        print(entries[key] as T)
      }
    })
  }

  #object(printMembers: () => void): void {
    this.out.raw('{')
    this.#depth++
    this.#isEmpty = true
    printMembers()
    this.#isEmpty = false
    this.out.newLine(--this.#depth)
    this.out.raw('}')
  }

  #key(name: string): void {
    if (!this.#isEmpty) this.out.raw(',')
    this.#isEmpty = false
    this.out.newLine(this.#depth)
    this.out.string(name)
    this.out.raw(': ')
  }
}

function valueIn({ oneof, localName }: DescField, message: Message): unknown {
  const held = (message as Record<string, unknown>)[oneof?.localName ?? localName]
  return oneof ? (held as { value: unknown }).value : held
}
