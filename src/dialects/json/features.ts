import { isPlaceholder } from './placeholders.ts'
import { isJsonNumber, isJsonObject, type JsonValue } from './value.ts'

/**
 * A hash for each scalar in a value, of the scalar and the keys that lead to it. Whatever the flags, a value can match
 * an expected one only if it has all of that one's features, which rules out most pairs without comparing them.
 */
export function featuresOf(value: JsonValue, features = new Set<number>(), place = 0): Set<number> {
  if (Array.isArray(value)) {
    for (const item of value) featuresOf(item, features, place)
  } else if (isJsonObject(value)) {
    for (const key of Object.keys(value)) featuresOf(value[key] as JsonValue, features, hash(place, key))
  } else if (!isPlaceholder(value)) {
    features.add(hash(place, String(isJsonNumber(value) ? Number(value) : value)))
  }
  return features
}

/** For each feature, the indexes of the items that have it. */
export function indexByFeature(items: readonly JsonValue[]): Map<number, number[]> {
  const index = new Map<number, number[]>()
  for (const [position, item] of items.entries()) {
    for (const feature of featuresOf(item)) {
      const positions = index.get(feature)
      if (positions === undefined) index.set(feature, [position])
      else positions.push(position)
    }
  }
  return index
}

const FNV_PRIME = 0x01000193

/** FNV-1a. A collision only adds a pair to compare. */
function hash(seed: number, text: string): number {
  let result = Math.imul(seed + 1, FNV_PRIME)
  for (let at = 0; at < text.length; at++) result = Math.imul(result ^ text.charCodeAt(at), FNV_PRIME)
  return result
}
