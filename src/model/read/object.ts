import { memberOf } from '../../dialects/json/value.ts'
import { closestName } from './did-you-mean.ts'
import { Reader } from './reader.ts'
import { excerpt, hasMembers, type Reading } from './reading.ts'
import { choice } from './scalars.ts'

/** A reader for every field of `T`, so that the compiler keeps a type and its declaration in step. */
export type Fields<T> = { [K in keyof T]-?: Reader<Exclude<T[K], undefined>> }

export interface ObjectOptions<T> {
  required?: readonly (keyof T & string)[]
  /** Other names that a field goes by. Its own name wins over them. */
  aliases?: Record<string, keyof T & string>
  /** Fields that are accepted and dropped. */
  ignored?: readonly string[]
  /** Makes an unknown field a warning instead of a problem. */
  lenient?: boolean
  /** What to say about unknown fields that are common and are no misspelling. */
  advice?: Record<string, string>
}

/** An object with known fields, which keep their order. An optional field that is null is left out. */
export function object<T>(fields: Fields<T>, options: ObjectOptions<T> = {}): Reader<T> {
  const { aliases = {}, ignored = [], advice = {} } = options
  const required: readonly string[] = options.required ?? []
  const readers = new Map(Object.entries<Reader<unknown>>(fields))

  /** Reports a field that is not declared, and returns the one that was probably meant. */
  function reportUnknown(key: string, reading: Reading): string | undefined {
    const meant = closestName(key, readers.keys())
    const guess = meant ? `did you mean \`${meant}\`?` : `the fields here are ${[...readers.keys()].join(', ')}`
    const fix = memberOf(advice, key) ?? guess
    if (options.lenient) reading.warn(`\`${excerpt(key)}\` has no effect here; ${fix}`, key)
    else reading.refuse(`unknown field \`${excerpt(key)}\`; ${fix}`, key)
    return meant
  }

  function read(input: unknown, reading: Reading): T | undefined {
    if (!hasMembers(input)) return reading.expected('an object', input)
    const problemsBefore = reading.problems.length
    const result: Record<string, unknown> = {}
    let missing = required
    for (const key of Object.keys(input)) {
      const member = input[key]
      if (member === undefined) continue
      const name = readers.has(key) ? key : memberOf(aliases, key)
      const problemsSoFar = reading.problems.length
      let meant: string | undefined = name
      if (name === undefined) {
        if (!ignored.includes(key)) meant = reportUnknown(key, reading)
      } else if (member !== null || required.includes(name)) {
        const value = reading.enter(key, member, (readers.get(name) as Reader<unknown>).read)
        if (value !== undefined && (name === key || !(name in result))) result[name] = value
      }
      // A field that is wrong or misspelt is not reported again as missing.
      if (reading.problems.length > problemsSoFar) missing = missing.filter((other) => other !== meant)
    }
    for (const name of missing) if (!(name in result)) reading.refuse(`the field \`${name}\` is missing`)
    return reading.problems.length > problemsBefore ? undefined : (result as T)
  }

  return new Reader(read, (definitions) => {
    const properties = Object.fromEntries([...readers].map(([name, field]) => [name, field.describe(definitions)]))
    for (const [alias, name] of Object.entries(aliases)) {
      properties[alias] = { ...properties[name], description: `Another name for \`${name}\`.`, doNotSuggest: true }
    }
    const schema = { type: 'object', properties, additionalProperties: false }
    return required.length > 0 ? { ...schema, required: [...required] } : schema
  })
}

/** One of several kinds of object, told apart by the field `tag`, which each of them declares too. */
export function tagged<T>(tag: string, kinds: Record<string, Reader<T>>): Reader<T> {
  const kind = choice(Object.keys(kinds))
  return new Reader(
    (input, reading) => {
      if (!hasMembers(input)) return reading.expected('an object', input)
      const word = memberOf(input, tag)
      if (word === undefined) {
        return reading.refuse(`the field \`${tag}\` is missing; use one of ${Object.keys(kinds).join(', ')}`)
      }
      const name = reading.enter(tag, word, kind.read)
      return name === undefined ? undefined : kinds[name]?.read(input, reading)
    },
    (definitions) => ({ anyOf: Object.values(kinds).map((reader) => reader.describe(definitions)) }),
  )
}

/** Of fields that exclude each other, keeps the one that comes first in `rivals` and warns of the others. */
export function keepFirst<T extends object>(value: T, rivals: readonly (keyof T & string)[], reading: Reading): void {
  let winner: string | undefined
  for (const name of rivals) {
    if (value[name] === undefined) continue
    if (winner === undefined) {
      winner = name
    } else {
      reading.warn(`\`${name}\` has no effect beside \`${winner}\`; keep one of them`, name)
      delete value[name]
    }
  }
}
