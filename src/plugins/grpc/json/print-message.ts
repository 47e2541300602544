import {
  type DescMessage,
  type JsonObject,
  type JsonValue,
  type Message,
  type Registry,
  ScalarType,
  toJson,
} from '@bufbuild/protobuf'
import { printJavaDouble } from '../../../dialects/java-double.ts'
import { type Field, fieldFor, packedType, shapeOf } from './shapes.ts'

const STEP = '  '

/** Canonical JSON, laid out as protobuf-java does it, since text matchers and recordings from WireMock depend on that. */
export function printMessage(type: DescMessage, message: Message, registry: Registry): string {
  return printAs(type, toJson(type, message, { registry }), registry, '')
}

function printAs(type: DescMessage, json: JsonValue, registry: Registry, indent: string): string {
  switch (shapeOf(type)) {
    case 'fields':
      return braces(membersOf(type, json as JsonObject, registry, indent + STEP), indent)
    case 'any':
      return printAny(json as JsonObject, registry, indent)
    case 'wrapper':
      return printScalar(type.fields[0]?.scalar, json)
    case 'free':
      return printFree(json, indent)
    case 'text':
      return JSON.stringify(json)
  }
}

function membersOf(type: DescMessage, json: JsonObject, registry: Registry, indent: string): string[] {
  return Object.entries(json).map(
    ([key, value]) =>
      `${JSON.stringify(key)}: ${printField(fieldFor(type, key, registry) as Field, value, registry, indent)}`,
  )
}

function printField(field: Field, json: JsonValue, registry: Registry, indent: string): string {
  const printItem = (item: JsonValue, at: string): string =>
    field.message ? printAs(field.message, item, registry, at) : printScalar(field.scalar, item)
  if (field.fieldKind === 'list') return printList(json as JsonValue[], printItem, indent)
  return field.fieldKind === 'map' ? printMap(json as JsonObject, printItem, indent) : printItem(json, indent)
}

function printAny({ '@type': url, ...json }: JsonObject, registry: Registry, indent: string): string {
  if (typeof url !== 'string') return '{}'
  const type = packedType(url, registry) as DescMessage
  const members =
    shapeOf(type) === 'fields'
      ? membersOf(type, json, registry, indent + STEP)
      : [`"value": ${printAs(type, json.value as JsonValue, registry, indent + STEP)}`]
  return braces([`"@type": ${printString(url)}`, ...members], indent)
}

function printFree(json: JsonValue, indent: string): string {
  if (Array.isArray(json)) return printList(json, printFree, indent)
  if (typeof json === 'object' && json !== null) return printMap(json, printFree, indent)
  return printScalar(typeof json === 'string' ? ScalarType.STRING : ScalarType.DOUBLE, json)
}

type PrintItem = (item: JsonValue, indent: string) => string

function printList(items: JsonValue[], printItem: PrintItem, indent: string): string {
  return `[${items.map((item) => printItem(item, indent)).join(', ')}]`
}

function printMap(json: JsonObject, printItem: PrintItem, indent: string): string {
  const members = Object.entries(json).map(([key, item]) => `${printString(key)}: ${printItem(item, indent + STEP)}`)
  return braces(members, indent)
}

function braces(members: string[], indent: string): string {
  const inner = `\n${indent}${STEP}`
  return `{${members.length > 0 ? inner : ''}${members.join(`,${inner}`)}\n${indent}}`
}

function printScalar(type: ScalarType | undefined, json: JsonValue): string {
  if (type === ScalarType.STRING) return printString(json as string)
  if (typeof json === 'number' && type === ScalarType.DOUBLE) return printJavaDouble(json)
  if (typeof json === 'number' && type === ScalarType.FLOAT) return printJavaDouble(shortestForFloat(json))
  return JSON.stringify(json)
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
