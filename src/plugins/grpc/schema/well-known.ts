import { clone } from '@bufbuild/protobuf'
import * as wkt from '@bufbuild/protobuf/wkt'
import { SchemaFile } from './schema-file.ts'

/** The `google/protobuf/` files, which come with every compiler and so are seldom in a user's folder. */
export function wellKnownFiles(): SchemaFile[] {
  return [
    wkt.file_google_protobuf_any,
    wkt.file_google_protobuf_api,
    wkt.file_google_protobuf_compiler_plugin,
    wkt.file_google_protobuf_cpp_features,
    wkt.file_google_protobuf_descriptor,
    wkt.file_google_protobuf_duration,
    wkt.file_google_protobuf_empty,
    wkt.file_google_protobuf_field_mask,
    wkt.file_google_protobuf_go_features,
    wkt.file_google_protobuf_java_features,
    wkt.file_google_protobuf_source_context,
    wkt.file_google_protobuf_struct,
    wkt.file_google_protobuf_timestamp,
    wkt.file_google_protobuf_type,
    wkt.file_google_protobuf_wrappers,
  ].map(({ proto }) => new SchemaFile(clone(wkt.FileDescriptorProtoSchema, proto)))
}
