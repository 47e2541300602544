import { create } from '@bufbuild/protobuf'
import {
  type EnumDescriptorProto,
  EnumDescriptorProto_EnumReservedRangeSchema,
  EnumDescriptorProtoSchema,
  EnumOptionsSchema,
  type EnumValueDescriptorProto,
  EnumValueDescriptorProtoSchema,
  EnumValueOptionsSchema,
} from '@bufbuild/protobuf/wkt'
import { takeOption, takeOptionList } from './options.ts'
import { type Parsing, placed } from './parsing.ts'
import { ENUM_NUMBERS, parseNumber, parseReserved } from './ranges.ts'

/** What follows `enum`. */
export function parseEnum(parsing: Parsing): EnumDescriptorProto {
  const { tokens } = parsing
  const { offset } = tokens
  const declared = placed(parsing, offset, create(EnumDescriptorProtoSchema, { name: tokens.word('a name') }))
  tokens.block(() => {
    if (takeOption(parsing, { owner: declared, type: EnumOptionsSchema })) return
    if (tokens.take('reserved')) {
      const { names, ranges } = parseReserved(parsing, ENUM_NUMBERS)
      declared.reservedName.push(...names)
      declared.reservedRange.push(...ranges.map((range) => create(EnumDescriptorProto_EnumReservedRangeSchema, range)))
    } else declared.value.push(parseValue(parsing))
  })
  return declared
}

function parseValue(parsing: Parsing): EnumValueDescriptorProto {
  const { tokens } = parsing
  const { offset } = tokens
  const name = tokens.word('the name of a value')
  tokens.expect('=')
  const value = create(EnumValueDescriptorProtoSchema, { name, number: parseNumber(tokens, ENUM_NUMBERS) })
  takeOptionList(parsing, { owner: value, type: EnumValueOptionsSchema })
  tokens.expect(';')
  return placed(parsing, offset, value)
}
