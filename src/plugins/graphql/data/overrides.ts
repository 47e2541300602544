import {
  type GraphQLCompositeType,
  GraphQLError,
  type GraphQLField,
  type GraphQLLeafType,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLSchema,
  getNullableType,
  isEnumType,
  isInterfaceType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  isSpecifiedScalarType,
} from 'graphql'
import {
  entriesOf,
  isJsonNumber,
  isJsonObject,
  type JsonObject,
  type JsonValue,
  keysOf,
  memberOf,
} from '../../../dialects/json/value.ts'
import { InvalidInputError } from '../../../model/errors.ts'
import { readItems } from '../../../model/read/collections.ts'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import { excerpt, Reading } from '../../../model/read/reading.ts'

/** A value that is not left to chance. It has been checked against its type. */
export type Pin = { json: JsonValue } | { items: Pin[] } | { candidates: PinnedObject[] }

/** One of the types that an object could be, with the fields that are pinned if it is. */
export interface PinnedObject {
  type: GraphQLObjectType
  fields: ReadonlyMap<string, Pin>
}

/** By `Type.field` of an object type, or by the name of a scalar or enum. */
export type Overrides = ReadonlyMap<string, Pin>

type Field = GraphQLField<unknown, unknown>

/** Checks the `overrides` option against a schema. Throws `InvalidInputError`. */
export function compileOverrides(schema: GraphQLSchema, overrides: JsonObject): Overrides {
  const pins = new Map<string, Pin>()
  const reading = new Reading()

  function add(key: string, value: JsonValue): void {
    const [typeName = '', fieldName] = key.split(/\.(.*)/s)
    const type = schema.getType(typeName)
    if (!type) {
      reading.refuse(
        `the schema has no type \`${excerpt(typeName)}\`${didYouMean(typeName, Object.keys(schema.getTypeMap()))}`,
      )
    } else if (fieldName === undefined && isLeafType(type)) {
      const pin = readLeaf(type, value, reading)
      if (pin) pins.set(key, pin)
    } else if (fieldName === undefined || !(isObjectType(type) || isInterfaceType(type))) {
      reading.refuse('name a field of an object or interface, as in `User.name`, or a scalar or enum')
    } else if (fieldOf(type, fieldName, reading)) {
      for (const owner of possibleTypes(schema, type)) {
        const ownKey = `${owner.name}.${fieldName}`
        // A type's own override wins over that of its interface.
        if (owner !== type && Object.hasOwn(overrides, ownKey)) continue
        const pin = readPin(schema, (owner.getFields()[fieldName] as Field).type, value, reading)
        if (!pin) return
        pins.set(ownKey, pin)
      }
    }
  }

  for (const [key, value] of entriesOf(overrides)) reading.enter(key, value, () => add(key, value))
  if (reading.problems.length > 0) throw new InvalidInputError(reading.problems)
  return pins
}

export function possibleTypes(schema: GraphQLSchema, type: GraphQLCompositeType): readonly GraphQLObjectType[] {
  return isObjectType(type) ? [type] : schema.getPossibleTypes(type)
}

/** A value as a field of this type would send it, or undefined if it is not of that type. */
export function serialise(type: GraphQLLeafType, value: JsonValue): JsonValue | undefined {
  if (!isEnumType(type) && !isSpecifiedScalarType(type)) return value
  if (isJsonNumber(value) && (type.name === 'ID' || type.name === 'String')) return String(value)
  try {
    return type.serialize(isJsonNumber(value) ? Number(value) : value) as JsonValue
  } catch (error) {
    if (error instanceof GraphQLError) return undefined
    throw error
  }
}

function readPin(
  schema: GraphQLSchema,
  declared: GraphQLOutputType,
  value: JsonValue,
  reading: Reading,
): Pin | undefined {
  if (value === null)
    return isNonNullType(declared) ? reading.expected(`a value of type ${declared}`, value) : { json: null }
  const type = getNullableType(declared)
  if (isLeafType(type)) return readLeaf(type, value, reading)
  if (isListType(type)) {
    if (!Array.isArray(value)) return reading.expected(`a list of type ${declared}`, value)
    const items = readItems(value, reading, (item) => readPin(schema, type.ofType, item as JsonValue, reading))
    return items && { items }
  }
  if (!isJsonObject(value)) return reading.expected(`an object of type ${declared}`, value)
  return readObject(schema, type as GraphQLCompositeType, value, reading)
}

function readLeaf(type: GraphQLLeafType, value: JsonValue, reading: Reading): Pin | undefined {
  const json = value === null ? undefined : serialise(type, value)
  if (json !== undefined) return { json }
  const members = isEnumType(type)
    ? `; use one of ${type
        .getValues()
        .map(({ name }) => name)
        .join(', ')}`
    : ''
  return reading.expected(`a value of type ${type}`, value, members)
}

/** Without a `__typename`, it may be of any type that has its fields. */
function readObject(
  schema: GraphQLSchema,
  type: GraphQLCompositeType,
  value: JsonObject,
  reading: Reading,
): Pin | undefined {
  const typename = memberOf(value, '__typename')
  const names = keysOf(value).filter((name) => name !== '__typename')
  const all = possibleTypes(schema, type)
  const named = all.filter(({ name }) => typename === undefined || name === typename)
  const fitting = named.length === 1 ? named : named.filter((each) => names.every((name) => name in each.getFields()))
  if (fitting.length === 0) {
    const cause = typename === undefined ? `no type of ${type} has all these fields` : `this is not a type of ${type}`
    const choices = all.map(({ name }) => name).join(', ')
    return reading.refuse(`${cause}; its types are ${choices}`, typename === undefined ? undefined : '__typename')
  }

  const problemsBefore = reading.problems.length
  const candidates: PinnedObject[] = []
  // Where the types agree on a field it is read once, or nested objects would multiply the work.
  const byFieldType = new Map<string, Pin | undefined>()
  for (const candidate of fitting) {
    const fields = new Map<string, Pin>()
    for (const name of names) {
      const member = value[name] as JsonValue
      const pin = reading.enter(name, member, () => {
        const field = fieldOf(candidate, name, reading)
        const key = `${name}: ${field?.type}`
        if (field && !byFieldType.has(key)) byFieldType.set(key, readPin(schema, field.type, member, reading))
        return byFieldType.get(key)
      })
      if (pin) fields.set(name, pin)
    }
    if (reading.problems.length > problemsBefore) return undefined
    candidates.push({ type: candidate, fields })
  }
  return { candidates }
}

function fieldOf(
  type: { name: string; getFields(): Record<string, Field> },
  name: string,
  reading: Reading,
): Field | undefined {
  const fields = type.getFields()
  return (
    fields[name] ??
    reading.refuse(`${type.name} has no field \`${excerpt(name)}\`${didYouMean(name, Object.keys(fields))}`)
  )
}
