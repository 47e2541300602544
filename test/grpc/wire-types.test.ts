import fc from 'fast-check'
import { expect, test } from 'vitest'
import { holds } from '../support/property.ts'
import { field, framed, journalled, rawClient, shop } from './support.ts'

const PROTO = `syntax = "proto3";
  import "google/protobuf/any.proto";
  message Note {
    string text = 1;
    int32 count = 2;
    repeated Note notes = 3;
    repeated fixed32 codes = 4;
    map<int32, Note> by_id = 5;
    google.protobuf.Any extra = 6;
    repeated sint64 marks = 7;
  }
  service S { rpc Keep(Note) returns (Note); }`

/** Gives a function that sends a message, and tells what stubs saw of it, or why the call failed. */
async function keeper() {
  const { api } = await shop({ files: { 'grpc/s.proto': PROTO } })
  await api.stubFor({ request: {}, response: { jsonBody: {} } })
  const send = rawClient(api.url)
  return async (message: Buffer) => {
    const { status, details } = await send('/S/Keep', [framed(message)])
    if (status !== 'OK') return `${status}: ${details}`
    return JSON.parse((await journalled(api)).at(-1).body)
  }
}

// The expected values are what protobuf-java 3.21.12 reads.
test.each([
  ['a number for a text', '0807 1005', { count: 5 }],
  ['a text for a number', '12030a0161 0a0162', { text: 'b' }],
  ['a number for a message', '1801', {}],
  ['a varint for a fixed number', '2001 2501000000', { codes: [1] }],
  ['a group for a text', '0b10010c 1005', { count: 5 }],
  ['one within a message', '1a04 0807 1005', { notes: [{ count: 5 }] }],
  ["one as a map's key and in its value", '2a09 0a0161 1204 0807 1005', { byId: { 0: { count: 5 } } }],
  ['one within an Any', '320e 0a06782f4e6f7465 1204 0807 1005', { extra: { '@type': 'x/Note', count: 5 } }],
])('a field sent with another wire type is skipped: %s', async (_, hex, json) => {
  const keep = await keeper()

  expect(await keep(Buffer.from(hex.replaceAll(' ', ''), 'hex'))).toEqual(json)
})

test.each([
  ['1a01 1005', 'field 2 runs past the end of its message'],
  ['2203 010203 1005', 'field 4 ends in the middle of a number'],
  ['3a01 80 1005', 'field 7 ends in the middle of a number'],
])('%s is refused, since %s', async (hex, reason) => {
  const keep = await keeper()

  expect(await keep(Buffer.from(hex.replaceAll(' ', ''), 'hex'))).toBe(
    `INTERNAL: The message cannot be read as Note: ${reason}`,
  )
})

test('a text sent for a number cannot carry messages past the limit', async () => {
  const keep = await keeper()

  expect(await keep(field(2, Buffer.alloc(600_000, Buffer.from([0x1a, 0]))))).toEqual({})
})

test('the messages of an Any that comes in two pieces count against the limit', async () => {
  const keep = await keeper()
  const many = Buffer.alloc(600_000, Buffer.from([0x1a, 0]))

  const pieces = [field(6, field(1, Buffer.from('x/Note'))), field(6, field(2, many))]

  expect(await keep(Buffer.concat(pieces))).toMatch(/^RESOURCE_EXHAUSTED: .* 262144 messages/)
})

test('stray fields change nothing, however long they are and however deep they lie', async () => {
  const keep = await keeper()
  const stray = fc.tuple(fc.constantFrom(2, 99), fc.nat(300)).map(([number, size]) => field(number, Buffer.alloc(size)))
  const { note } = fc.letrec((tie) => ({
    note: fc.record({
      text: fc.string({ minLength: 1 }),
      notes: fc.oneof({ maxDepth: 4 }, fc.constant([]), fc.array(tie('note'), { maxLength: 3 })),
      before: stray,
      after: stray,
    }),
  }))
  const bytesOf = ({ text, notes, before, after }) =>
    Buffer.concat([before, ...notes.map((each) => field(3, bytesOf(each))), after, field(1, Buffer.from(text))])
  const jsonOf = ({ text, notes }) => ({ text, ...(notes.length > 0 && { notes: notes.map(jsonOf) }) })

  await holds(
    fc.asyncProperty(note, async (sent) => {
      expect(await keep(bytesOf(sent))).toEqual(jsonOf(sent))
    }),
    50,
  )
})
