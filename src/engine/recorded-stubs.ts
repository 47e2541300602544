import { toMapping } from '../dsl/inputs.ts'
import type { CompiledPattern } from '../matching/compile-request-pattern.ts'
import { messageOf } from '../model/errors.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import { toServeEvent } from '../model/logged.ts'
import type { Stub } from '../model/mapping.ts'
import { didYouMean } from '../model/read/did-you-mean.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import type { RecordResult, RecordSpec } from '../model/recording.ts'
import type { MockRequest } from '../model/request.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import type { ServeEvent } from '../model/serve-event.ts'
import { Batch } from '../recording/batch.ts'
import { stubNameFor, timeOrderedId } from '../recording/names.ts'
import { patternFor } from '../recording/recorded-request.ts'
import { definitionFor, type ExtractedBody } from '../recording/recorded-response.ts'
import { keepFirstOfEach, numberedScenarios, repeatsAsScenarios } from '../recording/repeats.ts'
import { type Recorded, tellApart } from '../recording/tell-apart.ts'
import { keepMatching } from './admin/journal.ts'
import type { CompiledStub } from './compiled-stub.ts'
import { applicable, runAs } from './registry.ts'
import type { Space } from './space.ts'
import { changeStubs } from './stub-changes.ts'
import { rethrowWithin } from './stub-compiler.ts'

/** What a stub is made from: an entry of the journal, or an exchange that took place elsewhere. */
export type Exchanges = Iterable<JournalEntry> | AsyncIterable<JournalEntry>

type Draft = Recorded & { file?: ExtractedBody | undefined }

const CUT_SHORT =
  'only the start of its reply was kept: it was broken off, or is too large (a snapshot keeps less than a recording)'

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

/** The stub for one exchange. One that cannot be made is reported and left out, so that the rest are not lost with it. */
export async function stubFrom(space: Space, spec: RecordSpec, entry: JournalEntry): Promise<Recorded | undefined> {
  const { request, response } = entry
  try {
    if (response.isCut) throw new Error(CUT_SHORT)
    const plain = readMapping({
      id: timeOrderedId(),
      name: stubNameFor(request.path),
      request: await patternUnderRules(space, spec, request),
      response: await definitionFor(response),
      ...(spec.persist !== false && { persistent: true }),
    })
    const { compiler, config } = space.engine
    const pattern = await compiler.compilePattern(plain.request)
    if (config.recordingRules && !pattern.matches(request, space.services)) throw mismatch(space, pattern, request)
    const stub = await transformRecorded(space, spec, entry, plain)
    return { stub, request, pattern: stub === plain ? pattern : await compiler.compilePattern(stub.request) }
  } catch (error) {
    space.services.log.warn(`${request.method} ${request.url} was not recorded: ${messageOf(error)}`)
    return undefined
  } finally {
    request.releaseViews()
  }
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
    if (!isWanted || keepMatching(space, filter, [entry]).length === 0) continue
    const recorded = await stubFrom(space, spec, entry)
    const added = recorded && batch.add(recorded.stub)
    if (!added) continue
    const { stub, file, revised } = added
    if (revised) drafts.set(revised.id, { ...(drafts.get(revised.id) as Draft), stub: revised })
    drafts.set(stub.id, { ...recorded, stub, file })
  }
  return drafts
}

function withRepeatsSettled({ visibleStubs }: Space, spec: RecordSpec, newestFirst: Stub[]): Stub[] {
  if (spec.repeatsAsScenarios === false) return keepFirstOfEach(newestFirst)
  const taken = new Set(visibleStubs.flatMap((stubs) => stubs.scenarioNames()))
  return repeatsAsScenarios(newestFirst, numberedScenarios(taken))
}

async function patternUnderRules(
  { engine, services }: Space,
  spec: RecordSpec,
  request: MockRequest,
): Promise<RequestPattern> {
  const rules = engine.config.recordingRules
  if (!rules) return patternFor(request, spec)
  const own = new Set(Object.keys(spec.captureHeaders ?? {}).map((name) => name.toLowerCase()))
  const copied = rules.copiedHeaderNames.filter((name) => !own.has(name.toLowerCase())).map((name) => [name, {}])
  const captureHeaders = { ...spec.captureHeaders, ...Object.fromEntries(copied) }
  return rules.apply(await patternFor(request, { ...spec, captureHeaders }), request, services)
}

// Only the labels, since the values may be secrets.
function mismatch({ services }: Space, pattern: CompiledPattern, request: MockRequest): Error {
  const labels = pattern.compare(request, services).parts.flatMap(({ label, matches }) => (matches ? [] : label))
  return new Error(`the stub that the rules make would not match it (${[...new Set(labels)].join(', ')})`)
}

/** Puts a recorded stub through the global transformers, and those that the spec names. */
export async function transformRecorded(
  { engine, services }: Space,
  spec: RecordSpec,
  entry: JournalEntry,
  recorded: Stub,
): Promise<Stub> {
  const { admin, ...offered } = services
  let stub = recorded
  for (const transformer of applicable(engine.registry.stubTransformers, spec.transformers)) {
    const context = {
      ...offered,
      request: entry.request,
      get event(): ServeEvent {
        return toServeEvent(entry)
      },
      parameters: spec.transformerParameters ?? {},
    }
    stub = await runAs(transformer.extension, async () =>
      readMapping(toMapping(await transformer.transform(stub, context))),
    )
  }
  return stub
}
