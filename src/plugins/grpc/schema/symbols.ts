import type {
  DescriptorProto,
  EnumDescriptorProto,
  FieldDescriptorProto,
  MethodDescriptorProto,
} from '@bufbuild/protobuf/wkt'
import type { Findings, SchemaFile } from './schema-file.ts'

type Declared =
  | { kind: 'message'; proto: DescriptorProto }
  | { kind: 'enum'; proto: EnumDescriptorProto }
  | { kind: 'field' | 'extension'; proto: FieldDescriptorProto }
  | { kind: 'method'; proto: MethodDescriptorProto }
  | { kind: 'service' | 'oneof' | 'value'; proto: { name: string } }

/** Anything that has a name. `scope` is the full name of the package, message or service around it. */
export type Declaration = Declared & { file: SchemaFile; scope: string; fullName: string }

/** Every declaration of a schema, by its full name. */
export class Symbols {
  readonly #byName = new Map<string, Declaration>()

  /** Gives the file's declarations. A name that is taken is an error. */
  add(file: SchemaFile, { errors }: Findings): Declaration[] {
    const declarations = declarationsOf(file)
    for (const declaration of declarations) {
      const { fullName, kind, proto } = declaration
      const first = this.#byName.get(fullName)
      if (!first) this.#byName.set(fullName, declaration)
      else {
        const { file: where, line } = first.file.problem(first.proto, '')
        const note = kind === 'value' && first.kind === 'value' ? '; the enums of one scope share their names' : ''
        errors.push(
          file.problem(proto, `\`${fullName}\` is already declared in ${where}${line ? `:${line}` : ''}${note}`),
        )
      }
    }
    return declarations
  }

  get(fullName: string): Declaration | undefined {
    return this.#byName.get(fullName)
  }

  /** What a name may mean where it is written, innermost first. */
  meaningsOf(name: string, scope: string, kinds: Declared['kind'][]): Declaration[] {
    const parts = scope.split('.')
    const fullNames = name.startsWith('.')
      ? [name.slice(1)]
      : [...parts.map((_, dropped) => qualify(parts.slice(0, parts.length - dropped).join('.'), name)), name]
    return fullNames.flatMap((fullName) => this.get(fullName) ?? []).filter(({ kind }) => kinds.includes(kind))
  }

  ofKinds(kinds: Declared['kind'][]): Declaration[] {
    return [...this.#byName.values()].filter(({ kind }) => kinds.includes(kind))
  }
}

export function qualify(scope: string, name: string): string {
  return scope === '' || name === '' ? scope + name : `${scope}.${name}`
}

function declarationsOf(file: SchemaFile): Declaration[] {
  const all: Declaration[] = []
  const declare = (scope: string, declared: Declared): string => {
    const fullName = qualify(scope, declared.proto.name)
    all.push({ ...declared, file, scope, fullName })
    return fullName
  }
  const visit = (
    scope: string,
    messages: DescriptorProto[],
    { enumType, extension }: Pick<DescriptorProto, 'enumType' | 'extension'>,
  ): void => {
    for (const message of messages) {
      const name = declare(scope, { kind: 'message', proto: message })
      for (const proto of message.field) declare(name, { kind: 'field', proto })
      for (const proto of message.oneofDecl) declare(name, { kind: 'oneof', proto })
      visit(name, message.nestedType, message)
    }
    for (const declared of enumType) {
      declare(scope, { kind: 'enum', proto: declared })
      for (const proto of declared.value) declare(scope, { kind: 'value', proto })
    }
    for (const proto of extension) declare(scope, { kind: 'extension', proto })
  }

  visit(file.proto.package, file.proto.messageType, file.proto)
  for (const service of file.proto.service) {
    const name = declare(file.proto.package, { kind: 'service', proto: service })
    for (const proto of service.method) declare(name, { kind: 'method', proto })
  }
  return all
}
