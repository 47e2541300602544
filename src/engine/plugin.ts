import type { ServerHttp2Stream } from 'node:http2'
import type { JsonObject, JsonValue } from '../dialects/json/value.ts'
import type { MatcherFactory } from '../model/custom-matcher.ts'
import type { FileProblem, Problem } from '../model/errors.ts'
import type { ResponseDefinition, Stub, StubMapping } from '../model/mapping.ts'
import type { MockRequest } from '../model/request.ts'
import type { Awaitable, MockResponse, Reply } from '../model/response.ts'
import type { InnerServices } from '../model/services.ts'
import type { Forward } from '../proxy/forward.ts'
import type { Outbound } from '../proxy/outbound.ts'
import type { HelperDefinition } from '../templating/helper.ts'
import type { Templating } from '../templating/templating.ts'
import type { ExchangeContext, ExtensionParts } from './extension.ts'

/** What a server offers to its built-in plugins. */
export interface PluginServices extends InnerServices {
  /** Outbound HTTP, within the allow and deny rules. */
  readonly outbound: Outbound
  readonly forward: Forward
  readonly templating: Templating
  /** Aborted when the server stops. */
  readonly stopping: AbortSignal
  /** Renders a definition's own status, headers and body, whatever it says about proxying. */
  renderOwn(definition: ResponseDefinition): Promise<MockResponse>
}

/** What it offers while a request is served, and afterwards to that request's listeners. */
export interface ExchangeServices extends PluginServices {
  /** Adds a note to the request's entry in the journal. */
  note(type: string, data: JsonObject): void
}

/** A reply of the pipeline. */
export interface StubReply extends Reply {
  /** The stub that matched. */
  stub?: Stub | undefined
  /** Set if the response is the server's own, and its body says why: no stub matched, or something failed. */
  refusal?: 'miss' | 'failure' | undefined
}

/** A block of `settings.extended` that is made on first use, and outlives updates that leave it out. */
export interface SettingsBlock {
  create(): Awaitable<JsonObject>
  /** The block to store for what a user gave. Throws `InvalidInputError`, with pointers within the block. */
  accept(given: JsonValue, current: JsonObject | undefined): Awaitable<JsonObject>
}

/** An extension that is built in, and may use the extension points that are not public because they have not settled. */
export interface Plugin extends ExtensionParts<PluginServices, ExchangeServices> {
  matcherFactories?: Record<string, MatcherFactory>
  helperDefinitions?: Record<string, HelperDefinition>
  /** More fields of `request` in templates, read only when a template asks. */
  requestFields?: Record<string, (request: MockRequest) => JsonValue | undefined>
  settingsBlocks?: Record<string, SettingsBlock>
  /**
   * May answer for any definition with a `proxyBaseUrl`, in place of plain forwarding.
   * Mappings may then list the plugin's name among their `transformers`.
   */
  proxy?(
    definition: ResponseDefinition,
    context: ExchangeContext<ExchangeServices>,
  ): Awaitable<MockResponse | undefined>
  /**
   * Looks at each stub as it is added, and returns no promise for one that does not concern it. Rejects with an
   * `InvalidInputError` to refuse the stub, or gives the faults that are to be logged while it is accepted.
   */
  checkStub?(stub: Stub, templating: Templating): Promise<Problem[]> | undefined
  /** The folder of the root that `load` reads, such as `grpc`. */
  folder?: string
  /** Runs at start-up, and when `folder` changes. Gives its warnings, or throws `BadFilesError` and keeps what it had. */
  load?(): Promise<FileProblem[]>
  /** Stubs that answer when none of the user's does. They are not listed, saved or removed. Asked for after each `load`. */
  builtInStubs?(): StubMapping[]
  /** May take an HTTP/2 stream before its body is read, and put its messages through the pipeline with `serve`. */
  takeStream?(
    stream: ServerHttp2Stream,
    head: MockRequest,
    serve: (request: MockRequest) => Promise<StubReply>,
  ): boolean
}
