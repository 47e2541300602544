import { JsonNumber, type JsonObject, type JsonValue } from '../../dialects/json/value.ts'
import { readItems, readMembers } from './collections.ts'
import { Reader } from './reader.ts'
import { hasMembers, type Read } from './reading.ts'

/** Copies JSON data, and refuses what `JSON.stringify` would lose without a word: functions, Maps, NaN. */
function copier({ keepNullMembers }: { keepNullMembers: boolean }): Read<JsonValue> {
  const copyMember: Read<JsonValue> = (input, reading) => copy(input, reading) ?? undefined
  const copy: Read<JsonValue> = (input, reading) => {
    if (typeof input === 'string' || typeof input === 'boolean' || input instanceof JsonNumber) return input
    if (typeof input === 'number' && Number.isFinite(input)) return input
    if (input === null || input === undefined) return null
    if (Array.isArray(input)) return readItems(input, reading, copy)
    if (hasMembers(input)) return readMembers(input, reading, keepNullMembers ? copy : copyMember)
    return reading.expected('JSON data', input)
  }
  return copy
}

function objectsOnly(copy: Read<JsonValue>): Reader<JsonObject> {
  return new Reader(
    (input, reading) =>
      hasMembers(input) ? (copy(input, reading) as JsonObject) : reading.expected('an object', input),
    () => ({ type: 'object' }),
  )
}

/** Any JSON data, with the spelling of its numbers and the order of its keys. */
export const jsonValue = new Reader(copier({ keepNullMembers: true }), () => ({}))

export const jsonObject = objectsOnly(jsonValue.read)

/** An object without its null members, at any depth, which is how WireMock keeps metadata and settings. */
export const jsonObjectWithoutNulls = objectsOnly(copier({ keepNullMembers: false }))
