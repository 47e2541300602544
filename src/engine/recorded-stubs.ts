import { toMapping } from '../dsl/inputs.ts'
import type { CompiledPattern } from '../matching/compile-request-pattern.ts'
import { messageOf } from '../model/errors.ts'
import type { JournalEntry } from '../model/journal-entry.ts'
import { toServeEvent } from '../model/logged.ts'
import type { Stub } from '../model/mapping.ts'
import { readMapping } from '../model/read/read-mapping.ts'
import { CACHE_CHECKS, type RecordSpec } from '../model/recording.ts'
import type { MockRequest } from '../model/request.ts'
import type { RequestPattern } from '../model/request-pattern.ts'
import type { ServeEvent } from '../model/serve-event.ts'
import { stubNameFor, timeOrderedId } from '../recording/names.ts'
import { patternFor } from '../recording/recorded-request.ts'
import { definitionFor } from '../recording/recorded-response.ts'
import type { Recorded } from '../recording/tell-apart.ts'
import { applicable, runAs } from './registry.ts'
import type { Space } from './space.ts'

const CUT_SHORT =
  'only the start of its reply was kept: it was broken off, or is too large (a snapshot keeps less than a recording)'

/** The stub for one exchange. One that cannot be made is reported and left out, so that the rest are not lost with it. */
export async function stubFrom(space: Space, spec: RecordSpec, entry: JournalEntry): Promise<Recorded | undefined> {
  const { request, response } = entry
  const { compiler, config } = space.engine
  try {
    if (response.isCut) throw new Error(CUT_SHORT)
    const plain = readMapping({
      id: timeOrderedId(),
      name: stubNameFor(request.path),
      request: await patternUnderRules(space, spec, request),
      response: await definitionFor(response, config.templating !== 'off'),
      ...(spec.persist !== false && { persistent: true }),
    })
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

/** As in WireMock, a 304 is recorded as it came: a client that polls must get its replies back in turn. */
export function warnOfNotModified({ services }: Space, stub: Stub, { method, url }: MockRequest): void {
  if (stub.response.status !== 304 || Object.keys(stub.request.headers ?? {}).some(isCacheCheck)) return
  services.log.warn(
    `${method} ${url} was recorded with a 304, which a client with an empty cache will get too. ` +
      "Record with the client's cache off, or match on If-None-Match and If-Modified-Since.",
  )
}

function isCacheCheck(header: string): boolean {
  return CACHE_CHECKS.some((name) => name.toLowerCase() === header.toLowerCase())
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
