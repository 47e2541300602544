import type { CompiledStub, Finding } from '../../engine/compiled-stub.ts'
import type { Engine } from '../../engine/engine.ts'
import { compileLoaded } from '../../engine/folder-stubs.ts'
import { reviewStub } from '../../engine/review/review-stub.ts'
import { BadFilesError, type FileProblem } from '../../model/errors.ts'
import type { StubOrigin } from '../../model/mapping.ts'
import type { MappingFolder } from '../../store/folder/mapping-folder.ts'
import { createEngine } from '../engine-setup.ts'
import type { Options } from '../read-options.ts'
import { findHiddenStubs } from './hidden-stubs.ts'
import { findUnreachableStates } from './unreachable-states.ts'

export interface Validation {
  stubs: number
  errors: FileProblem[]
  warnings: FileProblem[]
}

/** Checks a root folder as a server with these options would load it, without serving or changing anything. */
export async function validateFolder(options: Options & { rootDir: string }): Promise<Validation> {
  const engine = await createEngine(options, new Set())
  try {
    const folder = engine.config.folder as MappingFolder
    const ofPlugins = await loadPlugins(engine)
    const loaded = await folder.load()
    const { stubs, problems } = await compileLoaded(engine.root, folder, loaded.stubs)
    const found = {
      error: [...ofPlugins.errors, ...loaded.problems, ...problems],
      warning: [...ofPlugins.warnings, ...loaded.warnings],
    }
    for await (const [stub, finding] of findingsOf(engine, stubs)) {
      found[finding.severity].push(folder.locate(stub.origin as StubOrigin, finding))
    }
    return { stubs: loaded.stubs.length, errors: found.error.sort(byPlace), warnings: found.warning.sort(byPlace) }
  } finally {
    await engine.stop()
  }
}

async function loadPlugins(engine: Engine): Promise<Omit<Validation, 'stubs'>> {
  const errors: FileProblem[] = []
  const warnings: FileProblem[] = []
  for (const plugin of engine.registry.plugins) {
    try {
      warnings.push(...((await plugin.load?.()) ?? []))
    } catch (error) {
      if (!(error instanceof BadFilesError)) throw error
      errors.push(...error.problems)
    }
  }
  return { errors, warnings }
}

async function* findingsOf(engine: Engine, stubs: CompiledStub[]): AsyncGenerator<[CompiledStub, Finding]> {
  const hidden = await findHiddenStubs(engine, stubs)
  const unreachable = findUnreachableStates(stubs)
  for (const stub of stubs) {
    const all = [...(await reviewStub(engine.root, stub)), hidden.get(stub), unreachable.get(stub)]
    for (const finding of all) if (finding) yield [stub, finding]
  }
}

function byPlace(a: FileProblem, b: FileProblem): number {
  return a.file === b.file ? (a.line ?? 0) - (b.line ?? 0) : a.file < b.file ? -1 : 1
}
