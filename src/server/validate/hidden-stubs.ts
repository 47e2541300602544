import { entriesOf } from '../../dialects/json/value.ts'
import type { CompiledStub, Finding } from '../../engine/compiled-stub.ts'
import type { Engine } from '../../engine/engine.ts'
import type { CompiledPattern } from '../../matching/compile-request-pattern.ts'
import { StubIndex } from '../../matching/stub-index.ts'
import type { Stub } from '../../model/mapping.ts'
import { MockRequest } from '../../model/request.ts'
import { type MethodPattern, type RequestPattern, URL_KEYS } from '../../model/request-pattern.ts'
import { patternKey } from '../../recording/repeats.ts'

/** A stub, taken apart so that what it demands can be compared with what another does. */
interface Demands {
  stub: CompiledStub
  priority: number
  age: number
  /** Its URL alone, compiled. */
  pattern: CompiledPattern
  /** Its URL as text, or `ANY_URL`. */
  url: string
  /** Each other condition as text. */
  conditions: Set<string>
}

const ANY_URL = ''
const NAMED = ['pathParameters', 'queryParameters', 'formParameters', 'headers', 'cookies'] as const

/**
 * The stubs, given oldest first, that can never match because one that is tried earlier matches all that they do.
 * It reports only what is certain: two regular expressions, for one, are compared as text.
 */
export async function findHiddenStubs(engine: Engine, stubs: CompiledStub[]): Promise<Map<CompiledStub, Finding>> {
  const all: Demands[] = []
  for (const [age, stub] of stubs.entries()) all.push(await demandsOf(engine, stub, age))

  // Taken in the order in which they are tried, so that these two always hold just the stubs that come first.
  const byUrl = new Map<string, Demands[]>()
  const index = new StubIndex<Demands>()
  const findings = new Map<CompiledStub, Finding>()
  for (const own of all.sort((a, b) => a.priority - b.priority || b.age - a.age)) {
    const hidesOwn = (other: Demands): boolean => demandsNoMore(other, own)
    const { url, urlPath } = own.stub.mapping.request
    const exact = url ?? urlPath
    // With only a path given, any query may come, and a stub that looks at the query may let it through.
    const coversUrl = ({ stub: { mapping } }: Demands): boolean =>
      url !== undefined || (mapping.request.url ?? mapping.request.urlPattern) === undefined
    const hider =
      byUrl.get(own.url)?.find(hidesOwn) ??
      byUrl.get(ANY_URL)?.find(hidesOwn) ??
      (exact === undefined
        ? undefined
        : index.find(
            new MockRequest({ method: 'GET', url: exact }),
            engine.root.services,
            (other) => coversUrl(other) && hidesOwn(other),
          ))
    if (hider) findings.set(own.stub, hiddenBy(hider.stub, own.stub))
    if (!byUrl.has(own.url)) byUrl.set(own.url, [])
    byUrl.get(own.url)?.push(own)
    index.add(own)
  }
  return findings
}

async function demandsOf({ compiler }: Engine, stub: CompiledStub, age: number): Promise<Demands> {
  const { request } = stub.mapping
  const urlKey = URL_KEYS.find((key) => request[key] !== undefined)
  const urlOnly: RequestPattern = urlKey ? { [urlKey]: request[urlKey] } : {}
  const matchesAll = !urlKey || /^\^?\/?\.\*\$?$/.test(request.urlPattern ?? request.urlPathPattern ?? '')
  return {
    stub,
    priority: stub.priority,
    age,
    pattern: await compiler.compilePattern(urlOnly),
    url: matchesAll ? ANY_URL : patternKey(urlOnly),
    conditions: new Set([...conditionsOf(stub.mapping)].map((condition) => patternKey(condition as RequestPattern))),
  }
}

function* conditionsOf({ request, scenarioName, requiredScenarioState }: Stub): Generator<unknown> {
  for (const key of NAMED) {
    for (const [name, pattern] of entriesOf(request[key] ?? {}))
      yield [key, key === 'headers' ? name.toLowerCase() : name, pattern]
  }
  for (const key of ['bodyPatterns', 'multipartPatterns'] as const)
    for (const pattern of request[key] ?? []) yield [key, pattern]
  for (const key of ['scheme', 'host', 'port', 'clientIp', 'basicAuthCredentials', 'customMatcher'] as const) {
    if (request[key] !== undefined) yield [key, request[key]]
  }
  if (scenarioName !== undefined && requiredScenarioState !== undefined)
    yield ['scenario', scenarioName, requiredScenarioState]
}

function demandsNoMore(first: Demands, second: Demands): boolean {
  for (const condition of first.conditions) if (!second.conditions.has(condition)) return false
  return coversMethod(first.stub.mapping.request.method, second.stub.mapping.request.method)
}

function coversMethod(wide: MethodPattern = 'ANY', narrow: MethodPattern = 'ANY'): boolean {
  if (wide === 'ANY') return true
  if (narrow === 'ANY') return false
  if (typeof narrow !== 'string' && 'noneOf' in narrow)
    return patternKey({ method: wide }) === patternKey({ method: narrow })
  return (typeof narrow === 'string' ? [narrow] : narrow.oneOf).every((method) => {
    if (typeof wide === 'string') return wide === method
    return 'oneOf' in wide ? wide.oneOf.includes(method) : !wide.noneOf.includes(method)
  })
}

function hiddenBy({ origin, priority }: CompiledStub, hidden: CompiledStub): Finding {
  const place = `${origin?.file}${origin?.pointer ? ` at ${origin.pointer}` : ''}`
  const reason = priority < hidden.priority ? `its priority is ${priority}` : 'it is loaded later, at the same priority'
  const message = `this can never match: the stub in ${place} matches all that it does and wins, since ${reason}`
  return { severity: 'warning', pointer: '/request', message }
}
