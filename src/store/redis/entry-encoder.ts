import { createHash } from 'node:crypto'
import { printJson } from '../../dialects/json/print.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import type { Stub } from '../../model/mapping.ts'
import type { RequestFields } from '../../model/request.ts'
import type { MockResponse } from '../../model/response.ts'

/** What many entries have in common, and a journal holds once: a stub, or a body that is always the same. */
export type Part = Stub | Buffer

export interface EncodedEntry {
  /** A line of digests, a line of JSON texts, the request's body, and the response's unless that is a part. */
  record: Buffer
  parts: [digest: string, part: Part][]
}

/** The first of a record's JSON texts. `request.body` is the length of that body. */
export interface Head extends Pick<JournalEntry, 'receivedAt' | 'responseBytes' | 'processTime' | 'addedDelay'> {
  request: Omit<RequestFields, 'headers' | 'body'> & { headers: readonly string[]; body: number }
  response: Omit<MockResponse, 'headers' | 'body'> & { headers: readonly string[] }
  hasStub: boolean
  /** Each one's data is a text of its own. */
  subEvents?: { type: string; timeOffsetNanos: number }[]
}

/** A shorter body costs less than a reference to it. */
const SHORTEST_SHARED_BODY = 128
const DIGEST_LENGTH = 22

export class EntryEncoder {
  readonly #digests = new WeakMap<Part, string>()

  encode(entry: JournalEntry): EncodedEntry {
    const { request, response, stub, definition, subEvents, receivedAt, responseBytes, processTime, addedDelay } = entry
    const { status, statusMessage, headers, body, source, fault, isCut } = response
    const isBodyShared = body.length >= SHORTEST_SHARED_BODY && responseBytes < body.length
    const parts: EncodedEntry['parts'] = stub ? [[this.#digestOf(stub), stub]] : []
    if (isBodyShared) parts.push([this.#digestOf(body), body])

    const head: Head = {
      request: { ...request.fields, headers: request.headers.raw, body: request.body.length },
      response: { status, statusMessage, headers: headers.raw, source, fault, isCut },
      hasStub: stub !== undefined,
      receivedAt,
      responseBytes,
      processTime,
      addedDelay,
      subEvents: subEvents?.map(({ type, timeOffsetNanos }) => ({ type, timeOffsetNanos })),
    }
    const texts = [JSON.stringify(head), definition === stub?.response ? '' : printJson(definition)]
    for (const { data } of subEvents ?? []) texts.push(printJson(data))
    const lines = Buffer.from(`${parts.map(([digest]) => digest).join(' ')}\n${texts.join('\t')}\n`)
    return { record: Buffer.concat(isBodyShared ? [lines, request.body] : [lines, request.body, body]), parts }
  }

  #digestOf(part: Part): string {
    let digest = this.#digests.get(part)
    if (digest === undefined) {
      digest = createHash('sha256').update(encodePart(part)).digest('base64url').slice(0, DIGEST_LENGTH)
      this.#digests.set(part, digest)
    }
    return digest
  }
}

export function encodePart(part: Part): string | Buffer {
  return Buffer.isBuffer(part) ? part : printJson(part)
}
