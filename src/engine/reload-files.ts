import { printJson } from '../dialects/json/print.ts'
import type { FileProblem } from '../model/errors.ts'
import type { MappingFolder } from '../store/folder/mapping-folder.ts'
import type { CompiledStub } from './compiled-stub.ts'
import { compileLoaded, logLoaded } from './folder-stubs.ts'
import type { Space } from './space.ts'
import { commitStubs } from './stub-changes.ts'

export interface Reloaded {
  /** The files whose stubs changed. */
  changed: string[]
  /** Of the files that are broken, and whose last good stubs go on serving. */
  problems: FileProblem[]
}

/** Brings the stubs of some mapping files up to date. Other stubs, scenario states and the journal stay. */
export function reloadFiles(root: Space, folder: MappingFolder, files: readonly string[]): Promise<Reloaded> {
  return root.state.exclusively(async () => {
    const byFile = stubsByFile(root)
    const reloaded: Reloaded = { changed: [], problems: [] }
    const remove: CompiledStub[] = []
    const put: CompiledStub[] = []
    for (const file of files) {
      let fresh: CompiledStub[] = []
      const { problems, warnings } = await folder.loadFile(file, async (stubs) => {
        const compiled = await compileLoaded(root, folder, stubs)
        fresh = compiled.stubs
        return compiled.problems
      })
      reloaded.problems.push(...problems)
      const before = byFile.get(file) ?? []
      if (problems.length > 0 || areSame(before, fresh)) continue
      logLoaded(root, fresh, warnings)
      place(fresh, before, file, root)
      reloaded.changed.push(file)
      byFile.set(file, fresh)
      for (const stub of before) remove.push(stub)
      for (const stub of fresh) put.push(stub)
    }
    // One commit for all files, so that a stub which moves from one to another is never missing.
    await commitStubs(root, { remove, put })
    return reloaded
  })
}

/** Oldest first. */
function stubsByFile({ stubs }: Space): Map<string, CompiledStub[]> {
  const byFile = new Map<string, CompiledStub[]>()
  for (const stub of [...stubs.values()].sort((a, b) => a.age - b.age)) {
    if (!stub.origin) continue
    if (!byFile.has(stub.origin.file)) byFile.set(stub.origin.file, [])
    byFile.get(stub.origin.file)?.push(stub)
  }
  return byFile
}

// So it is when the server itself has just saved the file.
function areSame(before: CompiledStub[], fresh: CompiledStub[]): boolean {
  const print = (stubs: CompiledStub[]): string => printJson(stubs.map(({ mapping }) => mapping))
  return print(before) === print(fresh)
}

/**
 * Gives a file's stubs the place that a restart would: after those of earlier files, and before all others.
 * Saving a file then never changes which of two stubs wins.
 */
function place(fresh: CompiledStub[], before: CompiledStub[], file: string, { stubs }: Space): void {
  const others = [...stubs.values()].filter(({ origin }) => origin?.file !== file)
  const earlier = others.filter(({ origin, age }) => (before[0] ? age < before[0].age : origin && origin.file < file))
  const floor = earlier.reduce((newest, { age }) => Math.max(newest, age), 0)
  const later = others.filter(({ age }) => age > floor)
  const ceiling = later.reduce((oldest, { age }) => Math.min(oldest, age), floor + fresh.length + 1)
  fresh.forEach((stub, at) => {
    stub.age = floor + ((ceiling - floor) * (at + 1)) / (fresh.length + 1)
  })
}
