import {
  type DescMessage,
  type DescOneof,
  fromJson,
  type Message,
  type JsonValue as PlainJson,
  type Registry,
  ScalarType,
} from '@bufbuild/protobuf'
import { printJson } from '../../../dialects/json/print.ts'
import { entriesOf, isJsonNumber, isJsonObject, type JsonObject, type JsonValue } from '../../../dialects/json/value.ts'
import { messageOf } from '../../../model/errors.ts'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import { type Field, packedType, shapeOf } from './shapes.ts'

interface Reading {
  registry: Registry
  /** Try each field on its own, to find the one that the library refuses. */
  isSearch: boolean
}

const MAX_SHOWN = 100
const LONGS = new Set([ScalarType.INT64, ScalarType.UINT64, ScalarType.SINT64, ScalarType.FIXED64, ScalarType.SFIXED64])

/** The message that JSON stands for. Throws an error that names the field at fault, starting from `path`. */
export function readMessage(type: DescMessage, json: JsonValue, registry: Registry, path = ''): Message {
  const plain = tidy(type, json, path, { registry, isSearch: false })
  try {
    return fromJson(type, plain, { registry })
  } catch (error) {
    tidy(type, json, path, { registry, isSearch: true })
    const isWholly = shapeOf(type) !== 'fields' || !isJsonObject(json)
    throw new Error(isWholly ? `${path || 'it'} cannot be ${shown(json)}` : messageOf(error))
  }
}

/** Turns what protobuf-java accepts, and our lossless numbers, into the strict JSON that the library wants. */
function tidy(type: DescMessage, json: JsonValue, path: string, reading: Reading): PlainJson {
  const shape = shapeOf(type)
  if (shape === 'wrapper') return tidyScalar(type.fields[0] as Field, json)
  if (shape === 'fields' && isJsonObject(json)) return tidyFields(type, json, path, reading)
  return shape === 'any' && isJsonObject(json) ? tidyAny(json, path, reading) : withPlainNumbers(json)
}

function tidyFields(type: DescMessage, json: JsonObject, path: string, reading: Reading): Record<string, PlainJson> {
  const chosen = new Map<DescOneof, string>()
  const members = entriesOf(json).map(([key, value]) => {
    const at = within(path, key)
    const field = fieldFor(type, key, reading.registry)
    if (!field) {
      const known = type.fields.map(({ jsonName }) => jsonName)
      throw new Error(`\`${at}\` is not a field of ${type.typeName}${didYouMean(key, known)}`)
    }
    if (field.oneof && value !== null) {
      const rival = chosen.get(field.oneof)
      if (rival)
        throw new Error(`\`${at}\` cannot stand beside \`${rival}\`; the oneof \`${field.oneof.name}\` takes one`)
      chosen.set(field.oneof, at)
    }
    const plain = tidyField(field, value, at, reading)
    if (reading.isSearch && !fits(type, { [key]: plain }, reading)) {
      throw new Error(`\`${at}\` cannot be ${shown(value)}; it is ${describe(field)}`)
    }
    return [key, plain]
  })
  return Object.fromEntries(members)
}

/** The field that a key names: by its JSON name, by its own, or as `[an.extension]`. */
function fieldFor(type: DescMessage, key: string, registry: Registry): Field | undefined {
  const field = type.fields.find(({ jsonName }) => jsonName === key) ?? type.fields.find(({ name }) => name === key)
  if (field || !key.startsWith('[')) return field
  const extension = registry.getExtension(key.slice(1, -1))
  return extension?.extendee.typeName === type.typeName ? extension : undefined
}

function tidyField(field: Field, json: JsonValue, path: string, reading: Reading): PlainJson {
  const tidyItem = (item: JsonValue, at: string): PlainJson =>
    field.message ? tidy(field.message, item, at, reading) : tidyScalar(field, item)
  if (field.fieldKind !== 'list' && field.fieldKind !== 'map') return tidyItem(json, path)
  if (field.fieldKind === 'list' && Array.isArray(json)) return json.map((item, at) => tidyItem(item, `${path}[${at}]`))
  if (!isJsonObject(json) || field.fieldKind === 'list') return withPlainNumbers(json)
  return Object.fromEntries(entriesOf(json).map(([key, item]) => [key, tidyItem(item, within(path, key))]))
}

function tidyAny(json: JsonObject, path: string, reading: Reading): PlainJson {
  if (Object.keys(json).length === 0) return {}
  const { '@type': url, ...members } = json
  const type = typeof url === 'string' ? packedType(url, reading.registry) : undefined
  if (!type) {
    const found = url === undefined ? 'is missing' : `is ${shown(url)}, which is not a loaded type`
    throw new Error(`\`${within(path, '@type')}\` ${found}`)
  }
  const content =
    shapeOf(type) === 'fields'
      ? tidyFields(type, members, path, reading)
      : { value: tidy(type, members.value ?? null, within(path, 'value'), reading) }
  return { '@type': url as string, ...content }
}

// Templates put quotes around numbers and booleans, and leave them off text, and protobuf-java lets them.
function tidyScalar({ scalar, enum: enumType }: Field, given: JsonValue): PlainJson {
  // It also takes a list of one, which is what a JSONPath filter gives.
  const json = Array.isArray(given) && given.length === 1 ? (given[0] as JsonValue) : given
  if (scalar === ScalarType.STRING && (isJsonNumber(json) || typeof json === 'boolean')) return String(json)
  if (scalar === ScalarType.BOOL && (json === 'true' || json === 'false')) return json === 'true'
  if (enumType && typeof json === 'string' && /^-?\d+$/.test(json)) return Number(json)
  if (scalar === undefined || !LONGS.has(scalar) || !(isJsonNumber(json) || typeof json === 'string')) {
    return withPlainNumbers(json)
  }
  const text = String(json).replace(/(?<=^-?\d+)\.0+$/, '')
  return /^-?[\d.]+e[-+]?\d+$/i.test(text) ? Number(text) : text
}

function withPlainNumbers(json: JsonValue): PlainJson {
  if (Array.isArray(json)) return json.map(withPlainNumbers)
  if (isJsonObject(json)) return Object.fromEntries(entriesOf(json).map(([key, item]) => [key, withPlainNumbers(item)]))
  return isJsonNumber(json) ? Number(json) : json
}

function fits(type: DescMessage, json: PlainJson, { registry }: Reading): boolean {
  try {
    fromJson(type, json, { registry })
    return true
  } catch {
    return false
  }
}

function describe(field: Field): string {
  const scalarName = (type: ScalarType): string => ScalarType[type].toLowerCase()
  const values = field.enum ? ` (${field.enum.values.map(({ name }) => name).join(', ')})` : ''
  const type = ((field.message ?? field.enum)?.typeName ?? scalarName(field.scalar as ScalarType)) + values
  if (field.fieldKind === 'map') return `a map from ${scalarName(field.mapKey)} to ${type}`
  return field.fieldKind === 'list' ? `a list of ${type}` : `of the type ${type}`
}

function within(path: string, key: string): string {
  return path === '' ? key : `${path}.${key}`
}

function shown(json: JsonValue): string {
  const text = printJson(json)
  return text.length > MAX_SHOWN ? `${text.slice(0, MAX_SHOWN)}…` : text
}
