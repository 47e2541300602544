import { create } from '@bufbuild/protobuf'
import { FileDescriptorProtoSchema, FieldDescriptorProto_Type as Type } from '@bufbuild/protobuf/wkt'
import { didYouMean } from '../../../model/read/did-you-mean.ts'
import { jsonNameOf, SCALAR_TYPES } from '../proto/parse-field.ts'
import { visibleFrom } from './imports.ts'
import { type Findings, SchemaFile } from './schema-file.ts'
import type { Declaration, Symbols } from './symbols.ts'

type TypeKind = 'message' | 'enum'

/** Gives the types that a file's fields and methods refer to their full names. */
export function resolveTypes(
  file: SchemaFile,
  declarations: Declaration[],
  symbols: Symbols,
  findings: Findings,
): void {
  const visible = visibleFrom(file)

  function resolve(name: string, user: Declaration, kinds: TypeKind[]): Declaration | undefined {
    const meanings = symbols.meaningsOf(name, user.scope, kinds)
    const seen = meanings.find((meaning) => visible.has(meaning.file))
    if (seen) return seen
    if (file.source) {
      findings.errors.push(file.problem(user.proto, explainUnknown(name, user, kinds, symbols)))
      return undefined
    }
    // A compiled file's imports may have gone astray, among copies that were dropped and files that were left out.
    const type = meanings[0] ?? standIn(name, user, symbols, findings)
    file.imports.push({ file: type.file, isPublic: false, written: type.file.proto.name })
    visible.add(type.file)
    return type
  }

  for (const user of declarations) {
    const messageNamed = (name: string): string => `.${resolve(name, user, ['message'])?.fullName}`
    if (user.kind === 'method') {
      user.proto.inputType = messageNamed(user.proto.inputType)
      user.proto.outputType = messageNamed(user.proto.outputType)
    } else if (user.kind === 'field' || user.kind === 'extension') {
      const { proto: field } = user
      field.jsonName ||= jsonNameOf(field.name)
      if (field.extendee) field.extendee = messageNamed(field.extendee)
      const type = field.typeName ? resolve(field.typeName, user, ['message', 'enum']) : undefined
      if (!type) continue
      field.typeName = `.${type.fullName}`
      if (field.type !== Type.GROUP) field.type = type.kind === 'enum' ? Type.ENUM : Type.MESSAGE
    }
  }
}

function explainUnknown(name: string, { file, scope }: Declaration, kinds: TypeKind[], symbols: Symbols): string {
  const [other] = symbols.meaningsOf(name, scope, ['message', 'enum'])
  if (other?.kind === 'enum' && !kinds.includes('enum')) return `\`${name}\` is an enum, but a message is needed here`
  if (other) return `\`${name}\` is declared in another file; add \`import "${other.file.proto.name}";\``
  if (SCALAR_TYPES.has(name)) return `a message is needed here, not \`${name}\``

  const types = symbols.ofKinds(kinds)
  const known = name.includes('.')
    ? types.map(({ fullName }) => fullName)
    : [...SCALAR_TYPES.keys(), ...types.filter((type) => type.file.origin).map(({ proto }) => proto.name)]
  const elsewhere = types.find(({ proto }) => proto.name === name)
  const absent =
    file.absentImports.length > 0 ? `; it may be in a missing import: ${file.absentImports.join(', ')}` : ''
  const advice = elsewhere ? `; did you mean \`${elsewhere.fullName}\`?` : didYouMean(name, known)
  return `unknown type \`${name}\`${advice || absent}`
}

/** As in WireMock, a type that a descriptor set leaves out has no fields, and the rest of the set still works. */
function standIn(written: string, user: Declaration, symbols: Symbols, findings: Findings): Declaration {
  const fullName = written.replace(/^\./, '')
  const name = fullName.slice(fullName.lastIndexOf('.') + 1)
  const isEnum = 'typeName' in user.proto && user.proto.typeName === written && user.proto.type === Type.ENUM
  const proto = create(FileDescriptorProtoSchema, {
    name: `missing/${fullName}.proto`,
    package: fullName.slice(0, -name.length - 1),
    syntax: 'proto3',
    ...(isEnum
      ? { enumType: [{ name, value: [{ name: `${name}_UNKNOWN`, number: 0 }] }] }
      : { messageType: [{ name }] }),
  })
  const message = `the type \`${fullName}\` is missing and is taken to be empty; make the set with --include_imports`
  findings.warnings.push(user.file.problem(user.proto, message))
  return symbols.add(new SchemaFile(proto), findings)[0] as Declaration
}
