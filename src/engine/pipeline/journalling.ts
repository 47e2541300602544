import type { JournalEntry } from '../../model/journal-entry.ts'
import { NOT_CONFIGURED } from '../../model/logged.ts'
import { emptyResponse, NO_BYTES } from '../../model/plain-responses.ts'
import { type Awaitable, andThen, isStreamed, type MockResponse } from '../../model/response.ts'
import { MAX_WHOLE_BODY_BYTES } from '../../model/whole-body.ts'
import { copyOnTheWay } from './copy-on-the-way.ts'
import type { Exchange } from './exchange.ts'

/** How much the journal keeps of a streamed reply, unless `--logged-response-body-size-limit` says otherwise. */
const STREAMED_COPY_BYTES = 1024 * 1024
const MISS = emptyResponse(404)

/** Puts an exchange in the journal, and in any recording. Gives the response to send, which copies a streamed body as it goes. */
export function journal(exchange: Exchange, response: MockResponse): Awaitable<MockResponse> {
  const { engine, recorder, state } = exchange.space
  if (!engine.config.journal) return recorder.isListening ? keepRest(exchange, response) : response
  exchange.entry = entryOf(exchange, response, engine.config.loggedBodyLimit)
  return andThen(state.journal.add(exchange.entry), () => keepRest(exchange, response))
}

/** The exchange as the journal keeps it, with no more than `limit` bytes of the response's body. */
export function entryOf(exchange: Exchange, response: MockResponse, limit = Number.POSITIVE_INFINITY): JournalEntry {
  const { request, receivedAt, stub, definition, subEvents } = exchange
  const kept = definition === NOT_CONFIGURED ? withoutBody(response) : cutShort(response, limit)
  return {
    sequence: 0,
    request,
    receivedAt,
    stub: stub?.mapping,
    definition,
    response: kept,
    responseBytes: bytesHeld(exchange, kept),
    processTime: exchange.elapsed,
    addedDelay: exchange.delay,
    responseSendTime: 0,
    subEvents,
  }
}

/** Whatever is left to do once the entry is in the journal: the recording, and the body of a streamed reply. */
function keepRest(exchange: Exchange, response: MockResponse): Awaitable<MockResponse> {
  const { engine, recorder, state } = exchange.space
  const isRecorded = recorder.isListening
  const { body } = response
  if (!isStreamed(body))
    return isRecorded ? recorder.observe(entryOf(exchange, response)).then(() => response) : response

  const journalLimit = engine.config.loggedBodyLimit ?? STREAMED_COPY_BYTES
  const copying = copyOnTheWay(body, isRecorded ? MAX_WHOLE_BODY_BYTES : journalLimit, async (bytes, isWhole) => {
    const copy = { ...response, body: bytes }
    if (exchange.entry) {
      const kept = cutShort(copy, journalLimit)
      const isCut = kept.isCut || !isWhole
      await state.journal.update(exchange.entry, {
        response: { ...kept, isCut },
        responseBytes: kept.body.length + exchange.noteBytes,
      })
    }
    if (isRecorded) await recorder.observe(entryOf(exchange, { ...copy, isCut: !isWhole }))
  })
  return { ...response, body: copying }
}

function bytesHeld({ stub, definition, noteBytes }: Exchange, { body, source, isCut }: MockResponse<Buffer>): number {
  // A fixed response is held by its stub anyway, and a whole body file by the cache.
  const isShared = body === stub?.fixedResponse?.body || (source === 'file' && !isCut)
  const renderedText = definition === stub?.definition ? 0 : (definition.body?.length ?? 0)
  return (isShared ? 0 : body.length) + renderedText + noteBytes
}

// As in WireMock, the explanation of a miss is a note on the entry and not its response.
function withoutBody({ status }: MockResponse): MockResponse<Buffer> {
  return status === MISS.status ? MISS : emptyResponse(status)
}

function cutShort(response: MockResponse, limit: number): MockResponse<Buffer> {
  const { body } = response
  if (isStreamed(body)) return { ...response, body: NO_BYTES, isCut: true }
  // A copy, since a slice would keep the whole body alive.
  return body.length > limit
    ? { ...response, body: Buffer.from(body.subarray(0, limit)), isCut: true }
    : (response as MockResponse<Buffer>)
}
