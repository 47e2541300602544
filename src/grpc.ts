// The whole public API of `stubwire/grpc`.

export { type MethodStubBuilder, method } from './plugins/grpc/dsl/method-builder.ts'
export { equalToMessage } from './plugins/grpc/dsl/patterns.ts'
export {
  type GrpcResponseBuilder,
  json,
  jsonTemplate,
  message,
  messageAsAny,
  Status,
  stream,
} from './plugins/grpc/dsl/responses.ts'
export { type GrpcService, type GrpcVerification, grpcService } from './plugins/grpc/dsl/service.ts'
