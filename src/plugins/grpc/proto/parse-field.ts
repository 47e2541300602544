import { create } from '@bufbuild/protobuf'
import {
  type DescriptorProto,
  DescriptorProtoSchema,
  type FieldDescriptorProto,
  FieldDescriptorProtoSchema,
  FieldOptionsSchema,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from '@bufbuild/protobuf/wkt'
import { takeOptionList } from './options.ts'
import { type Parsing, placed } from './parsing.ts'
import { FIELD_NUMBERS, parseNumber } from './ranges.ts'
import type { Tokens } from './tokens.ts'

/** Where a field is declared, and what it may need of that place. */
export interface FieldSite {
  kind: 'message' | 'oneof' | 'extend'
  /** Takes the type that a map or a group brings with it. */
  types: DescriptorProto[]
  parseGroupBody(group: DescriptorProto): void
}

const LABELS = new Map([
  ['optional', Label.OPTIONAL],
  ['required', Label.REQUIRED],
  ['repeated', Label.REPEATED],
])
const MAP_KEY = /^(?:[su]?int(?:32|64)|s?fixed(?:32|64)|bool|string)$/

export const SCALAR_TYPES: ReadonlyMap<string, Type> = new Map(
  'double float int32 int64 uint32 uint64 sint32 sint64 fixed32 fixed64 sfixed32 sfixed64 bool string bytes'
    .split(' ')
    .map((name) => [name, Type[name.toUpperCase() as keyof typeof Type]]),
)

/** A field, a map or a group. */
export function parseField(parsing: Parsing, site: FieldSite): FieldDescriptorProto {
  const { tokens, syntax } = parsing
  const field = placed(parsing, tokens.offset, create(FieldDescriptorProtoSchema))
  if (tokens.peek().text === 'map' && tokens.peek(1).text === '<') return parseMap(parsing, site, field)

  const label = parseLabel(parsing, site)
  field.label = label ?? Label.OPTIONAL
  if (syntax === 'proto3' && label === Label.OPTIONAL) field.proto3Optional = true
  if (tokens.peek().text === 'map' && tokens.peek(1).text === '<') tokens.fail('a map takes no label')
  if (syntax === 'proto2' && tokens.take('group')) return parseGroup(parsing, site, field)
  Object.assign(field, typeNamed(tokens.dottedName('a type')))
  parseNameAndNumber(parsing, field)
  tokens.expect(';')
  return field
}

/** `unit_price` is `unitPrice` in JSON. */
export function jsonNameOf(name: string): string {
  return name.replace(/_+(.?)/g, (_, letter: string) => letter.toUpperCase())
}

function parseLabel({ tokens, syntax }: Parsing, { kind }: FieldSite): Label | undefined {
  const { text } = tokens.peek()
  const label = LABELS.get(text)
  if (label === undefined) {
    if (syntax !== 'proto2' || kind === 'oneof') return undefined
    tokens.unexpected('`optional`, `required` or `repeated` (a file without `syntax = "proto3";` is proto2)')
  }
  if (kind === 'oneof') tokens.fail(`a field of a oneof cannot be \`${text}\``)
  if (syntax === 'proto3' && label === Label.REQUIRED) tokens.fail('proto3 has no `required`')
  if (syntax === 'editions' && label !== Label.REPEATED) {
    tokens.fail(`editions have no \`${text}\`; use the option \`features.field_presence\``)
  }
  tokens.next()
  return label
}

function parseMap(parsing: Parsing, site: FieldSite, field: FieldDescriptorProto): FieldDescriptorProto {
  const { tokens } = parsing
  const { offset } = tokens
  if (site.kind !== 'message') tokens.fail(`\`${site.kind}\` cannot hold a map`)
  tokens.next()
  tokens.expect('<')
  if (!MAP_KEY.test(tokens.peek().text)) tokens.unexpected('an integer type, `bool` or `string` as the key of the map')
  const keyType = tokens.next().text
  tokens.expect(',')
  const valueType = tokens.dottedName('a type')
  tokens.expect('>')
  parseNameAndNumber(parsing, field)
  tokens.expect(';')

  const part = (name: string, number: number, type: string): FieldDescriptorProto =>
    placed(
      parsing,
      offset,
      create(FieldDescriptorProtoSchema, { name, number, label: Label.OPTIONAL, ...typeNamed(type) }),
    )
  const entry = create(DescriptorProtoSchema, {
    name: `${jsonNameOf(`_${field.name}`)}Entry`,
    field: [part('key', 1, keyType), part('value', 2, valueType)],
    options: { mapEntry: true },
  })
  site.types.push(placed(parsing, offset, entry))
  return Object.assign(field, { label: Label.REPEATED, typeName: entry.name })
}

function parseGroup(parsing: Parsing, site: FieldSite, field: FieldDescriptorProto): FieldDescriptorProto {
  const { offset } = parsing.tokens
  parseNameAndNumber(parsing, field)
  const group = placed(parsing, offset, create(DescriptorProtoSchema, { name: field.name }))
  site.types.push(group)
  site.parseGroupBody(group)
  return Object.assign(field, { name: group.name.toLowerCase(), type: Type.GROUP, typeName: group.name })
}

function typeNamed(name: string): { type: Type } | { typeName: string } {
  const type = SCALAR_TYPES.get(name)
  return type === undefined ? { typeName: name } : { type }
}

function parseNameAndNumber(parsing: Parsing, field: FieldDescriptorProto): void {
  const { tokens } = parsing
  field.name = tokens.word('the name of the field')
  tokens.expect('=')
  field.number = parseNumber(tokens, FIELD_NUMBERS)
  // These two are written as options, but belong to the field itself.
  takeOptionList(parsing, { owner: field, type: FieldOptionsSchema }, () => {
    const { text } = tokens.peek()
    if (text !== 'json_name' && text !== 'default') return false
    if (text === 'default' && parsing.syntax === 'proto3') tokens.fail('proto3 has no `default`')
    tokens.next()
    tokens.expect('=')
    if (text === 'default') field.defaultValue = parseDefault(tokens, field)
    else field.jsonName = tokens.bytes('a name').toString()
    return true
  })
}

/** A default value, spelled as descriptors spell it. */
function parseDefault(tokens: Tokens, { type, typeName }: FieldDescriptorProto): string {
  if (typeName) return tokens.word('the name of a value')
  if (type === Type.BOOL)
    return /^(?:true|false)$/.test(tokens.peek().text) ? tokens.next().text : tokens.unexpected('`true` or `false`')
  if (type === Type.STRING) return tokens.bytes('a text').toString()
  if (type === Type.BYTES) {
    const inOctal = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`
    return tokens
      .bytes('a text')
      .toString('latin1')
      .replace(/[^ -~]|["'\\]/g, inOctal)
  }
  if (type !== Type.FLOAT && type !== Type.DOUBLE) return String(tokens.integer('an integer'))
  const sign = tokens.take('-') ? '-' : ''
  const { kind, text } = tokens.peek()
  const isNamed = text === 'inf' || text === 'nan'
  if (!isNamed && (kind !== 'number' || Number.isNaN(Number(text)))) tokens.unexpected('a number')
  tokens.next()
  return sign + (isNamed ? text : Number(text))
}
