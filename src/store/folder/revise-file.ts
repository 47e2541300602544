import { type JsonObject, type JsonValue, memberOf } from '../../dialects/json/value.ts'
import type { Stub, StubMapping } from '../../model/mapping.ts'
import { completeStub } from '../../model/read/read-mapping.ts'
import { isWrittenAlike } from './file-format.ts'
import { contentKey, type KnownStub } from './known-stubs.ts'
import { type FileContent, isYaml } from './mapping-file.ts'

/** For each id, the stub to write, or undefined to remove it. */
export type StubChanges = ReadonlyMap<string, Stub | undefined>

export interface Revision {
  /** Undefined if the file has no stub left. */
  text: string | undefined
  /** The ids that the file still held. The others were taken out by hand after it was loaded. */
  found: ReadonlySet<string>
}

/** A stub as WireMock saves it. The index means nothing when the file is loaded, there or here. */
export function savedForm(stub: Stub, insertionIndex: JsonValue): JsonObject {
  return { ...(stub as object), insertionIndex }
}

/** Applies changes to a file as it is now, which need not be as it was when `known` was loaded from it. */
export function reviseFile(
  file: string,
  { parsed, mappings, listed }: FileContent,
  known: readonly KnownStub[],
  changes: StubChanges,
): Revision {
  const document = parsed.value as JsonObject
  const written = listed ? [...(document.mappings as JsonObject[])] : [document]
  const places = findPlaces(known, mappings, changes)
  const removed = new Set<number>()
  for (const [id, index] of places) {
    const stub = changes.get(id)
    const old = written[index] as JsonObject
    if (!stub) removed.add(index)
    else if (listed || isYaml(file)) written[index] = inOrderOf(old, sparingForm(stub, old, mappings[index] ?? {}))
    else written[index] = inOrderOf(old, savedForm(stub, old.insertionIndex ?? 0))
  }
  const found = new Set(places.keys())
  if (removed.size > 0 && removed.size === written.length) return { text: undefined, found }
  return { text: parsed.rewrite(listed ? { ...document, mappings: written } : (written[0] ?? null), removed), found }
}

/** Where in the file each stub that is to change now stands. */
function findPlaces(known: readonly KnownStub[], mappings: StubMapping[], changes: StubChanges): Map<string, number> {
  const places = new Map<string, number>()
  const claimed = new Set<number>()
  const keys: string[] = []
  const keyAt = (index: number): string => {
    keys[index] ??= contentKey(mappings[index] as StubMapping)
    return keys[index]
  }
  for (const [before, { stub, idIsMadeUp }] of known.entries()) {
    if (!changes.has(stub.id)) continue
    const key = idIsMadeUp ? contentKey(stub) : undefined
    const isAt = (index: number): boolean =>
      index < mappings.length && !claimed.has(index) && (key ? keyAt(index) === key : mappings[index]?.id === stub.id)
    const alone = known.length === 1 && mappings.length === 1 && mappings[0]?.id === undefined
    const index = alone || isAt(before) ? before : mappings.findIndex((_, other) => isAt(other))
    if (index < 0) continue
    places.set(stub.id, index)
    claimed.add(index)
  }
  return places
}

/** For the files that WireMock never writes: what has not changed stays as its author wrote it, with no defaults. */
function sparingForm(stub: Stub, old: JsonObject, oldMapping: StubMapping): JsonObject {
  const before: Record<string, unknown> = { ...completeStub(oldMapping, stub.id) }
  const form: JsonObject = { ...(stub as object) }
  for (const key of Object.keys(form)) {
    if (key === 'id' || (key === 'uuid' && key in old) || !isWrittenAlike(before[key], form[key])) continue
    if (key in old) form[key] = old[key] ?? null
    else if (['uuid', 'request', 'response'].includes(key)) delete form[key]
  }
  return form
}

const FILE_KEYS = ['$schema', 'meta']

/** The members of `form`, those that the file has in its order and the new ones after them. */
function inOrderOf(old: JsonObject, form: JsonObject): JsonObject {
  const kept = Object.keys(old).filter((key) => memberOf(form, key) !== undefined || FILE_KEYS.includes(key))
  const given = Object.entries(form).filter(([, value]) => value !== undefined)
  return Object.fromEntries([...kept.map((key) => [key, old[key]]), ...given])
}
