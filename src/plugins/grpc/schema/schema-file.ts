import type { FileDescriptorProto } from '@bufbuild/protobuf/wkt'
import { positionAt } from '../../../dialects/json/syntax-error.ts'
import type { FileProblem } from '../../../model/errors.ts'
import type { Source } from '../proto/parsing.ts'

/** One protobuf file on its way into a schema. */
export class SchemaFile {
  /** The files that it imports, once those are found. */
  readonly imports: { file: SchemaFile; isPublic: boolean; written: string }[] = []
  /** The imports that were not found, and need not be. */
  readonly absentImports: string[] = []

  constructor(
    readonly proto: FileDescriptorProto,
    /** The .proto file or descriptor set that it came from, relative to the root. Undefined if it is our own. */
    readonly origin?: string,
    /** Undefined if it came compiled. */
    readonly source?: Source,
  ) {}

  /** @param at A declaration, the name of an import, or an offset in the text. */
  problem(at: object | string | number | undefined, message: string): FileProblem {
    const { proto, origin = proto.name, source } = this
    if (!source) return { file: origin, message: `in ${proto.name}, ${message}` }
    const offset = typeof at === 'number' ? at : source.offsets.get(at ?? proto)
    return { file: origin, ...positionAt(source.text, offset ?? 0), message }
  }
}

/** What loading has found so far. Errors keep the schema from being used. */
export interface Findings {
  errors: FileProblem[]
  warnings: FileProblem[]
}
