import { contentKey } from '../store/folder/known-stubs.ts'
import type { MappingFolder } from '../store/folder/mapping-folder.ts'
import type { CompiledStub } from './compiled-stub.ts'
import type { Space } from './space.ts'

/**
 * Prepares for writing the files of stubs in a shared store. Another node may have written those files, so they are
 * read again; and it may have made up the ids, so this gives the ids by which this node's folder knows such stubs.
 */
export async function idsInFolder(
  { stubs }: Space,
  folder: MappingFolder,
  changing: readonly CompiledStub[],
): Promise<Map<string, string>> {
  const stored = changing.flatMap(({ mapping }) => (mapping.persistent && stubs.get(mapping.id)) || [])
  const strangers = new Map<string, string[]>()
  for (const file of new Set(stored.flatMap(({ origin }) => origin?.file ?? []))) {
    for (const { stub } of (await folder.loadFile(file)).stubs) {
      const key = file + contentKey(stub)
      if (!stubs.get(stub.id)) strangers.set(key, [...(strangers.get(key) ?? []), stub.id])
    }
  }
  const ids = new Map<string, string>()
  for (const { mapping, origin } of stored) {
    const id = origin && !folder.originOf(mapping.id) && strangers.get(origin.file + contentKey(mapping))?.shift()
    if (id) ids.set(mapping.id, id)
  }
  return ids
}
