import { parseJson } from '../../dialects/json/parse.ts'
import { printJson } from '../../dialects/json/print.ts'
import { entriesOf, objectFrom } from '../../dialects/json/value.ts'
import type { BodyFile } from '../../model/services.ts'
import { heldBodyFile } from '../memory-body-files.ts'
import type { Change, StoredStub } from '../store.ts'

// Compact JSON holds no tab and no line break, so these can part its texts. A user's document is always a text of its
// own: within another, one that nests as deep as is allowed could not be read back.

/** The first line of a change, as it is announced to the nodes. */
export type Announcement = { space: string } & (
  | { kind: 'commit'; id: string; remove: string[]; documents: string[] }
  | { kind: 'file'; path: string }
  | { kind: 'made'; at: number }
  | { kind: 'removed' }
)

export function encodeAnnouncement(announcement: Announcement): string {
  return JSON.stringify(announcement)
}

/** Reads what we wrote ourselves, with number spelling and key order as they were. */
export function decodeJson<T>(text: string | undefined): T {
  return parseJson(text as string, 'strict') as T
}

export function encodeStub({ mapping, age, origin }: StoredStub): string {
  return `${JSON.stringify({ age, origin })}\t${printJson(mapping)}`
}

export function decodeStub(text: string): StoredStub {
  const [place, mapping] = text.split('\t')
  return { ...decodeJson<Omit<StoredStub, 'mapping'>>(place), mapping: decodeJson(mapping) }
}

/** The documents of a change, as names and texts. */
export function encodeDocuments({ documents = {} }: Change): [string, string][] {
  return entriesOf(documents).map(([name, document]) => [name, printJson(document)])
}

/** @param lines What follows the announcement: each of its documents, and then the stubs. */
export function decodeChange({ remove, documents }: Announcement & { kind: 'commit' }, lines: string[]): Change {
  return {
    remove,
    documents: objectFrom(documents.map((name, at) => [name, decodeJson(lines[at])])),
    put: lines.slice(documents.length).map(decodeStub),
  }
}

export function encodeFile(content: Buffer, modified: number): Buffer {
  return Buffer.concat([Buffer.from(`${modified}\n`), content])
}

export function decodeFile(record: Buffer): BodyFile {
  const lineEnd = record.indexOf('\n')
  return heldBodyFile(record.subarray(lineEnd + 1), Number(record.toString('latin1', 0, lineEnd)))
}
