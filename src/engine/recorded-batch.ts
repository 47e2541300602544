import type { CompiledPattern } from '../matching/compile-request-pattern.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import type { Stub } from '../model/mapping.ts'
import { didYouMean } from '../model/read/did-you-mean.ts'
import type { RecordResult, RecordSpec } from '../model/recording.ts'
import { Batch } from '../recording/batch.ts'
import type { ExtractedBody } from '../recording/recorded-response.ts'
import { keepFirstOfEach, repeatsAsScenarios } from '../recording/repeats.ts'
import { type Recorded, tellApart } from '../recording/tell-apart.ts'
import type { CompiledStub } from './compiled-stub.ts'
import { stubFrom, warnOfNotModified } from './recorded-stubs.ts'
import type { Space } from './space.ts'
import { changeStubs } from './stub-changes.ts'
import { rethrowWithin } from './stub-compiler.ts'

/** What a stub is made from: an entry of the journal, or an exchange that took place elsewhere. */
export type Exchanges = Iterable<JournalEntry> | AsyncIterable<JournalEntry>

type Draft = Recorded & { file?: ExtractedBody | undefined }

/** Throws for a spec whose filters do not compile. */
export function compileFilter({ engine }: Space, { filters = {} }: RecordSpec): Promise<CompiledPattern> {
  const { ids, allowNonProxied, ...pattern } = filters
  return engine.compiler.compilePattern(pattern).catch(rethrowWithin('/filters'))
}

/** Turns exchanges, oldest first, into stubs that are live at once. Call it within `exclusively`. */
export async function recordStubs(space: Space, spec: RecordSpec, exchanges: Exchanges): Promise<RecordResult> {
  warnOfUnknownTransformers(space, spec)
  const drafts = await draftAll(space, spec, exchanges)
  const newestFirst = [...drafts.values()].reverse()
  const stubs = space.engine.config.recordingRules
    ? newestFirst.map(({ stub }) => stub)
    : withRepeatsSettled(space, spec, tellApart(newestFirst, spec, space.services))

  const compiled: CompiledStub[] = []
  for (const stub of stubs) {
    const { file } = drafts.get(stub.id) as Draft
    if (file) await space.files.write(file.path, file.content)
    compiled.push(await space.engine.compiler.compile(stub))
  }
  await changeStubs(space, { put: compiled.toReversed() })
  return spec.outputFormat === 'IDS' ? { ids: stubs.map(({ id }) => id) } : { mappings: stubs }
}

/** A batch under the duplicate policy of the rules; undefined if there are none. */
export function batchUnderRules({ engine, stubs }: Space, spec: RecordSpec): Batch | undefined {
  const policy = engine.config.recordingRules?.duplicatePolicy
  const existing = (): Stub[] => stubs.list().map(({ mapping }) => mapping)
  return policy && new Batch(policy, spec.extractBodyCriteria, existing())
}

function warnOfUnknownTransformers({ engine, services }: Space, { transformers = [] }: RecordSpec): void {
  const known = engine.registry.stubTransformers.map(({ name }) => name)
  for (const name of transformers.filter((asked) => !known.includes(asked))) {
    services.log.warn(
      `The recording names \`${name}\`, which is no transformer of recorded stubs${didYouMean(name, known)}`,
    )
  }
}

/** The stubs to be, by id and oldest first. Nothing is changed yet. */
async function draftAll(space: Space, spec: RecordSpec, exchanges: Exchanges): Promise<Map<string, Draft>> {
  const { ids, allowNonProxied } = spec.filters ?? {}
  const filter = await compileFilter(space, spec)
  const batch = batchUnderRules(space, spec) ?? new Batch('create_new', spec.extractBodyCriteria)
  const drafts = new Map<string, Draft>()
  for await (const entry of exchanges) {
    const isWanted = (allowNonProxied || entry.response.source === 'proxy') && (!ids || ids.includes(entry.request.id))
    if (!isWanted || !passes(filter, entry, space)) continue
    const recorded = await stubFrom(space, spec, entry)
    const added = recorded && batch.add(recorded.stub)
    if (!added) continue
    const { stub, file, revised } = added
    warnOfNotModified(space, stub, entry.request)
    if (revised) drafts.set(revised.id, { ...(drafts.get(revised.id) as Draft), stub: revised })
    drafts.set(stub.id, { ...recorded, stub, file })
  }
  return drafts
}

/** Here a match that is given up is none, or else the recording could never be stopped. */
function passes(filter: CompiledPattern, { request }: JournalEntry, { services }: Space): boolean {
  try {
    return filter.matches(request, services)
  } finally {
    request.releaseViews()
  }
}

function withRepeatsSettled({ visibleStubs }: Space, spec: RecordSpec, newestFirst: Stub[]): Stub[] {
  if (spec.repeatsAsScenarios === false) return keepFirstOfEach(newestFirst)
  const taken = visibleStubs.flatMap((stubs) => stubs.scenarioNames())
  return repeatsAsScenarios(newestFirst, taken)
}
