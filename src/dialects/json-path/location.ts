import { isJsonObject, type JsonObject, type JsonValue, keysOf } from '../json/value.ts'

/** A value that a path found, and where. The root and the result of a function have no parent. */
export interface JsonLocation {
  readonly value: JsonValue
  readonly parent?: JsonObject | JsonValue[]
  readonly key?: string | number
}

export function childrenOf(parent: JsonValue): JsonLocation[] {
  if (Array.isArray(parent)) return parent.map((value, key) => ({ value, parent, key }))
  return isJsonObject(parent) ? keysOf(parent).map((key) => ({ value: parent[key] as JsonValue, parent, key })) : []
}

/** Negative indexes count from the end, and those outside the array find nothing. */
export function itemsAt(parent: JsonValue[], indexes: readonly number[]): JsonLocation[] {
  return indexes.flatMap((index) => {
    const key = index < 0 ? parent.length + index : index
    const value = parent[key]
    return value === undefined ? [] : { value, parent, key }
  })
}

export function sliceOf(parent: JsonValue[], from: number | undefined, to: number | undefined): JsonLocation[] {
  const { length } = parent
  const start = Math.max(from ?? 0, -length)
  let end = Math.min(to ?? length, length)
  // Jayway counts from the end properly only when the other bound is left out: [1:-1] is empty, [-1:1] wraps around.
  if (to === undefined && start < 0) end = 0
  if (from === undefined && end < 0) end += length
  const indexes = Array.from({ length: Math.max(end - start, 0) }, (_, offset) => start + offset)
  return itemsAt(parent, indexes)
}

/** Adds the arrays and objects at and below a location, parents first, in document order. */
export function collectContainers(location: JsonLocation, found: JsonLocation[]): void {
  const parent = location.value
  if (!isContainer(parent)) return
  found.push(location)
  for (const key of Array.isArray(parent) ? parent.keys() : keysOf(parent)) {
    const value = (parent as JsonObject)[key] as JsonValue
    if (isContainer(value)) collectContainers({ value, parent, key }, found)
  }
}

function isContainer(value: JsonValue): value is JsonObject | JsonValue[] {
  return Array.isArray(value) || isJsonObject(value)
}
