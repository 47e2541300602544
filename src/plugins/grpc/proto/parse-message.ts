import { create } from '@bufbuild/protobuf'
import {
  type DescriptorProto,
  DescriptorProto_ExtensionRangeSchema,
  DescriptorProto_ReservedRangeSchema,
  DescriptorProtoSchema,
  type EnumDescriptorProto,
  ExtensionRangeOptionsSchema,
  type FieldDescriptorProto,
  MessageOptionsSchema,
  OneofDescriptorProtoSchema,
  OneofOptionsSchema,
  SymbolVisibility,
} from '@bufbuild/protobuf/wkt'
import { takeOption, takeOptionList } from './options.ts'
import { parseEnum } from './parse-enum.ts'
import { type FieldSite, parseField } from './parse-field.ts'
import { type Parsing, placed } from './parsing.ts'
import { FIELD_NUMBERS, parseRanges, parseReserved } from './ranges.ts'

/** The lists of a file or a message that take the declarations which both can hold. */
interface Container {
  messages: DescriptorProto[]
  enums: EnumDescriptorProto[]
  extensions: FieldDescriptorProto[]
}

const MAX_NESTING = 64
const VISIBILITIES = new Map([
  ['export', SymbolVisibility.VISIBILITY_EXPORT],
  ['local', SymbolVisibility.VISIBILITY_LOCAL],
])

/** Reads a message, an enum or an `extend` block, if one comes next. */
export function takeDeclaration(parsing: Parsing, { messages, enums, extensions }: Container): boolean {
  const { tokens, syntax } = parsing
  const isMarked = syntax === 'editions' && VISIBILITIES.has(tokens.peek().text) && tokens.peek(3).text === '{'
  const visibility = isMarked && { visibility: VISIBILITIES.get(tokens.next().text) }
  if (tokens.take('message')) {
    const message = placed(parsing, tokens.offset, create(DescriptorProtoSchema, { name: tokens.word('a name') }))
    messages.push(Object.assign(message, visibility))
    parseBody(parsing, message)
  } else if (tokens.take('enum')) enums.push(Object.assign(parseEnum(parsing), visibility))
  else if (tokens.take('extend')) {
    const extendee = tokens.dottedName('the name of a message')
    const site = siteOf(parsing, 'extend', messages)
    tokens.block(() => extensions.push(Object.assign(parseField(parsing, site), { extendee })))
  } else return false
  return true
}

function parseBody(parsing: Parsing, message: DescriptorProto): void {
  const { tokens, scope } = parsing
  if (scope.push(message.name) > MAX_NESTING)
    tokens.fail(`messages nest deeper than the limit of ${MAX_NESTING} levels`)
  const container = { messages: message.nestedType, enums: message.enumType, extensions: message.extension }
  tokens.block(() => {
    if (takeDeclaration(parsing, container) || takeOption(parsing, { owner: message, type: MessageOptionsSchema }))
      return
    if (tokens.take('oneof')) parseOneof(parsing, message)
    else if (tokens.take('reserved')) reserve(parsing, message)
    else if (tokens.take('extensions')) parseExtensionRanges(parsing, message)
    else message.field.push(parseField(parsing, siteOf(parsing, 'message', message.nestedType)))
  })
  scope.pop()
  addOneofsForOptionals(message)
}

function siteOf(parsing: Parsing, kind: FieldSite['kind'], types: DescriptorProto[]): FieldSite {
  return { kind, types, parseGroupBody: (group) => parseBody(parsing, group) }
}

function parseOneof(parsing: Parsing, message: DescriptorProto): void {
  const { tokens } = parsing
  const { offset } = tokens
  const oneof = placed(parsing, offset, create(OneofDescriptorProtoSchema, { name: tokens.word('a name') }))
  const oneofIndex = message.oneofDecl.push(oneof) - 1
  const fieldsBefore = message.field.length
  tokens.block(() => {
    if (takeOption(parsing, { owner: oneof, type: OneofOptionsSchema })) return
    message.field.push(Object.assign(parseField(parsing, siteOf(parsing, 'oneof', message.nestedType)), { oneofIndex }))
  })
  if (message.field.length === fieldsBefore) tokens.fail(`the oneof \`${oneof.name}\` needs a field`, offset)
}

// In a message's descriptor, a range stops short of its end.
function reserve(parsing: Parsing, message: DescriptorProto): void {
  const { names, ranges } = parseReserved(parsing, FIELD_NUMBERS)
  message.reservedName.push(...names)
  for (const { start, end } of ranges) {
    message.reservedRange.push(create(DescriptorProto_ReservedRangeSchema, { start, end: end + 1 }))
  }
}

function parseExtensionRanges(parsing: Parsing, { extensionRange }: DescriptorProto): void {
  for (const { start, end } of parseRanges(parsing.tokens, FIELD_NUMBERS)) {
    extensionRange.push(create(DescriptorProto_ExtensionRangeSchema, { start, end: end + 1 }))
  }
  takeOptionList(parsing, { owner: extensionRange.at(-1) as object, type: ExtensionRangeOptionsSchema })
  parsing.tokens.expect(';')
}

/** A descriptor gives each `optional` field of proto3 a oneof of its own, after the real ones. */
function addOneofsForOptionals({ field: fields, oneofDecl }: DescriptorProto): void {
  const taken = new Set([...fields, ...oneofDecl].map(({ name }) => name))
  for (const field of fields.filter(({ proto3Optional }) => proto3Optional)) {
    let name = field.name.startsWith('_') ? field.name : `_${field.name}`
    while (taken.has(name)) name = `X${name}`
    taken.add(name)
    field.oneofIndex = oneofDecl.push(create(OneofDescriptorProtoSchema, { name })) - 1
  }
}
