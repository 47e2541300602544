import { fromBinary, toJson } from '@bufbuild/protobuf'
import { FileDescriptorProtoSchema, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { TextFileError } from '../../src/dialects/text-file.ts'
import { BadFilesError } from '../../src/model/errors.ts'
import { parseProtoFile } from '../../src/plugins/grpc/proto/parse-file.ts'
import { link } from '../../src/plugins/grpc/schema/link.ts'
import { SchemaFile } from '../../src/plugins/grpc/schema/schema-file.ts'
import { holds } from '../support/property.ts'
import { scratchFolder, testServer } from '../support/servers.ts'
import { fixture } from './support.ts'

const COMPILED = ['shop.dsc', 'grammar.dsc']
  .flatMap((name) => fromBinary(FileDescriptorSetSchema, fixture(name)).file)
  .filter(({ name }) => !name.startsWith('google/'))
const TEXTS = Object.fromEntries(COMPILED.map(({ name }) => [name, fixture(`protos/${name}`).toString()]))

function compile(texts) {
  const files = Object.entries(texts).map(([name, text]) => {
    const { proto, source } = parseProtoFile(name, text)
    return new SchemaFile(proto, name, source)
  })
  return link(files).registry
}

test.each(COMPILED.map((file) => [file.name, file]))(
  '%s gives the descriptor that a compiler gives',
  (name, expected) => {
    const registry = compile(TEXTS)
    const asJson = (proto) => toJson(FileDescriptorProtoSchema, proto, { registry })

    expect(asJson(registry.getFile(name).proto)).toEqual(asJson(expected))
  },
)

test.each([
  ['message A {\n  string a = 1\n\n  string b = 2;\n}', '3:15: expected `;`, but found `string`'],
  ['message A {\n  string a = 1;', '2:11: this `{` is never closed'],
  ['/* message A {}', '2:1: this comment is never closed'],
  ['import "a.proto;\n', '2:8: this string is not closed on its line'],
  ['import “a.proto”;', '2:8: the character "“" does not belong here; use straight quotes'],
  ['import "shop\\types.proto" "\\q";', '2:8: this string has an unknown escape'],
  [
    'mesage A {}',
    '2:1: expected `message`, `enum`, `service`, `import`, `package`, `option` or `extend`, but found `mesage`',
  ],
  ['syntax = "proto3";', '2:1: `syntax` must come first'],
  ['package a;\npackage b;', '3:9: this file is already in the package `a`'],
  ['message A { strng a = 1; }', '2:13: unknown type `strng`; did you mean `string`?'],
  ['message A { Timestamp a = 1; }', '2:13: unknown type `Timestamp`; did you mean `google.protobuf.Timestamp`?'],
  [
    'message A { google.protobuf.Any a = 1; }',
    '2:13: `google.protobuf.Any` is declared in another file; add `import "google/protobuf/any.proto";`',
  ],
  ['message A { map<string, B> a = 1; }', '2:13: unknown type `B`'],
  ['message A { map<float, A> a = 1; }', '2:17: expected an integer type, `bool` or `string` as the key of the map'],
  ['message A { repeated map<string, A> a = 1; }', '2:22: a map takes no label'],
  ['message A { string a = 0; }', '2:24: the number must be from 1 to 536870911, not 0'],
  ['message A { string a = 19000; }', '2:13: protobuf keeps 19000 to 19999 for itself'],
  ['message A {\n  string a = 1;\n  string b = 1;\n}', '4:3: `b` has the number 1, which `a` has already'],
  ['message A {\n  string a_b = 1;\n  string aB = 2;\n}', '4:3: `aB` has the JSON name `aB`, which `a_b` has already'],
  ['message A { reserved 1 to 3; string a = 3; }', '2:30: the number 3 is reserved'],
  ['message A { required string a = 1; }', '2:13: proto3 has no `required`'],
  ['message A { oneof o { repeated string a = 1; } }', '2:23: a field of a oneof cannot be `repeated`'],
  ['message A { oneof o {} }', '2:19: the oneof `o` needs a field'],
  ['message A {}\nmessage A {}', '3:9: `A` is already declared in grpc/a.proto:2'],
  ['enum E { X = 1; }', '2:10: in proto3, the first value of an enum must be 0'],
  ['enum E {}', '2:6: the enum `E` needs a value'],
  [
    'enum E { X = 0; }\nenum F { X = 0; }',
    '3:10: `X` is already declared in grpc/a.proto:2; the enums of one scope share their names',
  ],
  ['enum E { X = 0; }\nservice S { rpc M(E) returns (E); }', '3:17: `E` is an enum, but a message is needed here'],
  ['service S { rpc M(string) returns (string); }', '2:17: a message is needed here, not `string`'],
  ['message A {}\nextend A { string b = 5; }', '3:12: `A` leaves no room for an extension with the number 5'],
  ['option java_pakage = "a";', '2:8: unknown option `java_pakage`; did you mean `java_package`?'],
  ['option deprecated = "yes";', '2:8: the option `deprecated` cannot be "yes"'],
  ['option (mine).a = 1;', '2:8: unknown option `(mine).a`; import the file that declares it'],
  ['import "gone.proto";', '2:8: the import "gone.proto" is not under grpc/'],
  ['import "a.proto";', '2:8: the imports go round in a loop: a.proto → a.proto'],
  [
    'import "google/api/httpbody.proto";\nmessage A { google.api.HttpBody a = 1; }',
    '3:13: unknown type `google.api.HttpBody`; it may be in a missing import: google/api/httpbody.proto',
  ],
  ['message A {'.repeat(10_000), '2:715: messages nest deeper than the limit of 64 levels'],
])('fault %# is reported with its place', async (text, message) => {
  const rootDir = scratchFolder({ 'grpc/a.proto': `syntax = "proto3";\n${text}` })

  await expect(testServer({ rootDir })).rejects.toThrow(`grpc/a.proto:${message}`)
})

test.each([
  ['message A { string a = 1; }', '1:13: expected `optional`, `required` or `repeated` (a file without `syntax'],
  ['syntax = "proto4";', '1:10: expected "proto2" or "proto3", but found "proto4"'],
  ['edition = "2023"; message A { optional string a = 1; }', '1:31: editions have no `optional`'],
  [Buffer.from('\noption go_package = "//caf\xe9";', 'latin1'), '2:27: the byte 0xE9 is not valid UTF-8'],
])('%s is refused', async (text, message) => {
  await expect(testServer({ rootDir: scratchFolder({ 'grpc/a.proto': text }) })).rejects.toThrow(
    `grpc/a.proto:${message}`,
  )
})

test('a damaged file compiles or is refused with a line, and never crashes the loader', () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(12),
    fc.constantFrom('', '{', '}', '"', '.', '-', ';', '9', '=', '[', 'x', ' '),
  )

  holds(
    fc.property(fc.constantFrom(...Object.keys(TEXTS)), edit, (name, [place, length, inserted]) => {
      const at = place % TEXTS[name].length
      try {
        const registry = compile({
          ...TEXTS,
          [name]: TEXTS[name].slice(0, at) + inserted + TEXTS[name].slice(at + length),
        })
        expect(registry.getFile(name)).toBeDefined()
      } catch (error) {
        if (error instanceof BadFilesError) expect(error.message).toMatch(/^[\w/.-]+:\d+:\d+: (?!the descriptor)/)
        else expect(error).toBeInstanceOf(TextFileError)
      }
    }),
  )
})
