import { create } from '@bufbuild/protobuf'
import {
  Edition,
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
  FileOptionsSchema,
  type MethodDescriptorProto,
  MethodDescriptorProtoSchema,
  MethodOptionsSchema,
  type ServiceDescriptorProto,
  ServiceDescriptorProtoSchema,
  ServiceOptionsSchema,
} from '@bufbuild/protobuf/wkt'
import { takeOption } from './options.ts'
import { takeDeclaration } from './parse-message.ts'
import { type Parsing, placed, type Source } from './parsing.ts'
import { Tokens } from './tokens.ts'

const EDITIONS = new Map([
  ['2023', Edition.EDITION_2023],
  ['2024', Edition.EDITION_2024],
])

/** The descriptor of a .proto file, with the names of types as they are written. Throws `TextFileError`. */
export function parseProtoFile(name: string, text: string): { proto: FileDescriptorProto; source: Source } {
  const tokens = new Tokens(text)
  const proto = create(FileDescriptorProtoSchema, { name })
  const source: Source = { text, offsets: new Map(), customOptions: [] }
  const parsing: Parsing = { tokens, source, syntax: parseSyntax(tokens, proto), scope: [] }
  const container = { messages: proto.messageType, enums: proto.enumType, extensions: proto.extension }

  while (tokens.peek().kind !== 'end') {
    if (tokens.take(';') || takeDeclaration(parsing, container)) continue
    if (takeOption(parsing, { owner: proto, type: FileOptionsSchema })) continue
    if (tokens.take('service')) proto.service.push(parseService(parsing))
    else if (tokens.take('import')) parseImport(parsing, proto)
    else if (tokens.take('package')) parsePackage(tokens, proto)
    else if (/^(?:syntax|edition)$/.test(tokens.peek().text)) tokens.fail(`\`${tokens.peek().text}\` must come first`)
    else tokens.unexpected('`message`, `enum`, `service`, `import`, `package`, `option` or `extend`')
  }
  return { proto, source }
}

function parseSyntax(tokens: Tokens, proto: FileDescriptorProto): Parsing['syntax'] {
  const isEdition = tokens.take('edition')
  if (!isEdition && !tokens.take('syntax')) return 'proto2'
  tokens.expect('=')
  const { offset } = tokens
  const version = tokens.bytes('a version').toString()
  const known = isEdition ? [...EDITIONS.keys()] : ['proto2', 'proto3']
  if (!known.includes(version)) tokens.fail(`expected "${known.join('" or "')}", but found "${version}"`, offset)
  tokens.expect(';')
  const syntax = isEdition ? 'editions' : (version as Parsing['syntax'])
  if (syntax !== 'proto2') proto.syntax = syntax
  if (isEdition) proto.edition = EDITIONS.get(version) as Edition
  return syntax
}

function parsePackage(tokens: Tokens, proto: FileDescriptorProto): void {
  if (proto.package) tokens.fail(`this file is already in the package \`${proto.package}\``)
  if (tokens.peek().text === '.') tokens.unexpected('the name of the package')
  proto.package = tokens.dottedName('the name of the package')
  tokens.expect(';')
}

function parseImport({ tokens, source }: Parsing, proto: FileDescriptorProto): void {
  if (tokens.take('public')) proto.publicDependency.push(proto.dependency.length)
  else if (!tokens.take('weak')) tokens.take('option')
  const { offset } = tokens
  const name = tokens.bytes('the path of a file').toString()
  proto.dependency.push(name)
  source.offsets.set(name, offset)
  tokens.expect(';')
}

function parseService(parsing: Parsing): ServiceDescriptorProto {
  const { tokens } = parsing
  const service = placed(parsing, tokens.offset, create(ServiceDescriptorProtoSchema, { name: tokens.word('a name') }))
  tokens.block(() => {
    if (!takeOption(parsing, { owner: service, type: ServiceOptionsSchema })) service.method.push(parseMethod(parsing))
  })
  return service
}

function parseMethod(parsing: Parsing): MethodDescriptorProto {
  const { tokens } = parsing
  tokens.expect('rpc')
  const method = placed(parsing, tokens.offset, create(MethodDescriptorProtoSchema, { name: tokens.word('a name') }))
  tokens.expect('(')
  if (tokens.take('stream')) method.clientStreaming = true
  method.inputType = tokens.dottedName('the name of a message')
  for (const text of [')', 'returns', '(']) tokens.expect(text)
  if (tokens.take('stream')) method.serverStreaming = true
  method.outputType = tokens.dottedName('the name of a message')
  tokens.expect(')')
  if (tokens.peek().text !== '{') tokens.expect(';')
  else
    tokens.block(
      () => takeOption(parsing, { owner: method, type: MethodOptionsSchema }) || tokens.unexpected('`option` or `}`'),
    )
  return method
}
