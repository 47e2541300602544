import { describeFileProblem } from '../model/errors.ts'
import type { Stub, StubOrigin } from '../model/mapping.ts'
import type { Awaitable } from '../model/response.ts'
import { defaultFileName } from '../store/folder/file-name.ts'
import type { MappingFolder } from '../store/folder/mapping-folder.ts'
import { type CompiledStub, describeStub } from './compiled-stub.ts'
import { idsInFolder } from './shared-folder.ts'
import type { Space } from './space.ts'

/** Stubs to take out of a space, and stubs to put in, oldest first. One that replaces another keeps that one's place. */
export interface StubChanges {
  remove?: readonly CompiledStub[]
  put?: readonly CompiledStub[]
}

/** The folder that a space's persistent stubs go to. A namespace has none: it cannot change the root's files. */
export function folderOf(space: Space): MappingFolder | undefined {
  return space.root ? undefined : space.engine.config.folder
}

/** Changes stubs and their files. If the disk fails midway, what it did take is committed, so that the two agree. */
export async function changeStubs(space: Space, { remove = [], put = [] }: StubChanges): Promise<void> {
  const folder = folderOf(space)
  const isShared = folder && space.engine.config.store.shared
  const otherIds = isShared ? await idsInFolder(space, folder, [...remove, ...put]) : undefined
  const failures: unknown[] = []
  // All at once, so that the folder writes a file of many stubs only once.
  const onDisk = async (
    stubs: readonly CompiledStub[],
    write: (stub: CompiledStub) => Promise<void>,
  ): Promise<CompiledStub[]> => {
    const failed = new Set<CompiledStub>()
    const writes = stubs
      .filter(({ mapping }) => mapping.persistent)
      .map((stub) =>
        write(stub).catch((error: unknown) => {
          failed.add(stub)
          failures.push(error)
        }),
      )
    await Promise.all(writes)
    return stubs.filter((stub) => !failed.has(stub))
  }
  const removed = folder
    ? await onDisk(remove, ({ mapping }) => folder.remove(otherIds?.get(mapping.id) ?? mapping.id))
    : remove
  const saved = folder
    ? await onDisk(put, async (stub) => {
        stub.origin = await saveStub(space, folder, stub.mapping)
        const otherId = otherIds?.get(stub.mapping.id)
        if (otherId) await folder.remove(otherId)
      })
    : put
  await commitStubs(space, { remove: removed, put: saved })
  for (const stub of saved) logFindings(space, stub)
  if (failures.length > 0) throw failures[0]
}

/** Changes stubs and leaves the files alone. Call it, like `changeStubs`, within `exclusively`. */
export async function commitStubs(space: Space, { remove = [], put = [] }: StubChanges): Promise<void> {
  if (remove.length === 0 && put.length === 0) return
  const removedIds = new Set(remove.map(({ mapping }) => mapping.id))
  const leaving = [...remove]
  let age = space.stubs.newestAge
  for (const stub of put) {
    const replaced = removedIds.has(stub.mapping.id) ? undefined : space.stubs.get(stub.mapping.id)
    stub.age ||= replaced?.age ?? ++age
    if (replaced) leaving.push(replaced)
  }
  await space.state.commit({ remove: [...removedIds], put: [...put] })

  // A scenario goes with its last stub, so that a later one of the same name starts afresh.
  const names = new Set(leaving.flatMap(({ mapping }) => mapping.scenarioName ?? []))
  const gone = [...names].filter((name) => !space.visibleStubs.some((stubs) => stubs.inScenario(name)))
  if (gone.length > 0) await space.state.scenarios.reset(gone)
}

export async function saveStub(space: Space, folder: MappingFolder, stub: Stub): Promise<StubOrigin> {
  return folder.save(stub, await fileNameOf(space, stub))
}

/** Says what is amiss with a stub that was accepted, with its file and line if it has them. */
export function logFindings(space: Space, { mapping, origin, findings }: CompiledStub): void {
  const { log, folder } = space.engine.config
  for (const finding of findings) {
    const place = origin && folder?.locate(folder.originOf(mapping.id) ?? origin, finding)
    const subject = describeStub(mapping)
    log.warn(
      place ? `${describeFileProblem(place)} (${subject})` : `The ${subject} at ${finding.pointer}: ${finding.message}`,
    )
  }
}

function fileNameOf({ engine, services }: Space, stub: Stub): Awaitable<string> {
  const { method, url } = stub.request
  return engine.fileNameTemplate?.render({ ...stub, method, url }, services) ?? defaultFileName(stub)
}
