import { HeaderList } from '../../model/headers.ts'
import type { JournalEntry } from '../../model/journal-entry.ts'
import type { Stub } from '../../model/mapping.ts'
import { MockRequest, type RequestFields } from '../../model/request.ts'
import type { MockResponse } from '../../model/response.ts'
import { decodeJson } from './codec.ts'
import type { Head } from './entry-encoder.ts'

const LINE_FEED = 0x0a

/** A record, with its two lines as text. */
export interface OpenRecord {
  digests: string[]
  texts: string[]
  bytes: Buffer
  bodiesAt: number
}

export function openRecord(bytes: Buffer): OpenRecord {
  const textsAt = bytes.indexOf(LINE_FEED) + 1
  const bodiesAt = bytes.indexOf(LINE_FEED, textsAt) + 1
  const digests = textsAt === 1 ? [] : bytes.toString('latin1', 0, textsAt - 1).split(' ')
  return { digests, texts: bytes.toString('utf8', textsAt, bodiesAt - 1).split('\t'), bytes, bodiesAt }
}

/** Reads the records of a journal, with each part fetched and parsed once. */
export class EntryDecoder {
  readonly parts = new Map<string, Buffer>()
  readonly #stubs = new Map<Buffer, Stub>()

  /** The digests that these records need and `parts` does not have. */
  lacking(records: OpenRecord[]): string[] {
    const lacking = new Set<string>()
    for (const { digests } of records) for (const digest of digests) if (!this.parts.has(digest)) lacking.add(digest)
    return [...lacking]
  }

  /** Undefined if a part is gone, which means that the entry has been removed since its record was read. */
  decode({ digests, texts, bytes, bodiesAt }: OpenRecord, sequence: number): JournalEntry | undefined {
    const parts = digests.map((digest) => this.parts.get(digest))
    if (parts.includes(undefined)) return undefined
    const [headText, definition, ...notes] = texts
    const head = JSON.parse(headText as string) as Head
    const stub = head.hasStub ? this.#stubOf(parts.shift() as Buffer) : undefined
    const requestEnd = bodiesAt + head.request.body
    const request: RequestFields = filledIn(head.request, bytes.subarray(bodiesAt, requestEnd))
    const response: MockResponse<Buffer> = filledIn(head.response, parts[0] ?? bytes.subarray(requestEnd))
    return {
      sequence,
      request: new MockRequest(request),
      receivedAt: head.receivedAt,
      stub,
      definition: definition ? decodeJson(definition) : (stub as Stub).response,
      response,
      responseBytes: head.responseBytes,
      processTime: head.processTime,
      addedDelay: head.addedDelay,
      responseSendTime: 0,
      subEvents: head.subEvents?.map((subEvent, at) => ({ ...subEvent, data: decodeJson(notes[at]) })),
    }
  }

  #stubOf(part: Buffer): Stub {
    let stub = this.#stubs.get(part)
    if (!stub) {
      stub = decodeJson<Stub>(part.toString())
      this.#stubs.set(part, stub)
    }
    return stub
  }
}

/** Completes a parsed message in place: copying each by a spread takes longer than parsing it. */
function filledIn<T extends { headers: readonly string[] }>(
  message: T,
  body: Buffer,
): Omit<T, 'headers' | 'body'> & { headers: HeaderList; body: Buffer } {
  return Object.assign(message, { headers: new HeaderList(message.headers), body })
}
