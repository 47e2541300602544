import { type DescField, type DescMessage, fromBinary, type Message, type Registry } from '@bufbuild/protobuf'
import { type Field, type Shape, shapeOf } from './shapes.ts'

/** What counting and printing need of a type for every message. */
export interface Layout {
  shape: Shape
  /** In the order of their numbers. */
  fields: ReadonlyMap<number, DescField>
  /** Whether it, or any type within it, has room for extensions. Asked for only of a type that is decoded. */
  isExtensible?: boolean
}

/** The layouts of a registry's types, each worked out on first use. */
export class Layouts {
  readonly #byType = new Map<DescMessage, Layout>()

  constructor(readonly registry: Registry) {}

  of(type: DescMessage): Layout {
    let layout = this.#byType.get(type)
    if (!layout) {
      const sorted = type.fields.toSorted((a, b) => a.number - b.number)
      layout = { shape: shapeOf(type), fields: new Map(sorted.map((field) => [field.number, field])) }
      this.#byType.set(type, layout)
    }
    return layout
  }

  fieldAt(type: DescMessage, number: number): Field | undefined {
    return this.of(type).fields.get(number) ?? this.registry.getExtensionFor(type, number)
  }

  /** Fields that the type does not declare cost much to keep, and are of use only if they may be extensions. */
  decode(type: DescMessage, bytes: Uint8Array): Message {
    const layout = this.of(type)
    layout.isExtensible ??= isExtensible(type)
    return fromBinary(type, bytes, { readUnknownFields: layout.isExtensible })
  }
}

function isExtensible(first: DescMessage): boolean {
  const types = new Set([first])
  for (const { proto, fields } of types) {
    if (proto.extensionRange.length > 0) return true
    for (const { message } of fields) if (message) types.add(message)
  }
  return false
}
