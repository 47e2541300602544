import { keysOf, objectFrom } from '../../dialects/json/value.ts'
import { Reader } from './reader.ts'
import { hasMembers, type Read, type Reading } from './reading.ts'

/** A list of items of one kind. */
export function listOf<T>(item: Reader<T>): Reader<T[]> {
  return new Reader(
    (input, reading) => {
      if (Array.isArray(input)) return readItems(input, reading, item.read)
      return reading.expected('a list', input, input === null ? '' : '; put it in [ ]')
    },
    (definitions) => ({ type: 'array', items: item.describe(definitions) }),
  )
}

/** A list in which a repeated item counts once. */
export function setOf<T>(item: Reader<T>): Reader<T[]> {
  return listOf(item).refine((items) => [...new Set(items)])
}

/** An object whose keys are the user's own, such as header names. A member that is null is left out. */
export function recordOf<T>(member: Reader<T>): Reader<Record<string, T>> {
  const readUnlessNull: Read<T> = (input, reading) => (input === null ? undefined : member.read(input, reading))
  return new Reader(
    (input, reading) => readMembers(input, reading, readUnlessNull),
    (definitions) => ({ type: 'object', additionalProperties: member.describe(definitions) }),
  )
}

export function readItems<T>(input: unknown[], reading: Reading, read: Read<T>): T[] | undefined {
  const problemsBefore = reading.problems.length
  const items: T[] = []
  for (let index = 0; index < input.length; index++) {
    const item = reading.enter(index, input[index], read)
    if (item !== undefined) items.push(item)
  }
  // A list that grew by `push` has spare room, which adds up over many stubs; its copy has none.
  return reading.problems.length > problemsBefore ? undefined : items.slice()
}

export function readMembers<T>(input: unknown, reading: Reading, read: Read<T>): Record<string, T> | undefined {
  if (!hasMembers(input)) return reading.expected('an object', input)
  const problemsBefore = reading.problems.length
  const members: [string, T][] = []
  for (const key of keysOf(input)) {
    const member = input[key] === undefined ? undefined : reading.enter(key, input[key], read)
    if (member !== undefined) members.push([key, member])
  }
  return reading.problems.length > problemsBefore ? undefined : objectFrom(members)
}
