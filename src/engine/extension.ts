import type { JsonObject } from '../dialects/json/value.ts'
import type { ResponseInput } from '../dsl/inputs.ts'
import type { ResponseDefinition, Stub, StubMapping } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable, MockResponse } from '../model/response.ts'
import type { ServeEvent } from '../model/serve-event.ts'
import type { Services } from '../model/services.ts'
import type { TemplateHelper } from '../templating/plain-helper.ts'

/** What an extension knows while a request is served. */
export type ExchangeContext<S extends Services = Services> = S & {
  readonly request: MockRequest
  /** Undefined before matching, and when no stub matched. */
  readonly stub: Stub | undefined
  /** What the mapping gives this extension: `transformerParameters`, or a listener's `parameters`. */
  readonly parameters: JsonObject
}

/** The last argument of a transformer or a listener: the request, its stub, the parameters and the server's services. */
export type ExtensionContext = ExchangeContext

/** What a response transformer gets: the status, the headers and the whole body. */
export type RenderedResponse = MockResponse<Buffer>

/** A function that runs where a mapping names it or, as `{ global: true, transform }`, everywhere. */
export type Transformer<Input, Output, Context> =
  | ((input: Input, context: Context) => Awaitable<Output>)
  | { global?: boolean; transform(input: Input, context: Context): Awaitable<Output> }

/** Is told of a request at each phase that it has a method for. */
export interface ServeEventListener<S extends Services = Services> {
  /** Listen to every request, not only to those of stubs that name this listener. */
  global?: boolean
  /** No stub is known yet, so only a global listener is told. */
  beforeMatch?(context: ExchangeContext<S>): Awaitable<void>
  afterMatch?(context: ExchangeContext<S>): Awaitable<void>
  beforeResponseSent?(context: ExchangeContext<S> & { readonly event: ServeEvent }): Awaitable<void>
  /** The reply has gone, so an error here is only logged. */
  afterComplete?(context: ExchangeContext<S> & { readonly event: ServeEvent }): Awaitable<void>
}

/**
 * What a recorded-stub transformer knows: the exchange that the stub was made from, and the recording's parameters.
 * It has no `admin`, since it runs within an admin call, which the next one would wait for.
 */
export type RecordingContext<S extends Services = Services> = Omit<S, 'admin'> & {
  readonly request: MockRequest
  readonly event: ServeEvent
  readonly parameters: JsonObject
}

/** A route under `/__admin`, guarded like the built-in ones. */
export interface AdminRoute<S extends Services = Services> {
  method: string
  /** What follows `/__admin`, with variables in braces: `/ext/queues/{name}`. */
  path: string
  handle(request: MockRequest, context: S & { readonly variables: Record<string, string> }): Awaitable<ResponseInput>
}

/** The parts of an extension, which are given the services `S`, and `E` while a request is served. */
export interface ExtensionParts<S extends Services, E extends S> {
  /** Named in the log, and in the 500 that a request gets if the extension throws. */
  name: string
  /** Sees each stub request before matching. Returns nothing to go on, a changed request, or a response to send at once. */
  requestFilter?(request: MockRequest, services: S): Awaitable<MockRequest | ResponseInput | undefined>
  /** For `customMatcher`. Synchronous, because matching and the scenario step are one atomic act. */
  matchers?: Record<string, (request: MockRequest, context: S & { readonly parameters: JsonObject }) => boolean>
  /** Change what is to be answered, after templates are filled in and before files are read or a proxy is called. */
  responseDefinitionTransformers?: Record<string, Transformer<ResponseDefinition, ResponseInput, ExchangeContext<E>>>
  /** Change the rendered response, which they get whole. A body may be returned as text. */
  responseTransformers?: Record<
    string,
    Transformer<RenderedResponse, Omit<MockResponse, 'body'> & { body: Buffer | string }, ExchangeContext<E>>
  >
  templateHelpers?: Record<string, TemplateHelper>
  listeners?: Record<string, ServeEventListener<E>>
  /** Change the stubs that a recording or snapshot makes. */
  recordedStubTransformers?: Record<string, Transformer<Stub, StubMapping, RecordingContext<S>>>
  adminRoutes?: AdminRoute<S>[]
}

/** Adds behaviour to a server. The keys of each record are the names that mappings and templates use. */
export interface Extension extends ExtensionParts<Services, Services> {}

/** Declares an extension, for `startServer({ extensions })` or as the default export of a file for `--extensions`. */
export function defineExtension(extension: Extension): Extension {
  return extension
}
