import type { ResponseDefinition, Stub } from './mapping.ts'
import type { MockRequest } from './request.ts'
import type { MockResponse } from './response.ts'
import type { SubEvent } from './serve-event.ts'

/** One exchange as the journal keeps it. It is small and unparsed; a `ServeEvent` is made from it when one is asked for. */
export interface JournalEntry {
  /** Given by the journal, and higher for each new entry. */
  sequence: number
  request: MockRequest
  /** When the request arrived, in epoch milliseconds. */
  receivedAt: number
  /** The stub as it was when it served; undefined for a miss. */
  stub: Stub | undefined
  /** After templates and transformers. */
  definition: ResponseDefinition
  /** Its body may be cut short, and that of a streamed reply is empty until the stream ends. */
  response: MockResponse<Buffer>
  /** The bytes of response and notes that the entry alone keeps alive: none for a body that its stub holds anyway. */
  responseBytes: number
  processTime: number
  addedDelay: number
  responseSendTime: number
  subEvents: SubEvent[] | undefined
}
