import { Readable } from 'node:stream'
import { setImmediate as nextTurn } from 'node:timers/promises'
import { printIndentedJson } from '../dialects/json/print.ts'
import { entriesOf } from '../dialects/json/value.ts'
import { hasMembers } from '../model/read/reading.ts'
import type { StreamedBody } from '../model/response.ts'

const CHUNK_LENGTH = 256 * 1024

/**
 * Data as indented JSON. A long list is printed as the client reads it, so that it is never in memory as a whole and
 * other requests are served meanwhile.
 */
export function jsonBodyOf(data: unknown): Buffer | StreamedBody {
  const pieces = piecesOf(data)
  const first = takeChunk(pieces)
  if (first.length < CHUNK_LENGTH) return Buffer.from(first)

  async function* chunks(): AsyncIterable<Buffer> {
    for (let chunk = first; chunk !== ''; chunk = takeChunk(pieces)) {
      yield Buffer.from(chunk)
      await nextTurn()
    }
  }
  return { stream: Readable.from(chunks(), { objectMode: false }) }
}

function takeChunk(pieces: Iterator<string>): string {
  let chunk = ''
  while (chunk.length < CHUNK_LENGTH) {
    const { done, value } = pieces.next()
    if (done) break
    chunk += value
  }
  return chunk
}

/** The text of `printIndentedJson`, with a piece for each item of the lists at the top of an object. */
function* piecesOf(data: unknown): Generator<string> {
  const members = hasMembers(data) ? entriesOf(data).filter(([, value]) => value !== undefined) : []
  if (!members.some(([, value]) => isFilledList(value))) return yield printIndentedJson(data)
  for (const [at, [key, value]] of members.entries()) {
    yield `${at === 0 ? '{' : ','}\n  ${JSON.stringify(key)}: `
    if (isFilledList(value)) {
      for (const [place, item] of value.entries()) yield `${place === 0 ? '[' : ','}\n    ${printWithin('    ', item)}`
      yield '\n  ]'
    } else yield printWithin('  ', value)
  }
  yield '\n}'
}

function isFilledList(value: unknown): value is unknown[] {
  return Array.isArray(value) && value.length > 0
}

function printWithin(indent: string, value: unknown): string {
  return printIndentedJson(value).replaceAll('\n', `\n${indent}`)
}
