import type { JsonObject } from '../../dialects/json/value.ts'
import { InvalidInputError } from '../errors.ts'
import { asData, type Read, Reading } from './reading.ts'

/** Gives a JSON Schema, and adds the named schemas that it refers to to `definitions`. */
export type Describe = (definitions: Map<string, JsonObject>) => JsonObject

/**
 * One declaration of a kind of input, from which come both its check and its JSON Schema. Reading is as lenient as
 * WireMock is; the schema describes only the form that people should write.
 */
export class Reader<T> {
  constructor(
    readonly read: Read<T>,
    readonly describe: Describe,
  ) {}

  /** The normal form of a whole document. Throws `InvalidInputError` with all that is wrong with it. */
  parse(input: unknown, reading = new Reading()): T {
    const value = this.read(asData(input), reading)
    if (value === undefined && reading.problems.length === 0) reading.expected('a value', input)
    if (reading.problems.length > 0) throw new InvalidInputError(reading.problems)
    return value as T
  }

  /** Adds a step that checks or normalises what was read. It is skipped for a value that had problems. */
  refine<U>(step: (value: T, reading: Reading) => U | undefined): Reader<U> {
    return new Reader((input, reading) => {
      const value = this.read(input, reading)
      return value === undefined ? undefined : step(value, reading)
    }, this.describe)
  }

  /** Adds the description that editors show. */
  about(description: string): Reader<T> {
    return this.withSchema({ description })
  }

  /** Adds keywords to the schema. */
  withSchema(keywords: JsonObject): Reader<T> {
    return new Reader(this.read, (definitions) => {
      const schema = this.describe(definitions)
      // In draft 7, whatever stands beside `$ref` is ignored.
      return '$ref' in schema ? { allOf: [schema], ...keywords } : { ...schema, ...keywords }
    })
  }
}

/** A reader that may contain itself, and that the schema spells out only once. It is declared on first use. */
export function named<T>(name: string, declare: () => Reader<T>): Reader<T> {
  let reader: Reader<T> | undefined
  const declared = (): Reader<T> => {
    reader ??= declare()
    return reader
  }
  return new Reader(
    (input, reading) => declared().read(input, reading),
    (definitions) => {
      if (!definitions.has(name)) {
        definitions.set(name, {})
        definitions.set(name, declared().describe(definitions))
      }
      return { $ref: `#/definitions/${name}` }
    },
  )
}

/** Reads with `first` what passes the test, and all else with `second`. */
export function either<A, B>(test: (input: unknown) => boolean, first: Reader<A>, second: Reader<B>): Reader<A | B> {
  return new Reader<A | B>(
    (input, reading) => (test(input) ? first : second).read(input, reading),
    (definitions) => ({ anyOf: [first.describe(definitions), second.describe(definitions)] }),
  )
}
