import { toMapping } from '../dsl/inputs.ts'
import type { CompiledPattern } from '../matching/compile-request-pattern.ts'
import { messageOf } from '../model/errors.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import { toServeEvent } from '../model/logged.ts'
import type { Stub } from '../model/mapping.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import type { RecordResult, RecordSpec } from '../model/recording.ts'
import { stubNameFor } from '../recording/names.ts'
import { patternFor } from '../recording/recorded-request.ts'
import { definitionFor, extractBody } from '../recording/recorded-response.ts'
import { keepFirstOfEach, numberedScenarios, patternKey, repeatsAsScenarios } from '../recording/repeats.ts'
import { keepMatching } from './admin/journal.ts'
import type { CompiledStub } from './compiled-stub.ts'
import { applicable, runAs } from './registry.ts'
import type { Space } from './space.ts'
import { changeStubs, folderOf, saveStub } from './stub-changes.ts'
import { rethrowWithin } from './stub-compiler.ts'

/** Refuses a spec whose filters do not compile, before anything is recorded with it. */
export async function checkRecordSpec(space: Space, spec: RecordSpec): Promise<void> {
  await compileFilter(space, spec)
}

/** Turns exchanges, oldest first, into stubs that are live at once. Call it within `exclusively`. */
export async function recordStubs(space: Space, spec: RecordSpec, entries: JournalEntry[]): Promise<RecordResult> {
  const { ids, allowNonProxied } = spec.filters ?? {}
  const wanted = entries.filter(
    ({ request, response }) => (allowNonProxied || response.source === 'proxy') && (!ids || ids.includes(request.id)),
  )
  const made: Stub[] = []
  for (const entry of keepMatching(space, await compileFilter(space, spec), wanted).reverse()) {
    const stub = await stubFrom(space, spec, entry)
    if (stub) made.push(stub)
  }

  const naming = numberedScenarios(new Set(space.visibleStubs.flatMap((stubs) => stubs.scenarioNames())))
  const compiled: CompiledStub[] = []
  for (const stub of spec.repeatsAsScenarios === false ? keepFirstOfEach(made) : repeatsAsScenarios(made, naming)) {
    compiled.push(await space.engine.compiler.compile(await withBodyExtracted(space, stub, spec)))
  }
  await changeStubs(space, { put: compiled.toReversed() })
  const mappings = compiled.map(({ mapping }) => mapping)
  return spec.outputFormat === 'IDS' ? { ids: mappings.map(({ id }) => id) } : { mappings }
}

/** `--record-mappings`: writes the files for the first reply to each request at once. They serve after a reset. */
export class MappingWriter {
  readonly #written = new Set<string>()
  readonly #spec: RecordSpec

  constructor(
    private readonly space: Space,
    matchHeaders: string[],
  ) {
    this.#spec = {
      captureHeaders: Object.fromEntries(matchHeaders.map((name) => [name, {}])),
      extractBodyCriteria: { textSizeThreshold: 0, binarySizeThreshold: 0 },
      persist: false,
    }
  }

  async write(entry: JournalEntry): Promise<void> {
    const { space } = this
    const folder = folderOf(space)
    const stub = await stubFrom(space, this.#spec, entry)
    if (!stub || !folder || this.#written.has(patternKey(stub.request))) return
    this.#written.add(patternKey(stub.request))
    // WireMock leaves these stubs unnamed, and a name would show in a header of their replies.
    const { name, ...unnamed } = await withBodyExtracted(space, stub, this.#spec)
    await saveStub(space, folder, unnamed)
  }

  /** After a reset, the files that were written answer for themselves, or else are gone. */
  forget(): void {
    this.#written.clear()
  }
}

function compileFilter({ engine }: Space, { filters = {} }: RecordSpec): Promise<CompiledPattern> {
  const { ids, allowNonProxied, ...pattern } = filters
  return engine.compiler.compilePattern(pattern).catch(rethrowWithin('/filters'))
}

/** The stub for one exchange. One that cannot be made is reported and left out, so that the rest are not lost with it. */
async function stubFrom(space: Space, spec: RecordSpec, entry: JournalEntry): Promise<Stub | undefined> {
  const { request, response } = entry
  try {
    if (response.isCut) throw new Error('only the start of its reply was kept')
    const stub = readMapping({
      name: stubNameFor(request.path),
      request: await patternFor(request, spec),
      response: await definitionFor(response),
      ...(spec.persist !== false && { persistent: true }),
    })
    const transformed = await transform(space, spec, entry, stub)
    await space.engine.compiler.compilePattern(transformed.request)
    return transformed
  } catch (error) {
    space.services.log.warn(`${request.method} ${request.url} was not recorded: ${messageOf(error)}`)
    return undefined
  } finally {
    request.releaseViews()
  }
}

async function transform(
  { engine, services }: Space,
  spec: RecordSpec,
  entry: JournalEntry,
  recorded: Stub,
): Promise<Stub> {
  let stub = recorded
  for (const transformer of applicable(engine.registry.stubTransformers, spec.transformers)) {
    const context = {
      ...services,
      request: entry.request,
      event: toServeEvent(entry),
      parameters: spec.transformerParameters ?? {},
    }
    stub = await runAs(transformer.extension, async () =>
      readMapping(toMapping(await transformer.transform(stub, context))),
    )
  }
  return stub
}

async function withBodyExtracted({ files }: Space, recorded: Stub, spec: RecordSpec): Promise<Stub> {
  const { stub, file } = extractBody(recorded, spec.extractBodyCriteria)
  if (file) await files.write(file.path, file.content)
  return stub
}
