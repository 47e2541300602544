import { createHash } from 'node:crypto'
import { printJson } from '../dialects/json/print.ts'
import { BadFilesError, describeFileProblem, InvalidInputError } from '../model/errors.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import type { Loaded, MappingFolder } from '../store/folder/mapping-folder.ts'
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
    const standing = (earlier?.standing ?? []) as string[]
    const outdated = root.stubs.list().filter(({ origin, mapping }) => origin || standing.includes(mapping.id))
    await install(root, stubs, outdated)
  })
}

/** Replaces all of a space's stubs with those that it starts with. If a file is broken, nothing changes. */
export async function resetStubs(space: Space): Promise<void> {
  await install(space, await initialStubs(space), [...space.stubs.values()])
}

/** Compiles what was read from files. Throws one `BadFilesError` for all that cannot be read or compiled. */
export async function compileLoaded(space: Space, folder: MappingFolder, loaded: Loaded): Promise<CompiledStub[]> {
  const stubs: CompiledStub[] = []
  const problems = [...loaded.problems]
  for (const { stub, origin } of loaded.stubs) {
    try {
      stubs.push(Object.assign(await space.engine.compiler.compile(stub), { origin }))
    } catch (error) {
      if (!(error instanceof InvalidInputError)) throw error
      problems.push(...error.problems.map((problem) => folder.locate(origin, problem)))
    }
  }
  if (problems.length > 0) throw new BadFilesError(problems)
  for (const warning of loaded.warnings) space.engine.config.log.warn(describeFileProblem(warning))
  for (const stub of stubs) logFindings(space, stub)
  return stubs
}

async function initialStubs(space: Space): Promise<CompiledStub[]> {
  if (space.root) return []
  const folder = folderOf(space)
  const { compiler, config } = space.engine
  const standing = await Promise.all(config.standingStubs.map((mapping) => compiler.compile(readMapping(mapping))))
  return folder ? standing.concat(await compileLoaded(space, folder, await folder.load())) : standing
}

async function install(space: Space, stubs: CompiledStub[], outdated: CompiledStub[]): Promise<void> {
  await commitStubs(space, { remove: outdated, put: stubs })
  if (space.root || !space.engine.config.store.shared) return
  const standing = stubs.filter(({ origin }) => !origin).map(({ mapping }) => mapping.id)
  await space.state.commit({ documents: { [LOADED_FOLDER]: { digest: digestOf(stubs), standing } } })
}

// Ids are left out, because each node makes up its own for stubs that have none.
function digestOf(stubs: CompiledStub[]): string {
  const hash = createHash('sha256')
  for (const { mapping, origin } of stubs) hash.update(printJson([origin ?? null, { ...mapping, id: '', uuid: '' }]))
  return hash.digest('hex')
}
