import { printJson } from '../../dialects/json/print.ts'
import { type JsonObject, objectFrom } from '../../dialects/json/value.ts'
import { ROOT } from '../store.ts'
import { decodeJson, decodeStub, encodeFile, encodeStub } from './codec.ts'
import type { Layout } from './layout.ts'
import type { Argument } from './lua/script.ts'
import type { Mirror } from './mirror.ts'
import type { Session } from './session.ts'

const FIELDS_PER_PAGE = 2000

/**
 * Makes the mirror equal to what Redis holds. Others may write meanwhile, so it is exact only once the changes since
 * before this call have been replayed.
 */
export async function loadSnapshot(mirror: Mirror, session: Session): Promise<void> {
  const namespaces = await readHash(session, session.layout.namespaces)
  for (const name of [...mirror.spaces.keys()]) if (name !== ROOT && !namespaces.has(name)) mirror.drop(name)
  for (const [name, createdAt] of namespaces) mirror.of(name).createdAt = Number(createdAt)
  // All are left to finish, so that none changes the mirror during the next session.
  const loads = [ROOT, ...namespaces.keys()].map((name) => loadSpace(mirror, session, name))
  await Promise.allSettled(loads)
  await Promise.all(loads)
}

/** All that the mirror holds, as keys, fields and values of hashes. */
export function snapshotOf(mirror: Mirror, layout: Layout): Argument[] {
  const rows: Argument[] = []
  for (const { name, stubs, documents, files, createdAt } of mirror.spaces.values()) {
    if (createdAt !== undefined) rows.push(layout.namespaces, name, createdAt, layout.namespaceUses, name, Date.now())
    else if (name !== ROOT) continue
    for (const [id, stub] of stubs) rows.push(layout.space(name, 'stubs'), id, encodeStub(stub))
    for (const [key, document] of documents) rows.push(layout.space(name, 'documents'), key, printJson(document))
    for (const [path, { bytes, modified }] of files) {
      rows.push(layout.space(name, 'files'), path, encodeFile(bytes as Buffer, modified))
    }
  }
  return rows
}

/** Reads a hash in pages, so that a large one does not hold up the other nodes. */
export async function readHash(session: Session, key: string): Promise<Map<string, string>> {
  const fields = new Map<string, string>()
  let cursor = '0'
  do {
    const [next, page] = await session.ask((redis) => redis.hscan(key, cursor, 'COUNT', FIELDS_PER_PAGE))
    for (let at = 0; at < page.length; at += 2) fields.set(page[at] as string, page[at + 1] as string)
    cursor = next
  } while (cursor !== '0')
  return fields
}

async function loadSpace(mirror: Mirror, session: Session, name: string): Promise<void> {
  const { layout } = session
  const copy = mirror.of(name)
  const [stubs, documents, paths] = await Promise.all([
    readHash(session, layout.space(name, 'stubs')),
    readHash(session, layout.space(name, 'documents')),
    session.ask((redis) => redis.hkeys(layout.space(name, 'files'))),
  ])
  for (const path of new Set([...paths, ...copy.files.keys()])) await mirror.fetchFile(name, path, session)
  await mirror.apply(name, {
    remove: [...copy.stubs.keys()].filter((id) => !stubs.has(id)),
    put: differing(stubs, copy.stubs, encodeStub).map(([, text]) => decodeStub(text)),
    removeDocuments: [...copy.documents.keys()].filter((key) => !documents.has(key)),
    documents: objectFrom(
      differing(documents, copy.documents, printJson).map(([key, text]) => [key, decodeJson<JsonObject>(text)]),
    ),
  })
}

function differing<T>(
  stored: Map<string, string>,
  held: Map<string, T>,
  encode: (value: T) => string,
): [string, string][] {
  return [...stored].filter(([key, text]) => !held.has(key) || encode(held.get(key) as T) !== text)
}
