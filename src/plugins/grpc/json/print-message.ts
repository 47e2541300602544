import {
  type DescMessage,
  fromBinary,
  getExtension,
  isMessage,
  type JsonValue,
  type Message,
  type Registry,
  ScalarType,
  toJson,
} from '@bufbuild/protobuf'
import { isReflectMessage, type ReflectMap, reflect } from '@bufbuild/protobuf/reflect'
import { type Any, FeatureSet_FieldPresence } from '@bufbuild/protobuf/wkt'
import { printJavaDouble } from '../../../dialects/java-double.ts'
import { toBase64 } from '../../../dsl/value-patterns.ts'
import { type Field, packedType, shapeOf } from './shapes.ts'

const STEP = '  '
// The decoder's own limit starts afresh within each `Any`.
const MAX_INDENT = 100 * STEP.length

/** Canonical JSON, laid out as protobuf-java does it, since text matchers and recordings from WireMock depend on that. */
export function printMessage(type: DescMessage, message: Message, registry: Registry, indent = ''): string {
  switch (shapeOf(type)) {
    case 'fields':
      return braces(membersOf(type, message, registry, indent + STEP), indent)
    case 'any':
      return printAny(message as Any, registry, indent)
    case 'wrapper':
      return printScalar(type.fields[0]?.scalar, (message as Message & { value: unknown }).value)
    case 'free':
      return printFree(toJson(type, message), indent)
    case 'text':
      return JSON.stringify(toJson(type, message))
  }
}

function membersOf(type: DescMessage, message: Message, registry: Registry, indent: string): string[] {
  const members: string[] = []
  const add = (field: Field, value: unknown): void => {
    members.push(`${JSON.stringify(field.jsonName)}: ${printField(field, value, registry, indent)}`)
  }
  const reflected = reflect(type, message, false)
  for (const field of reflected.sortedFields) {
    if (reflected.isSet(field)) add(field, reflected.get(field))
    else if (field.presence === FeatureSet_FieldPresence.LEGACY_REQUIRED)
      throw new Error(`the required ${field} is missing`)
  }
  for (const number of message.$unknown ? new Set(message.$unknown.map(({ no }) => no)) : []) {
    const extension = registry.getExtensionFor(type, number)
    if (extension) add(extension, getExtension(message, extension))
  }
  return members
}

function printField(field: Field, value: unknown, registry: Registry, indent: string): string {
  const print = (item: unknown, at: string): string => printItem(field, item, registry, at)
  if (field.fieldKind === 'list') return printList([...(value as Iterable<unknown>)], print, indent)
  return field.fieldKind === 'map' ? printMap([...(value as ReflectMap)], print, indent) : print(value, indent)
}

function printItem(
  { message, enum: enumType, scalar }: Field,
  item: unknown,
  registry: Registry,
  indent: string,
): string {
  if (enumType?.typeName === 'google.protobuf.NullValue') return 'null'
  if (enumType) return JSON.stringify(enumType.value[item as number]?.jsonName ?? item)
  if (!message) return printScalar(scalar, item)
  const inner = isReflectMessage(item) ? item.message : item
  if (isMessage(inner)) return printMessage(message, inner, registry, indent)
  // In an extension, the library unwraps wrappers and structs.
  return shapeOf(message) === 'free'
    ? printFree(inner as JsonValue, indent)
    : printScalar(message.fields[0]?.scalar, inner)
}

function printAny({ typeUrl, value }: Any, registry: Registry, indent: string): string {
  if (typeUrl === '') return '{}'
  const type = packedType(typeUrl, registry)
  if (!type) throw new Error(`it packs ${typeUrl}, which is not a loaded type`)
  if (indent.length > MAX_INDENT) throw new Error('its messages nest to a depth that is over the limit')
  const message = fromBinary(type, value)
  const members =
    shapeOf(type) === 'fields'
      ? membersOf(type, message, registry, indent + STEP)
      : [`"value": ${printMessage(type, message, registry, indent + STEP)}`]
  return braces([`"@type": ${printString(typeUrl)}`, ...members], indent)
}

function printFree(json: JsonValue, indent: string): string {
  if (Array.isArray(json)) return printList(json, printFree, indent)
  if (typeof json === 'object' && json !== null) return printMap(Object.entries(json), printFree, indent)
  return printScalar(typeof json === 'string' ? ScalarType.STRING : ScalarType.DOUBLE, json)
}

type Print<T> = (item: T, indent: string) => string

function printList<T>(items: T[], print: Print<T>, indent: string): string {
  return `[${items.map((item) => print(item, indent)).join(', ')}]`
}

function printMap<T>(entries: [unknown, T][], print: Print<T>, indent: string): string {
  const members = entries.map(([key, item]) => `${printString(String(key))}: ${print(item, indent + STEP)}`)
  return braces(members, indent)
}

function braces(members: string[], indent: string): string {
  const inner = `\n${indent}${STEP}`
  return `{${members.length > 0 ? inner : ''}${members.join(`,${inner}`)}\n${indent}}`
}

function printScalar(type: ScalarType | undefined, value: unknown): string {
  if (type === ScalarType.STRING) return printString(value as string)
  if (type === ScalarType.BYTES) return `"${toBase64(value as Uint8Array)}"`
  if (typeof value === 'boolean' || value === null) return String(value)
  // What is left is a number, and one that JSON has no room for goes in quotes.
  if (typeof value !== 'number' || !Number.isFinite(value)) return `"${value}"`
  if (type === ScalarType.FLOAT) return printJavaDouble(shortestForFloat(Math.fround(value)))
  return type === ScalarType.DOUBLE ? printJavaDouble(value) : String(value)
}

/** The float 0.1 is 0.10000000149011612 as a double, but 0.1 is enough to get it back. */
function shortestForFloat(float: number): number {
  for (let digits = 2; digits <= 9 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits))
    if (Math.fround(short) === float) return short
  }
  return float
}

function printString(text: string): string {
  return JSON.stringify(text).replace(
    /[<>&='\u2028\u2029]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  )
}
