import { parseJson, tryParseJson } from '../../../dialects/json/parse.ts'
import type { JsonValue } from '../../../dialects/json/value.ts'
import { decodeTextFile } from '../../../dialects/text-file.ts'
import type { StubReply } from '../../../engine/plugin.ts'
import { messageOf } from '../../../model/errors.ts'
import type { Fault } from '../../../model/mapping.ts'
import type { MockResponse } from '../../../model/response.ts'
import { withWholeBody } from '../../../model/whole-body.ts'
import { shapeOf } from '../json/shapes.ts'
import { type CallStatus, OK, StatusError, TRAILER_PREFIX } from '../status.ts'
import { type Metadata, toMetadata } from '../wire/metadata.ts'
import { type Method, streamsReplies } from './method.ts'
import { statusOfRefusal, statusOfResponse } from './reply-status.ts'

/** A reply of the pipeline, in gRPC's terms. */
export interface Outcome {
  metadata?: Metadata | undefined
  messages: Uint8Array[]
  trailers?: Metadata | undefined
  status: CallStatus
  /** Takes the place of the status. */
  fault?: Fault | undefined
}

const BARE_KEY = /[{,]\s*[A-Za-z_]\w*\s*:/

/** Never rejects: a reply that cannot be sent gives an outcome that says why. */
export async function outcomeOf(reply: StubReply, method: Method): Promise<Outcome> {
  try {
    const response = await withWholeBody(reply.response)
    const refusal = statusOfRefusal(reply, response)
    return refusal ? { messages: [], status: refusal } : outcomeOfResponse(response, method)
  } catch (error) {
    return { messages: [], status: statusOfError(error) }
  }
}

export function statusOfError(error: unknown): CallStatus {
  return error instanceof StatusError ? error : { code: 'UNKNOWN', message: messageOf(error) }
}

function outcomeOfResponse(response: MockResponse<Buffer>, method: Method): Outcome {
  const { body, fault } = response
  const status = statusOfResponse(response)
  const headers: [string, string][] = []
  const trailers: [string, string][] = []
  for (const [name, value] of response.headers) {
    if (name.toLowerCase().startsWith(TRAILER_PREFIX)) trailers.push([name.slice(TRAILER_PREFIX.length), value])
    else headers.push([name, value])
  }
  const messages = status === OK && !fault ? messagesIn(body, method) : messagesBeforeFailure(body, method)
  return { metadata: toMetadata(headers), messages, trailers: toMetadata(trailers), status, fault }
}

function messagesIn(body: Buffer, method: Method): Uint8Array[] {
  const { kind, output, path } = method
  if (body.length === 0) {
    if (kind === 'bidi_streaming') return []
    throw new StatusError('UNKNOWN', `The stub has no body. For an empty ${output.type.typeName}, give it {}.`)
  }
  const json = parseBody(body)
  if (!Array.isArray(json)) return [output.toBytes(json)]
  if (streamsReplies(method)) return encodeEach(json, method)
  if (shapeOf(output.type) === 'free') return [output.toBytes(json)]
  throw new StatusError('UNKNOWN', `The body is a list, but ${path} returns one message, not a stream.`)
}

/** A failure's body is ignored, unless it is a list for a stream. */
function messagesBeforeFailure(body: Buffer, method: Method): Uint8Array[] {
  return streamsReplies(method) && /^\s*\[/.test(body.toString()) ? messagesIn(body, method) : []
}

function encodeEach(items: JsonValue[], { output }: Method): Uint8Array[] {
  return items.map((item, index) => output.toBytes(item, `[${index}]`))
}

function parseBody(body: Buffer): JsonValue {
  let text = ''
  try {
    text = decodeTextFile(body)
    return parseJson(text, 'file')
  } catch (error) {
    // protobuf-java takes keys without quotes.
    const lax = BARE_KEY.test(text) ? tryParseJson(text, 'smart') : undefined
    if (typeof lax === 'object' && lax !== null) return lax
    throw new StatusError('UNKNOWN', `The body is not JSON: ${messageOf(error)}`)
  }
}
