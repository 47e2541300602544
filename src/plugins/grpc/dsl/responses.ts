import { printIndentedJson } from '../../../dialects/json/print.ts'
import { copyJson } from '../../../dsl/json-input.ts'
import { withHeaderValues } from '../../../dsl/named-members.ts'
import { toBase64 } from '../../../dsl/value-patterns.ts'
import type { DelayDistribution, ResponseDefinition } from '../../../model/mapping.ts'
import { isStatusName, REASON_HEADER, STATUS_HEADER, STATUS_NAMES, type StatusName, TRAILER_PREFIX } from '../status.ts'
import { checkMessage, type GeneratedMessage } from './message-json.ts'
import type { MessageWriter } from './message-writer.ts'

/** How a call ends. */
export type Status = StatusName

/** The ways for a call to end. The plain strings work too. */
export const Status = Object.freeze(Object.fromEntries(STATUS_NAMES.map((name) => [name, name]))) as {
  readonly [Name in Status]: Name
}

/** A body is written only when its stub is added, since a generated message needs the service's types. */
type Body = (writer: MessageWriter) => Promise<string> | string

/** Describes what a method answers. It is immutable. Times are in milliseconds. */
export class GrpcResponseBuilder {
  readonly #body: Body | undefined
  readonly #definition: ResponseDefinition

  /** @internal */
  constructor(body?: Body, definition: ResponseDefinition = { status: 200, headers: { [STATUS_HEADER]: 'OK' } }) {
    this.#body = body
    this.#definition = definition
  }

  /** Ends the call with this status. The messages of a `stream` are sent first. */
  withStatus(status: Status, reason?: string): GrpcResponseBuilder {
    if (!isStatusName(status)) throw new TypeError(`Expected a status, such as Status.NOT_FOUND, but got ${status}`)
    const { [REASON_HEADER]: _, ...headers } = this.#definition.headers ?? {}
    return this.#with({
      headers: { ...headers, [STATUS_HEADER]: status, ...(reason !== undefined && { [REASON_HEADER]: reason }) },
    })
  }

  /** Sends metadata before the messages. Bytes need a name that ends in `-bin`. */
  withHeader(name: string, value: string | Uint8Array): GrpcResponseBuilder {
    const text = typeof value === 'string' ? value : toBase64(value)
    return this.#with({ headers: withHeaderValues(this.#definition.headers, name, [text]) })
  }

  /** Sends metadata with the status. */
  withTrailer(name: string, value: string | Uint8Array): GrpcResponseBuilder {
    return this.withHeader(TRAILER_PREFIX + name, value)
  }

  /** Waits before answering. */
  withFixedDelay(milliseconds: number): GrpcResponseBuilder {
    return this.withRandomDelay({ type: 'fixed', milliseconds })
  }

  /** Waits for a time that is drawn anew for each reply. */
  withRandomDelay(distribution: DelayDistribution): GrpcResponseBuilder {
    return this.#with({ delayDistribution: copyJson(distribution) })
  }

  /** Sends the messages of a `stream` at even intervals over this time. */
  spreadOver(totalDuration: number): GrpcResponseBuilder {
    return this.#with({ chunkedDribbleDelay: { numberOfChunks: 1, totalDuration } })
  }

  /** @internal */
  async define(writer: MessageWriter): Promise<ResponseDefinition> {
    return this.#body ? { ...this.#definition, body: await this.#body(writer) } : this.#definition
  }

  #with(changes: ResponseDefinition): GrpcResponseBuilder {
    return new GrpcResponseBuilder(this.#body, { ...this.#definition, ...changes })
  }
}

/** Answers with this message: a plain object in the form of proto3 JSON, or one of protobuf-es. */
export function message(content: object): GrpcResponseBuilder {
  checkMessage(content)
  return new GrpcResponseBuilder((writer) => writer.json(content))
}

/** Answers a method that returns `google.protobuf.Any` with this message of protobuf-es inside. */
export function messageAsAny(content: GeneratedMessage): GrpcResponseBuilder {
  if (typeof content?.$typeName !== 'string') {
    throw new TypeError("A plain object does not know its type. Use message({ '@type': 'type.googleapis.com/…', … }).")
  }
  return new GrpcResponseBuilder((writer) => writer.packed(content))
}

/** Answers a streaming method with each of these messages. */
export function stream(messages: readonly object[]): GrpcResponseBuilder {
  if (!Array.isArray(messages)) throw new TypeError('Expected a list of messages: stream([first, second])')
  const all = [...messages]
  all.forEach(checkMessage)
  return new GrpcResponseBuilder((writer) => writer.json(all))
}

/** Answers with the message, or the list of messages, that this JSON spells. */
export function json(content: string | object): GrpcResponseBuilder {
  const text = textOf(content)
  return new GrpcResponseBuilder(() => text)
}

/** Like `json`, but a template: `jsonTemplate({ sku: "{{jsonPath request.body '$.sku'}}" })`. */
export function jsonTemplate(template: string | object): GrpcResponseBuilder {
  const text = textOf(template)
  const definition = { status: 200, headers: { [STATUS_HEADER]: 'OK' }, transformers: ['response-template'] }
  return new GrpcResponseBuilder(() => text, definition)
}

function textOf(content: string | object): string {
  return typeof content === 'string' ? content : printIndentedJson(copyJson(content))
}
