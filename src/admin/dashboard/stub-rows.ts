import { crc32 } from 'node:zlib'
import { printJson } from '../../dialects/json/print.ts'
import { visibleStubs } from '../../engine/admin/stubs.ts'
import type { CompiledStub } from '../../engine/compiled-stub.ts'
import type { Space } from '../../engine/space.ts'
import type { ResponseDefinition, Stub } from '../../model/mapping.ts'
import { type MethodPattern, URL_KEYS } from '../../model/request-pattern.ts'
import type { StubRow } from './views.ts'

type Listed = Pick<CompiledStub, 'mapping' | 'origin' | 'findings'>

/** In the order in which they are tried. */
export function stubRows(space: Space): StubRow[] {
  return visibleStubs(space).map((stub) => stubRow(space, stub))
}

export function stubRow(space: Space, { mapping, origin, findings }: Listed): StubRow {
  const { id, priority, request, scenarioName, requiredScenarioState: from, newScenarioState: to } = mapping
  return {
    id,
    name: nameOf(mapping),
    method: describeMethod(request.method),
    url: URL_KEYS.map((key) => request[key]).find((url) => url !== undefined) ?? '*',
    reply: describeReply(mapping.response),
    priority,
    file: origin?.file,
    isPersistent: mapping.persistent === true,
    isInherited: space.root?.stubs.get(id)?.mapping === mapping,
    severity: (findings.find(({ severity }) => severity === 'error') ?? findings[0])?.severity,
    scenario: scenarioName === undefined ? undefined : { name: scenarioName, from, to },
  }
}

/** A recording of `/` has an empty name, which would make a link that nobody can see. */
export function nameOf(stub: Stub | undefined): string | undefined {
  return stub?.name || undefined
}

/** Tells whether a space's stubs have changed. It goes by their content, so that all nodes of a cluster agree. */
export class StubRevisions {
  readonly #checksums = new WeakMap<CompiledStub, number>()

  of(space: Space): number {
    let sum = 0
    for (const stubs of space.visibleStubs) for (const stub of stubs.values()) sum += this.#checksumOf(stub)
    return sum
  }

  #checksumOf(stub: CompiledStub): number {
    const checksum = this.#checksums.get(stub) ?? crc32(printJson([stub.mapping, stub.age, stub.origin?.file]))
    this.#checksums.set(stub, checksum)
    return checksum
  }
}

function describeMethod(method: MethodPattern = 'ANY'): string {
  if (typeof method === 'string') return method
  return 'oneOf' in method ? method.oneOf.join('|') : `not ${method.noneOf.join('|')}`
}

function describeReply({ fault, proxyBaseUrl, status = 200 }: ResponseDefinition): string {
  if (fault) return 'fault'
  if (proxyBaseUrl !== undefined) return 'proxy'
  return typeof status === 'number' ? String(status) : 'varies'
}
