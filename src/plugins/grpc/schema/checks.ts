import type { DescriptorProto, EnumDescriptorProto, FieldDescriptorProto } from '@bufbuild/protobuf/wkt'
import type { FileProblem } from '../../../model/errors.ts'
import type { Declaration, Symbols } from './symbols.ts'

type Complaint = [at: object, message: string]

/** What a compiler would refuse in a declaration that has been parsed and resolved. */
export function checkDeclaration(declaration: Declaration, symbols: Symbols): FileProblem[] {
  return [...complaintsAbout(declaration, symbols)].map((complaint) => declaration.file.problem(...complaint))
}

function* complaintsAbout({ kind, proto, file }: Declaration, symbols: Symbols): Generator<Complaint> {
  const isProto3 = file.proto.syntax === 'proto3'
  if (kind === 'message') yield* aboutMessage(proto, isProto3)
  if (kind === 'enum') yield* aboutEnum(proto, isProto3)
  if (kind === 'extension') yield* aboutExtension(proto, symbols)
}

function* aboutMessage(message: DescriptorProto, isProto3: boolean): Generator<Complaint> {
  const { field: fields, reservedName, reservedRange, extensionRange } = message
  yield* repeats(fields, ({ number }) => `the number ${number}`)
  if (isProto3) yield* repeats(fields, ({ jsonName }) => `the JSON name \`${jsonName}\``)
  for (const field of fields) {
    const { name, number } = field
    if (reservedName.includes(name)) yield [field, `the name \`${name}\` is reserved`]
    if (covers([...reservedRange, ...extensionRange], number)) yield [field, `the number ${number} is reserved`]
    if (covers([{ start: 19_000, end: 20_000 }], number)) yield [field, 'protobuf keeps 19000 to 19999 for itself']
  }
}

function* aboutEnum(declared: EnumDescriptorProto, isProto3: boolean): Generator<Complaint> {
  const { value: values, reservedName, reservedRange, options } = declared
  const [first] = values
  if (!first) yield [declared, `the enum \`${declared.name}\` needs a value`]
  else if (isProto3 && first.number !== 0) yield [first, 'in proto3, the first value of an enum must be 0']
  if (!options?.allowAlias) yield* repeats(values, ({ number }) => `the number ${number}`)
  for (const value of values) {
    const { name, number } = value
    if (reservedName.includes(name)) yield [value, `the name \`${name}\` is reserved`]
    if (reservedRange.some(({ start, end }) => number >= start && number <= end)) {
      yield [value, `the number ${number} is reserved`]
    }
  }
}

function* aboutExtension(field: FieldDescriptorProto, symbols: Symbols): Generator<Complaint> {
  const extended = symbols.get(field.extendee.slice(1))
  if (extended?.kind !== 'message' || covers(extended.proto.extensionRange, field.number)) return
  yield [field, `\`${extended.fullName}\` leaves no room for an extension with the number ${field.number}`]
}

function* repeats<T extends { name: string }>(members: T[], traitOf: (member: T) => string): Generator<Complaint> {
  const holders = new Map<string, T>()
  for (const member of members) {
    const trait = traitOf(member)
    const holder = holders.get(trait)
    if (holder) yield [member, `\`${member.name}\` has ${trait}, which \`${holder.name}\` has already`]
    else holders.set(trait, member)
  }
}

function covers(ranges: { start: number; end: number }[], number: number): boolean {
  return ranges.some(({ start, end }) => number >= start && number < end)
}
