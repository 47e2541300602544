import { readFileSync } from 'node:fs'
import { fromBinary } from '@bufbuild/protobuf'
import { type FileDescriptorProto, FileDescriptorSetSchema } from '@bufbuild/protobuf/wkt'
import { decodeTextFile, TextFileError } from '../../../dialects/text-file.ts'
import { reasonOf } from '../../../store/folder/disk-errors.ts'
import type { FoundFile } from '../../../store/folder/walk.ts'
import { parseProtoFile } from '../proto/parse-file.ts'
import { withoutComments } from '../proto/tokens.ts'
import { FOLDER } from '../schema-folder.ts'
import { type Findings, SchemaFile } from './schema-file.ts'

const NOT_A_SET =
  'this is not a descriptor set, or it is damaged; make it with `protoc --include_imports --descriptor_set_out=…`, ' +
  'or put the .proto files here instead'

/** The protobuf files that a .proto file or a descriptor set holds. */
export function readSchemaFiles({ path, realPath }: FoundFile, { errors }: Findings): SchemaFile[] {
  const file = `${FOLDER}/${path}`
  try {
    const bytes = readFileSync(realPath)
    if (/\.proto$/i.test(path)) {
      const { proto, source } = parseProtoFile(path, decodeSource(bytes))
      return [new SchemaFile(proto, file, source)]
    }
    const protos = readSet(bytes)
    if (protos) return protos.map((proto) => new SchemaFile(proto, file))
    errors.push({ file, message: NOT_A_SET })
  } catch (error) {
    if (error instanceof TextFileError) errors.push({ file, ...error.position, message: error.reason })
    else errors.push({ file, message: `it cannot be read: ${reasonOf(error)}` })
  }
  return []
}

/** Compilers let comments be in any code page, and no meaning hangs on them. */
function decodeSource(bytes: Buffer): string {
  try {
    return decodeTextFile(bytes)
  } catch (error) {
    const text = bytes.toString()
    if (bytes.includes(0) || withoutComments(text).includes('\ufffd')) throw error
    return text
  }
}

function readSet(bytes: Buffer): FileDescriptorProto[] | undefined {
  try {
    const { file } = fromBinary(FileDescriptorSetSchema, bytes)
    // Many bytes that are something else parse as a set with nothing in it.
    return file.length > 0 && file.every(({ name }) => name !== '') ? file : undefined
  } catch {
    return undefined
  }
}
