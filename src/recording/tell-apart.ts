import { entriesOf, keysOf, objectFrom } from '../dialects/json/value.ts'
import type { CompiledPattern } from '../matching/compile-request-pattern.ts'
import { StubIndex } from '../matching/stub-index.ts'
import type { Stub } from '../model/mapping.ts'
import type { RecordSpec } from '../model/recording.ts'
import type { MockRequest } from '../model/request.ts'
import type { MultiValuePattern, RequestPattern, ValuePattern } from '../model/request-pattern.ts'
import type { InnerServices } from '../model/services.ts'
import { patternKey } from './repeats.ts'

/** A recorded stub, beside the request that it was made from. */
export interface Recorded {
  stub: Stub
  pattern: CompiledPattern
  request: MockRequest
}

interface Kind extends Recorded {
  priority: number
  age: number
  narrowed: RequestPattern
}

/**
 * A recorded pattern allows more than it saw, so the stub of `?page=1` would also answer `?page=1&size=5`, and one of
 * the two replies would never be played back. This narrows each pattern that matches another recorded request.
 */
export function tellApart(recorded: readonly Recorded[], spec: RecordSpec, services: InnerServices): Stub[] {
  const kinds = new Map<string, Kind>()
  const index = new StubIndex<Kind>()
  const kindOfEach = recorded.map((one) => {
    const key = patternKey(one.stub.request)
    const known = kinds.get(key)
    if (known) return known
    const kind = { ...one, priority: 0, age: kinds.size, narrowed: one.stub.request }
    kinds.set(key, kind)
    index.add(kind)
    return kind
  })
  for (const kind of kinds.values()) {
    // Accepting none makes the index offer every pattern that matches.
    index.find(kind.request, services, (wider) => {
      if (wider !== kind) wider.narrowed = narrow(wider, kind, spec)
      return false
    })
    kind.request.releaseViews()
  }
  return recorded.map(({ stub }, at) => ({ ...stub, request: (kindOfEach[at] as Kind).narrowed }))
}

function narrow({ narrowed, request }: Kind, { stub: { request: other } }: Kind, spec: RecordSpec): RequestPattern {
  const queryParameters = withAbsent(narrowed.queryParameters, other.queryParameters, request.query)
  const headers = withAbsent(narrowed.headers, other.headers, request.headers)
  const bodyPatterns =
    request.body.length === 0 && other.bodyPatterns
      ? [{ absent: true } as const]
      : narrowed.bodyPatterns?.map((own) => stricter(own, other.bodyPatterns?.[0], spec))
  return {
    ...narrowed,
    ...(queryParameters && { queryParameters }),
    ...(headers && { headers }),
    ...(bodyPatterns && { bodyPatterns }),
  }
}

/** Rules out the names that the other pattern has and this request had not. */
function withAbsent(
  own: Record<string, MultiValuePattern> | undefined,
  other: Record<string, MultiValuePattern> = {},
  sent: { has(name: string): boolean },
): Record<string, MultiValuePattern> | undefined {
  const absent = keysOf(other).flatMap((name) => (sent.has(name) ? [] : [[name, { absent: true }] as const]))
  return absent.length === 0 ? own : objectFrom<MultiValuePattern>([...entriesOf(own ?? {}), ...absent])
}

/** Options that the recording asked for stay. */
function stricter(
  own: ValuePattern,
  other: ValuePattern | undefined,
  { requestBodyPattern }: RecordSpec,
): ValuePattern {
  if (!('equalToJson' in own && other && 'equalToJson' in other) || own.equalToJson === other.equalToJson) return own
  const { ignoreArrayOrder = false, ignoreExtraElements = false } = requestBodyPattern ?? {}
  return { ...own, ignoreArrayOrder, ignoreExtraElements }
}
