// The whole public API of the package's main entry. A name that is released here can never be withdrawn.

export type { ConnectOptions } from './client/admin-connection.ts'
export { connect } from './client/connect.ts'
export type { MockApi } from './client/mock-api.ts'
export type { VerifyOptions } from './client/verification.ts'
export type { JsonObject, JsonValue } from './dialects/json/value.ts'
export type { RequestCountRange } from './dsl/counts.ts'
export { exactly, lessThan, lessThanOrExactly, moreThan, moreThanOrExactly } from './dsl/counts.ts'
export { after, afterNow, before, beforeNow, equalToDateTime, isNow } from './dsl/date-patterns.ts'
export {
  equalToJson,
  equalToXml,
  matchingJsonPath,
  matchingJsonSchema,
  matchingXPath,
} from './dsl/document-patterns.ts'
export type { MappingInput, PatternInput, Responder, ResponseInput } from './dsl/inputs.ts'
export type { MappingBuilder, ScenarioMappingBuilder } from './dsl/mapping-builder.ts'
export { aMultipart, type MultipartBuilder } from './dsl/multipart-builder.ts'
export {
  equalToNumber,
  greaterThanEqualNumber,
  greaterThanNumber,
  lessThanEqualNumber,
  lessThanNumber,
} from './dsl/number-patterns.ts'
export {
  anyRequestedFor,
  deleteRequestedFor,
  getRequestedFor,
  headRequestedFor,
  optionsRequestedFor,
  patchRequestedFor,
  postRequestedFor,
  putRequestedFor,
  type RequestPatternBuilder,
  requestedFor,
  requestMadeFor,
  traceRequestedFor,
} from './dsl/request-pattern-builder.ts'
export { Fault, type ProxyResponseDefinitionBuilder, type ResponseDefinitionBuilder } from './dsl/response-builder.ts'
export {
  aResponse,
  badRequest,
  badRequestEntity,
  created,
  forbidden,
  jsonResponse,
  noContent,
  notFound,
  ok,
  okForContentType,
  okJson,
  okTextXml,
  okXml,
  permanentRedirect,
  seeOther,
  serverError,
  serviceUnavailable,
  status,
  temporaryRedirect,
  unauthorized,
} from './dsl/responses.ts'
export type { SequenceOptions } from './dsl/sequence.ts'
export {
  any,
  del,
  get,
  getOrHead,
  head,
  options,
  patch,
  post,
  proxyAllTo,
  put,
  request,
  requestMatching,
  trace,
} from './dsl/stubs.ts'
export {
  anyUrl,
  type UrlPattern,
  urlEqualTo,
  urlMatching,
  urlPathEqualTo,
  urlPathMatching,
  urlPathTemplate,
} from './dsl/url-patterns.ts'
export {
  absent,
  and,
  binaryEqualTo,
  containing,
  equalTo,
  equalToIgnoreCase,
  havingExactly,
  including,
  matching,
  not,
  notContaining,
  notMatching,
  noValues,
  or,
} from './dsl/value-patterns.ts'
export { type WebhookBuilder, webhook } from './dsl/webhook-builder.ts'
export { defineExtension, type Extension, type ExtensionContext, type RenderedResponse } from './engine/extension.ts'
export type { Admin } from './model/admin.ts'
export { AdminError } from './model/errors.ts'
export { type ResponseDefinition, STARTED, type Stub, type StubMapping } from './model/mapping.ts'
export type { MockRequest } from './model/request.ts'
export type { MultiValuePattern, RequestPattern, ValuePattern } from './model/request-pattern.ts'
export type { LoggedRequest, ServeEvent } from './model/serve-event.ts'
export type { ServerOptions } from './server/options.ts'
export { type MockServer, startServer } from './server/start-server.ts'
export type { TemplateHelper } from './templating/plain-helper.ts'
