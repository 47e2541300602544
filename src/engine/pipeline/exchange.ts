import type { JsonObject, JsonValue } from '../../dialects/json/value.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import { NOT_CONFIGURED } from '../../model/logged.ts'
import type { ResponseDefinition } from '../../model/mapping.ts'
import type { MockRequest } from '../../model/request.ts'
import type { MockResponse } from '../../model/response.ts'
import type { SubEvent } from '../../model/serve-event.ts'
import type { CompiledStub, Hooks } from '../compiled-stub.ts'
import type { ExchangeContext } from '../extension.ts'
import type { ExchangeServices, StubReply } from '../plugin.ts'
import type { Space } from '../space.ts'

const NANOS_PER_MILLI = 1_000_000
const NO_DELAYS: ResponseDefinition = {}

/** One request on its way through the pipeline, and what has been decided about it so far. */
export class Exchange {
  readonly receivedAt: number
  stub: CompiledStub | undefined = undefined
  definition: ResponseDefinition = NOT_CONFIGURED
  response: MockResponse | undefined = undefined
  isAnsweredByFilter = false
  /** Milliseconds to wait before the reply is sent. */
  delay = 0
  refusal: StubReply['refusal'] = undefined
  subEvents: SubEvent[] | undefined = undefined
  /** About how much memory the notes take. */
  noteBytes = 0
  /** Set once the exchange is in the journal. */
  entry: JournalEntry | undefined = undefined

  constructor(
    readonly space: Space,
    public request: MockRequest,
  ) {
    this.receivedAt = space.services.now()
  }

  get hooks(): Hooks {
    return this.stub?.hooks ?? this.space.engine.compiler.globalHooks
  }

  /** The definition, for what it says about delays. */
  get pace(): ResponseDefinition {
    return this.stub?.isPrompt ? NO_DELAYS : this.definition
  }

  /** Milliseconds since the request arrived. */
  get elapsed(): number {
    return this.space.services.now() - this.receivedAt
  }

  /** What an extension is told of this exchange. */
  context(parameters: JsonObject = {}): ExchangeContext<ExchangeServices> {
    const { request, stub } = this
    return { ...this.space.services, request, stub: stub?.mapping, parameters, note: (...args) => this.note(...args) }
  }

  note(type: string, data: JsonObject): void {
    this.subEvents = [...(this.subEvents ?? []), { type, timeOffsetNanos: this.elapsed * NANOS_PER_MILLI, data }]
    const bytes = textLengthOf(data)
    this.noteBytes += bytes
    if (!this.entry) return
    const changes = { subEvents: this.subEvents, responseBytes: this.entry.responseBytes + bytes }
    void this.space.state.journal.update(this.entry, changes)
  }
}

function textLengthOf(value: JsonValue | undefined): number {
  if (typeof value === 'string') return value.length
  const members = typeof value === 'object' && value !== null ? Object.values(value) : []
  return members.reduce((sum: number, member) => sum + textLengthOf(member), 0)
}
