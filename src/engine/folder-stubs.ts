import { createHash } from 'node:crypto'
import { printJson } from '../dialects/json/print.ts'
import { BadFilesError, describeFileProblem, type FileProblem, InvalidInputError } from '../model/errors.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import type { LoadedStub, MappingFolder } from '../store/folder/mapping-folder.ts'
import type { CompiledStub } from './compiled-stub.ts'
import type { Space } from './space.ts'
import { commitStubs, folderOf, logFindings } from './stub-changes.ts'

/** The document that says which folder a shared store was last loaded from. */
const LOADED_FOLDER = 'folder'

/**
 * Loads the root folder into a server that is starting. In a shared store, stubs that came through the API stay, and
 * nothing changes at all if another node has loaded the same folder.
 */
export async function loadRootAtStart(root: Space): Promise<void> {
  const stubs = await initialStubs(root)
  await root.state.exclusively(async () => {
    const earlier = root.documents.get(LOADED_FOLDER)
    if (earlier?.digest !== undefined && earlier.digest === digestOf(stubs)) return
    const loaded = new Set(earlier?.ids as string[] | undefined)
    const files = new Set(stubs.map(({ origin }) => origin?.file))
    // A persistent stub that came through the API may have its file on another node's disk.
    const isOutdated = ({ mapping, origin }: CompiledStub): boolean =>
      loaded.has(mapping.id) || (origin !== undefined && (!mapping.persistent || files.has(origin.file)))
    const stored = [...root.stubs.values()]
    const added = stored.filter(({ mapping }) => !loaded.has(mapping.id)).map(({ mapping }) => mapping.id)
    placeBefore(
      stored.filter((stub) => !isOutdated(stub)),
      stubs,
    )
    await install(root, stubs, stored.filter(isOutdated), new Set(added))
  })
}

/** Replaces all of a space's stubs with those that it starts with. If a file is broken, nothing changes. */
export async function resetStubs(space: Space): Promise<void> {
  await install(space, await initialStubs(space), [...space.stubs.values()])
}

/** Compiles what was read from files, and says where the stubs are that do not compile. */
export async function compileLoaded(
  space: Space,
  folder: MappingFolder,
  loaded: LoadedStub[],
): Promise<{ stubs: CompiledStub[]; problems: FileProblem[] }> {
  const stubs: CompiledStub[] = []
  const problems: FileProblem[] = []
  for (const { stub, origin } of loaded) {
    try {
      stubs.push(Object.assign(await space.engine.compiler.compile(stub), { origin }))
    } catch (error) {
      if (!(error instanceof InvalidInputError)) throw error
      problems.push(...error.problems.map((problem) => folder.locate(origin, problem)))
    }
  }
  return { stubs, problems }
}

/** Logs what is amiss in files and stubs that were loaded all the same. */
export function logLoaded(space: Space, stubs: CompiledStub[], warnings: FileProblem[]): void {
  for (const warning of warnings) space.engine.config.log.warn(describeFileProblem(warning))
  for (const stub of stubs) logFindings(space, stub)
}

async function initialStubs(space: Space): Promise<CompiledStub[]> {
  if (space.root) return []
  const folder = folderOf(space)
  const { compiler, config } = space.engine
  const standing = await Promise.all(config.standingStubs.map((mapping) => compiler.compile(readMapping(mapping))))
  if (!folder) return standing
  const loaded = await folder.load()
  const { stubs, problems } = await compileLoaded(space, folder, loaded.stubs)
  if (loaded.problems.length + problems.length > 0) throw new BadFilesError(loaded.problems.concat(problems))
  logLoaded(space, stubs, loaded.warnings)
  return standing.concat(stubs)
}

/** Stubs from the API go on winning over the folder's, as they did before it was loaded again. */
function placeBefore(kept: CompiledStub[], stubs: CompiledStub[]): void {
  if (kept.length === 0) return
  const oldest = kept.reduce((least, { age }) => Math.min(least, age), Number.POSITIVE_INFINITY)
  for (const [at, stub] of stubs.entries()) stub.age = (oldest * (at + 1)) / (stubs.length + 1)
}

/** @param added The ids of stubs that count as the API's even if this folder has them. */
async function install(
  space: Space,
  stubs: CompiledStub[],
  outdated: CompiledStub[],
  added?: Set<string>,
): Promise<void> {
  await commitStubs(space, { remove: outdated, put: stubs })
  if (space.root || !space.engine.config.store.shared) return
  // The rest can be told from the API's stubs without a list: they have a file and are not persistent.
  const ids = stubs
    .filter(({ origin, mapping }) => (!origin || mapping.persistent) && !added?.has(mapping.id))
    .map(({ mapping }) => mapping.id)
  await space.state.commit({ documents: { [LOADED_FOLDER]: { digest: digestOf(stubs), ids } } })
}

// Ids are left out, because each node makes up its own for stubs that have none.
function digestOf(stubs: CompiledStub[]): string {
  const hash = createHash('sha256')
  for (const { mapping, origin } of stubs) hash.update(printJson([origin ?? null, { ...mapping, id: '', uuid: '' }]))
  return hash.digest('hex')
}
