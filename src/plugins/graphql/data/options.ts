import type { JsonObject } from '../../../dialects/json/value.ts'
import { jsonObject } from '../../../model/read/json.ts'
import { object } from '../../../model/read/object.ts'
import type { Reader } from '../../../model/read/reader.ts'
import { decimal, flag, integer, strictText, text } from '../../../model/read/scalars.ts'

/** How strings or IDs are made. `value` wins over `pattern`, and `pattern` over the lengths. */
export interface TextOptions {
  value?: string
  /** A regular expression, in Java's syntax, that every value matches. */
  pattern?: string
  minLength?: number
  maxLength?: number
}

/** Both ends are included. */
export interface Bounds {
  min?: number
  max?: number
}

/** What `transformerParameters.graphql` holds. */
export interface MockDataOptions {
  /** A file under `graphql/`. The default is `schema.graphql`. */
  schema?: string
  /** The schema itself, for a server with no root folder. */
  sdl?: string
  /** Makes the same query get the same data every time. */
  seed?: number
  /** Values for single fields, such as `{ 'User.name': 'Ada' }`, or for whole scalars. What they leave out is generated. */
  overrides?: Record<string, unknown>
  /** The default is 5 to 15 letters. */
  string?: TextOptions
  /** The default is a UUID. */
  id?: TextOptions
  /** The default is 0 to 1000. */
  int?: Bounds
  /** The default is 0 to 1000, with a `scale` of 2 digits after the point. */
  float?: Bounds & { scale?: number }
  boolean?: { value?: boolean }
  /** The default is 3 items, at every depth. */
  list?: { size?: number }
}

export type ReadOptions = MockDataOptions & { overrides?: JsonObject }

export const MAX_TEXT_LENGTH = 100_000
const MAX_LIST_SIZE = 100_000
/** A double has no more sure digits than this. */
const MAX_SCALE = 15
const MAX_FLOAT = 1e15

function between(reader: Reader<number>, least: number, most: number): Reader<number> {
  return reader.refine((value, reading) =>
    value >= least && value <= most ? value : reading.expected(`a number from ${least} to ${most}`, value),
  )
}

function inOrder<T>(reader: Reader<T>, low: keyof T & string, high: keyof T & string): Reader<T> {
  return reader.refine((options, reading) =>
    options[low] > options[high]
      ? reading.refuse(`\`${low}\` is ${options[low]}, which is more than \`${high}\`, ${options[high]}`, low)
      : options,
  )
}

const length = between(integer, 0, MAX_TEXT_LENGTH)
const floatBound = between(decimal, -MAX_FLOAT, MAX_FLOAT)

const textOptions = inOrder(
  object<TextOptions>({ value: text, pattern: strictText, minLength: length, maxLength: length }),
  'minLength',
  'maxLength',
)

const schemaName = strictText.refine((name, reading) => {
  const segments = name.split(/[\\/]/)
  if (segments.includes('..') || /^(?:[\\/]|[a-z]:)/i.test(name))
    return reading.expected('a path inside graphql/', name)
  return segments.filter((segment) => segment !== '.' && segment !== '').join('/')
})

const options = object<MockDataOptions>({
  schema: schemaName,
  sdl: strictText,
  seed: integer,
  overrides: jsonObject,
  string: textOptions,
  id: textOptions,
  int: inOrder(object<Bounds>({ min: integer, max: integer }), 'min', 'max'),
  float: inOrder(
    object<Bounds & { scale?: number }>({ min: floatBound, max: floatBound, scale: between(integer, 0, MAX_SCALE) }),
    'min',
    'max',
  ),
  boolean: object({ value: flag }),
  list: object({ size: between(integer, 0, MAX_LIST_SIZE) }),
}).refine((read, reading) =>
  read.schema !== undefined && read.sdl !== undefined ? reading.refuse('give either `schema` or `sdl`', 'sdl') : read,
)

// Lenient, because other transformers and templates take their parameters from the same object.
const parameters = object<{ graphql?: MockDataOptions; schema?: string }>(
  { graphql: options, schema: schemaName },
  { lenient: true },
)

/** The options in a stub's `transformerParameters`. Throws `InvalidInputError`. */
export function readOptions(transformerParameters: JsonObject): ReadOptions {
  const { graphql, schema } = parameters.parse(transformerParameters)
  return { schema, ...graphql } as ReadOptions
}
