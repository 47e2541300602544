import type { DescMessage } from '@bufbuild/protobuf'
import { parseProtoFile } from '../proto/parse-file.ts'
import { link, type Schema } from '../schema/link.ts'
import { SchemaFile } from '../schema/schema-file.ts'

// The two versions differ in nothing but their package.
const VERSIONS = ['v1', 'v1alpha']

export const REFLECTION_PATHS = VERSIONS.map(
  (version) => `/grpc.reflection.${version}.ServerReflection/ServerReflectionInfo`,
)

const DECLARATIONS = `
  service ServerReflection {
    rpc ServerReflectionInfo(stream ServerReflectionRequest) returns (stream ServerReflectionResponse);
  }
  message ServerReflectionRequest {
    string host = 1;
    oneof message_request {
      string file_by_filename = 3;
      string file_containing_symbol = 4;
      ExtensionRequest file_containing_extension = 5;
      string all_extension_numbers_of_type = 6;
      string list_services = 7;
    }
  }
  message ExtensionRequest { string containing_type = 1; int32 extension_number = 2; }
  message ServerReflectionResponse {
    string valid_host = 1;
    ServerReflectionRequest original_request = 2;
    oneof message_response {
      FileDescriptorResponse file_descriptor_response = 4;
      ExtensionNumberResponse all_extension_numbers_response = 5;
      ListServiceResponse list_services_response = 6;
      ErrorResponse error_response = 7;
    }
  }
  message FileDescriptorResponse { repeated bytes file_descriptor_proto = 1; }
  message ExtensionNumberResponse { string base_type_name = 1; repeated int32 extension_number = 2; }
  message ListServiceResponse { repeated ServiceResponse service = 1; }
  message ServiceResponse { string name = 1; }
  message ErrorResponse { int32 error_code = 1; string error_message = 2; }`

/** A request, in JSON. It has one of the members after `host`. */
export type ReflectionRequest = {
  host?: string
  fileByFilename?: string
  fileContainingSymbol?: string
  fileContainingExtension?: { containingType?: string; extensionNumber?: number }
  allExtensionNumbersOfType?: string
  listServices?: string
}

/** What a response says, in JSON. It has one of these. */
export type ReflectionAnswer = {
  /** Each file is in Base64. */
  fileDescriptorResponse?: { fileDescriptorProto: string[] }
  allExtensionNumbersResponse?: { baseTypeName: string; extensionNumber: number[] }
  listServicesResponse?: { service: { name: string }[] }
  errorResponse?: { errorCode: number; errorMessage: string }
}

export interface ReflectionProtocol {
  schema: Schema
  request: DescMessage
  response: DescMessage
}

export function reflectionProtocol(): ReflectionProtocol {
  const files = VERSIONS.map((version) => {
    const text = `syntax = "proto3"; package grpc.reflection.${version}; ${DECLARATIONS}`
    const { proto, source } = parseProtoFile(`grpc/reflection/${version}/reflection.proto`, text)
    return new SchemaFile(proto, undefined, source)
  })
  const schema = link(files)
  const type = (name: string): DescMessage => schema.registry.getMessage(`grpc.reflection.v1.${name}`) as DescMessage
  return { schema, request: type('ServerReflectionRequest'), response: type('ServerReflectionResponse') }
}
