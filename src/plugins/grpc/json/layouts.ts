import type { DescField, DescMessage, Registry } from '@bufbuild/protobuf'
import { type Shape, shapeOf } from './shapes.ts'
import { type Slot, slotOf } from './slots.ts'

/** What decoding and printing need of a type for every message. */
export interface Layout {
  shape: Shape
  /** In the order of their numbers. */
  fields: readonly DescField[]
  /** By field number. An extension's is added when it is first met. */
  slots: Map<number, Slot>
  isExtensible?: boolean
}

/** The layouts of a registry's types, each worked out on first use. */
export class Layouts {
  readonly #byType = new Map<DescMessage, Layout>()

  constructor(readonly registry: Registry) {}

  of(type: DescMessage): Layout {
    let layout = this.#byType.get(type)
    if (!layout) {
      const fields = type.fields.toSorted((a, b) => a.number - b.number)
      layout = { shape: shapeOf(type), fields, slots: new Map(fields.map((field) => [field.number, slotOf(field)])) }
      this.#byType.set(type, layout)
    }
    return layout
  }

  extensionSlot(type: DescMessage, number: number): Slot | undefined {
    const extension = this.registry.getExtensionFor(type, number)
    if (!extension) return undefined
    const slot = slotOf(extension)
    this.of(type).slots.set(number, slot)
    return slot
  }

  /** Whether the type, or any within it, has room for extensions. */
  isExtensible(type: DescMessage): boolean {
    const layout = this.of(type)
    layout.isExtensible ??= hasExtensionRange(type)
    return layout.isExtensible
  }
}

function hasExtensionRange(first: DescMessage): boolean {
  const types = new Set([first])
  for (const { proto, fields } of types) {
    if (proto.extensionRange.length > 0) return true
    for (const { message } of fields) if (message) types.add(message)
  }
  return false
}
